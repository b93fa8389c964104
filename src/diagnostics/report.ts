import { isAbsolute, relative } from "@std/path";
import type { Diagnostic, Expectation, ExpectationMatch, Verification } from "../model/diagnostics.ts";
import { quote } from "../script/literal.ts";
import { type NearMiss, nearMiss } from "./near_miss.ts";

/** Looking for a near miss takes time in the number of diagnostics, and nobody reads that many. */
const MOST_NEAR_MISSES = 100;

type Where = { file?: string; line?: number; column?: number };

/** Says what went wrong, with paths below `cwd` made relative. It is empty for a pass with nothing to remark on. */
export function renderVerification(result: Verification, cwd?: string): string {
  const where = ({ file, line, column }: Where) => {
    if (file === undefined) return "(no location)";
    const short = cwd && isAbsolute(file) ? relative(cwd, file) : file;
    return [short.startsWith("..") ? file : short, line, column].filter((part) => part !== undefined).join(":");
  };
  const describe = (diagnostic: Diagnostic) => `${where(diagnostic)}: ${diagnostic.severity}: ${diagnostic.message}`;
  const describeExpectation = (wanted: Expectation) => {
    const place = where({ ...wanted, file: wanted.file ?? "*" }) + (wanted.line === undefined ? ":*" : "");
    const elsewhere = wanted.file !== wanted.range.file || wanted.line !== wanted.range.line;
    const origin = elsewhere ? ` (directive at ${where({ ...wanted.range, column: undefined })})` : "";
    return `${place}: ${wanted.severity}: {{${wanted.text}}}${origin}`;
  };
  const describeMiss = ({ diagnostic, reason, takenBy }: NearMiss) =>
    takenBy
      ? `the directive at ${where(takenBy.range)} came first and took ${describe(diagnostic)}`
      : `near miss, with another ${reason}: ${describe(diagnostic)}`;
  const describeMissing = (match: ExpectationMatch, index: number) => {
    const { min, max } = match.expectation;
    const count = min > 1 ? `, seen ${match.diagnostics.length} of ${max > min ? "at least " : ""}${min} times` : "";
    const miss = index < MOST_NEAR_MISSES && nearMiss(match, result);
    return describeExpectation(match.expectation) + count + (miss ? "\n" + describeMiss(miss) : "");
  };

  const transcript = `$ ${result.command.map(quote).join(" ")}\n${result.output}`.trimEnd();
  const unchecked = result.uncheckedFixIts;
  return [
    ...result.problems.map(({ range, message }) => `${where(range ?? { file: result.file })}: error: ${message}\n`),
    section("expected and not seen", result.crashed ? [] : result.missing.map(describeMissing)),
    section("seen and not expected", result.unexpected.map(describe)),
    section(
      "seen, but not as expected",
      result.matches.filter(({ differences }) => differences.length)
        .map(({ expectation, differences }) => [describeExpectation(expectation), ...differences].join("\n")),
    ),
    section("ignored as swiftc ignores them, for being in no verified file", result.elsewhere.map(describe)),
    result.status !== "UNRESOLVED" && unchecked
      ? `note: this output shows no fix-its, so those of ${unchecked} expectation${
        unchecked > 1 ? "s" : ""
      } went unchecked\n`
      : "",
    result.caveat ? `warning: ${result.caveat}\n` : "",
    result.status === "PASS" ? "" : section("the compiler's command and output", [transcript]),
  ].join("");
}

function section(title: string, entries: string[]): string {
  return entries.length
    ? `${title}:\n${entries.map((entry) => `  ${entry.replaceAll("\n", "\n    ")}\n`).join("")}`
    : "";
}
