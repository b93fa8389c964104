// What FileCheck's own parser makes of a file under each call: refusals, variables, and NOTs that match a path.

import { basename } from "@std/path";
import { toText } from "../../filecheck/byte_string.ts";
import { Meter } from "../../filecheck/meter.ts";
import { type CheckFile, parseCheckFile, prefixMistake } from "../../filecheck/mod.ts";
import type { Problem as Refusal } from "../../filecheck/source.ts";
import { encode } from "../../text/encoding.ts";
import type { CheckCall } from "../calls.ts";
import type { Problem, RuleSet } from "../rules.ts";
import type { Place, TextFile } from "../text_file.ts";
import { pathMatches } from "./fragile.ts";
import { triage } from "./triage.ts";
import { variableProblems } from "./variables.ts";

/** A check file as one call reads it. */
export interface ParsedCall {
  readonly call: CheckCall;
  readonly checks: CheckFile;
  /** How to name the call in a message. */
  readonly where: string;
  /** The place in the file of an offset in `checks.source`. */
  place(offset: number): Place;
}

export function checkFileProblems(file: TextFile, calls: readonly CheckCall[], rules: RuleSet): Problem[] {
  if (calls.length === 0) return [];
  const needsParsing = rules.has("not-matches-path") ? () => true : triage(file);
  const seen = new Set<string>();
  return calls.flatMap((call) => {
    if (!call.exact || !needsParsing(call)) return [];
    const key = `${call.part?.offset} ${call.test.path} ${JSON.stringify(call.options)}`;
    if (seen.has(key)) return [];
    seen.add(key);
    const mistake = prefixMistake(call.options);
    if (mistake) {
      return atCall(file, call, "malformed-directive", `FileCheck refuses this call: ${mistake}`, /-check-pre/);
    }
    const parsed = parse(file, call);
    const refusals = parsed.checks.errors.flatMap((error) => refusalProblems(file, parsed, error));
    return [...refusals, ...variableProblems(parsed), ...rules.has("not-matches-path") ? pathMatches(parsed) : []];
  });
}

function parse(file: TextFile, call: CheckCall): ParsedCall {
  const { part, options, step, test } = call;
  const host = { readFile: (path: string) => Deno.readFileSync(path), meter: new Meter() };
  const checks = parseCheckFile(file.path, encode(part?.text ?? file.text), options, host);
  const { source } = checks;
  const where = `the RUN line at ${test.path === file.path ? "line " : `${basename(test.path)}:`}${step.line}`;
  return {
    call,
    checks,
    where,
    place(offset) {
      // The parser has squeezed blanks, so the column is found by counting the other characters.
      const line = source.position(offset).line + (part?.line ?? 0);
      const start = offset === 0 ? 0 : source.text.lastIndexOf("\n", offset - 1) + 1;
      let left = toText(source.text.slice(start, offset)).replace(/[ \t]/g, "").length;
      const text = file.line(line);
      let column = 0;
      while (column < text.length && (text[column] === " " || text[column] === "\t" || left-- > 0)) column++;
      return { line, column: column + 1 };
    },
  };
}

function refusalProblems(file: TextFile, parsed: ParsedCall, { message, source, start }: Refusal): Problem[] {
  const { call, checks, where } = parsed;
  if (message.includes("no check strings found")) {
    const missing = [...message.matchAll(/'([\w-]+):'/g)].map(([, prefix]) => prefix);
    const text = `no check line has the prefix ${missing.join(" or ")}, so FileCheck refuses this call`;
    const word = new RegExp(`(?<![\\w-])${missing[0]}(?![\\w-])`);
    return atCall(file, call, "missing-prefix", text, word);
  }
  // The rule for misspellings has said so, with a repair.
  if (source !== checks.source || message.startsWith("misspelled directive")) return [];
  const text = `${toText(message)}, under ${where}`;
  return [{ ...parsed.place(start), rule: "malformed-directive", message: text }];
}

/** A problem of the RUN line itself, which is reported only in its own file. */
function atCall(file: TextFile, call: CheckCall, rule: Problem["rule"], message: string, word: RegExp): Problem[] {
  return call.test.path === file.path ? [{ ...call.test.find(word, call.step), rule, message }] : [];
}
