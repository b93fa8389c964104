// What FileCheck's own parser makes of a file under each call: what it refuses, its variables and its patterns.

import { basename } from "@std/path";
import { toText } from "../../filecheck/byte_string.ts";
import { Meter } from "../../filecheck/meter.ts";
import { type CheckFile, parseCheckFile, prefixMistake } from "../../filecheck/mod.ts";
import type { Problem, Source } from "../../filecheck/source.ts";
import { encode } from "../../text/encoding.ts";
import type { CheckCall } from "../calls.ts";
import { excerptFor } from "../excerpt.ts";
import type { CoreProblem, RuleSet } from "../rules.ts";
import type { Place, TextFile } from "../text_file.ts";
import { pathMatches } from "./fragile.ts";
import { patternProblems } from "./patterns.ts";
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

/** `explained` has the prefixes whose lines are misspelled. That such a prefix is missing goes without saying. */
export function checkFileProblems(
  file: TextFile,
  calls: readonly CheckCall[],
  rules: RuleSet,
  explained: ReadonlySet<string>,
): CoreProblem[] {
  const alike = Map.groupBy(
    calls.filter(({ exact }) => exact),
    ({ part, test, options }) => `${part?.offset} ${test.path} ${JSON.stringify(options)}`,
  );
  const sources = new Map<string, Source>();
  return [...alike.values()].flatMap(([call]) => {
    const mistake = prefixMistake(call.options);
    if (mistake) {
      return atCall(file, call, "malformed-directive", `FileCheck refuses this call: ${mistake}`, /-check-pre/);
    }
    const { offset, text } = excerptFor(file, call);
    const sourceKey = `${offset} ${text.length} ${call.options.strictWhitespace}`;
    const parsed = parse(file, offset, sources.get(sourceKey) ?? encode(text), call);
    sources.set(sourceKey, parsed.checks.source);
    return [
      ...parsed.checks.errors.flatMap((error) => refusalProblems(file, parsed, error, explained)),
      ...variableProblems(parsed),
      ...patternProblems(parsed),
      ...rules.has("not-matches-path") ? pathMatches(parsed) : [],
    ];
  });
}

/** `content` is the text of the file from the offset `base` on. */
function parse(file: TextFile, base: number, content: Uint8Array | Source, call: CheckCall): ParsedCall {
  const { options, step, test } = call;
  const host = { readFile: (path: string) => Deno.readFileSync(path), meter: new Meter() };
  const checks = parseCheckFile(file.path, content, options, host);
  const { source } = checks;
  const where = `the RUN line at ${test.path === file.path ? "line " : `${basename(test.path)}:`}${step.line}`;
  return {
    call,
    checks,
    where,
    place(offset) {
      // The parser has squeezed blanks, so the column is found by counting the other characters.
      const line = source.position(offset).line + file.place(base).line - 1;
      const start = offset === 0 ? 0 : source.text.lastIndexOf("\n", offset - 1) + 1;
      const before = toText(source.text.slice(start, offset)).replace(/[ \t]/g, "").length;
      const text = file.line(line);
      const here = text.matchAll(/[^ \t]/g).drop(before).next().value;
      return { line, column: (here?.index ?? text.length) + 1 };
    },
  };
}

function refusalProblems(
  file: TextFile,
  { call, checks, where, place }: ParsedCall,
  { message, cause, source, start }: Problem,
  explained: ReadonlySet<string>,
): CoreProblem[] {
  if (cause?.kind === "missing-prefixes") {
    const missing = cause.prefixes.filter((prefix) => !explained.has(prefix));
    if (missing.length === 0) return [];
    const text = `no check line has the prefix ${missing.join(" or ")}, so FileCheck refuses this call`;
    return atCall(file, call, "missing-prefix", text, new RegExp(`(?<![\\w-])${missing[0]}(?![\\w-])`));
  }
  if (source !== checks.source) return [];
  const mistake = toText(message);
  return [{ ...place(start), rule: "malformed-directive", message: `${mistake}, under ${where}`, mistake }];
}

/** A problem of the RUN line itself, which is reported only in its own file. */
function atCall(
  file: TextFile,
  call: CheckCall,
  rule: CoreProblem["rule"],
  message: string,
  word: RegExp,
): CoreProblem[] {
  return call.test.path === file.path ? [{ ...call.test.find(word, call.step), rule, message }] : [];
}
