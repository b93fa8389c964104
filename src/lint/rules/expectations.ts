// `expected-error {{…}}` and its kin.

import { parseDirectives } from "../../diagnostics/directive.ts";
import { dialectOf } from "../../diagnostics/source_file.ts";
import { editDistance } from "../../text/nearest.ts";
import { isInBlockComment, isInString } from "../candidates.ts";
import { programName } from "../commands.ts";
import { isParkedName } from "../parking.ts";
import type { ReadTest } from "../read_test.ts";
import type { CoreProblem } from "../rules.ts";
import { isWithin, misspelled } from "./misspelling.ts";

const KINDS = ["error", "warning", "note", "remark"].flatMap((severity) => [severity, `${severity}-re`]);
const NO_DIAGNOSTICS = "no-diagnostics";
/** Kinds that swiftc has, and dlit's own verifier lacks. */
const OTHER_KINDS = /-(?:expansion|children|fix-?it|ignore\w*)$/;

/** The usual ways to park an expectation, or to note that there is none. */
const PARKED = new RegExp(
  "^(?:EXPECTED-[A-Z]+$|[xX_]+-?e?x?pected|[A-Z]+expected|un-?expected|no-|not?-?expected|expected-not?-(?!diag)|" +
    "(?:desired|wanted|ideal|future|missing|broken|disabled|should\\w*)-)",
);

const NAME = /^(.+?)-(?:error|warning|note|remark)(?:-re)?$/;
const USUAL_DIRECTIVE = /expected-(?:error|warning|note|remark)[^\n{]{0,200}\{\{/g;

/** What may stand between a directive's name and its message. */
const MIDDLE = String.raw`(?:[ \t]*@[^\s{]{1,200})?[ \t]*(?:\d{1,6}(?:-\d{1,6}|\+)?|[*+])?[ \t]{0,80}`;
/**
 * The `{{` that opens an expected message, with the name before it as group 1. The match starts at the braces because
 * they are quick to find. The first look-behind passes over the commonest right spellings.
 */
const MESSAGE = new RegExp(
  String.raw`\{\{(?<![\s/*]expected-(?:error|warning|note)(?:@[-+]\d)? ?\{\{)` +
    String.raw`(?<=(?<![\w@-])((?:expected[ \t]?[-_ ][ \t]?)?[A-Za-z][\w-]{1,60}[A-Za-z])${MIDDLE}\{\{)`,
  "g",
);
/** A directive's name without the usual start of a message after it. */
const BARE_NAME = new RegExp(
  String.raw`\bexpected[-_](?:no[-_]?[a-z]{4,12}\b|(?:error|warning|note|remark)(?![\w-]|${MIDDLE}\{\{[^\n]*\}\}))`,
  "g",
);

const VERIFY_FLAG = /-verify(?<=(?<![\w-])--?verify)(?:-additional-prefix[= ]\s*([\w-]+)|=([\w,-]+)|(?![\w-]))/g;
const COMPILER = /^(?:%\{?)?(?:clang(?!-(?:tidy|format|query))|swiftc$|swift-frontend$|flang)/;

/**
 * Expectations that are misspelled, malformed or never verified. In a test that uses FileCheck and has no `-verify` at
 * all, they are taken for notes to the reader, and only misspellings are reported.
 */
export function expectationProblems(test: ReadTest, usesFileCheck: boolean): CoreProblem[] {
  const { text } = test;
  const hasUsualName = text.includes("expected");
  const names = text.includes("{{") ? unusualNames(text) : [];
  if (names.length === 0 && !hasUsualName) return [];
  const prefixes = verifiedPrefixes(test);
  const isLive = (offset: number) => offset < test.scriptEnd && isInComment(test, offset);
  const problems: CoreProblem[] = [];
  /** Where each prefix that is not verified first stands. */
  const unread = new Map<string, number>();

  for (const { name, start } of names) {
    const prefix = NAME.exec(name)?.[1];
    if (prefix === "expected" || prefixes.includes(prefix!) || OTHER_KINDS.test(name) || PARKED.test(name)) {
      continue;
    }
    if (!isLive(start)) continue;
    const meant = intended(name, [...new Set([...prefixes, "expected"])]);
    // The compiler reads an expectation even in code that is commented out, so there it is spoiled on purpose.
    if (meant && /^\s*\/\/.*\w.*\/\//.test(test.margin(start))) continue;
    if (meant) problems.push(misspelled(test, start, { from: name, ...meant }));
    else if (prefix && !isParkedName(prefix) && !unread.has(prefix)) unread.set(prefix, start);
  }
  for (const { 0: name, index } of hasUsualName ? text.matchAll(BARE_NAME) : []) {
    if (name === `expected-${NO_DIAGNOSTICS}` || !isLive(index)) continue;
    const meant = NAME.test(name) ? undefined : intended(name, ["expected"]);
    if (meant?.to.endsWith(NO_DIAGNOSTICS)) problems.push(misspelled(test, index, { from: name, ...meant }));
    else if (prefixes.includes("expected")) problems.push(...malformed(test, index));
  }

  if (usesFileCheck && prefixes.length === 0) return problems;
  if (hasUsualName && !prefixes.includes("expected")) {
    const first = text.matchAll(USUAL_DIRECTIVE).find(({ index }) => isLive(index));
    if (first) unread.set("expected", first.index);
  }
  for (const [prefix, start] of unread.size && isCompiledOpenly(test) ? unread : []) {
    const flag = prefix === "expected" && prefixes.length === 0 ? "-verify" : `-verify=${prefix}`;
    const message = `no RUN line passes ${flag}, so the "${prefix}-…" comments check nothing`;
    problems.push({ ...test.place(start), rule: "unused-expectation", message });
  }
  return problems;
}

/** The words before a `{{` that are at all like a directive's name. In most files, `{{` starts FileCheck's regexes. */
function unusualNames(text: string): { name: string; start: number }[] {
  const names = [];
  for (const match of text.matchAll(MESSAGE)) {
    if (/pect|^e\w{5,8}[-_ ]|[-_](?:er|wa|no|re)/i.test(match[1])) {
      names.push({ name: match[1], start: text.lastIndexOf(match[1], match.index) });
    }
  }
  return names;
}

function verifiedPrefixes(test: ReadTest): string[] {
  const prefixes = new Set(test.isShellTest ? [] : ["expected"]);
  for (const { text } of test.checkingLines) {
    if (!text.includes("verify")) continue;
    for (const [, additional, list] of text.matchAll(VERIFY_FLAG)) {
      if (additional) prefixes.add(`expected-${additional.replace(/-$/, "")}`);
      else for (const prefix of list?.split(",") ?? ["expected"]) prefixes.add(prefix);
    }
    // `dlit verify`, the builtin, or a substitution such as `%target-typecheck-verify-swift`.
    if (!/verify\b(?<=(?:^|[\s%{]|%[\w-]*-)verify)/.test(text)) continue;
    const given = [...text.matchAll(/--prefix[= ]([\w,-]+)/g)].flatMap(([, list]) => list.split(","));
    for (const prefix of given.length ? given : ["expected"]) prefixes.add(prefix);
  }
  return [...prefixes];
}

/** Whether the file goes to a compiler that has `-verify`, with nothing in the way that could hide the flag. */
function isCompiledOpenly(test: ReadTest): boolean {
  const given = test.commands.filter(({ words, redirected }) => [...words, ...redirected].includes(test.path));
  const isHidden = test.script.steps.some(({ value }) => /verify=\S*[%$]/.test(value)) ||
    test.commands.some(({ words }) => words.some((word) => /^(?:%[{a-z]|@|\$)/.test(word))) ||
    test.text.split("\n").some((line) => / -verify\b/.test(line) && /%s/.test(line) && !/(?:RUN|DEFINE):/.test(line));
  return test.isShellTest && !isHidden &&
    given.some(({ words, program }) => COMPILER.test(programName(words[program])));
}

/** Whether an offset is in a comment, and not in a string, a check's pattern or a RUN line's command. */
function isInComment(test: ReadTest, offset: number): boolean {
  const margin = test.margin(offset);
  if (/(?<![\w-])[A-Z][A-Z\d_-]+:/.test(margin) || isInString(test, offset)) return false;
  return /\/[/*]|[#;!]|--|^\s*\*?\s*$/.test(margin);
}

function intended(name: string, prefixes: readonly string[]): { to: string; certain: boolean } | undefined {
  const bare = (text: string) => text.toLowerCase().replace(/[-_ \t]/g, "");
  const written = bare(name);
  const candidates = prefixes.flatMap((prefix) =>
    [...KINDS, NO_DIAGNOSTICS].flatMap((kind) => {
      const to = `${prefix}-${kind}`;
      // A slip in a short prefix, as in `cxx14-` for `cxx11-`, is another prefix.
      if (prefix !== "expected" && !name.startsWith(prefix)) return [];
      const isCut = written.length > prefix.length + 2 && bare(to).startsWith(written) && !kind.endsWith("-re");
      return isCut || isWithin(written, bare(to), 2) ? [{ to, distance: editDistance(written, bare(to)) }] : [];
    })
  ).sort((a, b) => a.distance - b.distance);
  const [best, second] = candidates;
  if (!best || /^expected\d/i.test(name)) return;
  // With its severity right, a name such as `expected-a-error` has a prefix of its own.
  if (best.distance > 0 && NAME.test(name) && !/^[A-Za-z]{6,9}-\w+(?:-re)?$/.test(name)) return;
  // A blank beside the dash, or a letter in front, is as often a way to park an expectation as it is a slip.
  const isSpoiled = /\s-|-\s/.test(name) || (name !== best.to && name.endsWith(best.to));
  return { to: best.to, certain: !isSpoiled && best.distance <= 2 && best.distance !== second?.distance };
}

/** What the verifier's own parser says of the comment that goes on from a directive's name. */
function malformed(test: ReadTest, start: number): CoreProblem[] {
  const dialect = dialectOf(test.path);
  const rest = test.text.slice(start, start + 4000).replace(/\\\r?\n/g, "");
  const [comment] = rest.split(isInBlockComment(test.text, start) ? "*/" : "\n", 1);
  // clang takes any such name after a blank for a directive. In other languages, it also takes an `@` or a brace after it.
  if (dialect === "c" ? !/[\s/*]/.test(test.text[start - 1]) : !/^[\w-]+\s*[@{]/.test(comment)) return [];
  const [first] = parseDirectives(` ${comment}`, ["expected"], dialect);
  if (first?.kind !== "malformed" || first.start !== 1) return [];
  return [{ ...test.place(start), rule: "malformed-directive", message: first.message }];
}
