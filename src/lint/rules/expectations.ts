// `expected-error {{…}}` and its kin.

import { parseDirectives } from "../../diagnostics/directive.ts";
import { dialectOf } from "../../diagnostics/source_file.ts";
import { editDistance } from "../../text/nearest.ts";
import { programName } from "../commands.ts";
import { isSwitchedOff } from "../heads.ts";
import type { ReadTest } from "../read_test.ts";
import type { Problem } from "../rules.ts";
import { misspelled } from "./misspelling.ts";

const KINDS = ["error", "warning", "note", "remark"].flatMap((severity) => [severity, `${severity}-re`]);
const NO_DIAGNOSTICS = "no-diagnostics";
/** Kinds that swiftc has, and dlit's own verifier lacks. */
const OTHER_KINDS = /-(?:expansion|children|fix-?it|ignore\w*)$/;

/** The usual ways to keep an expectation for later, or to note that there is none. */
const SWITCHED_OFF = /^(?:EXPECTED-[A-Z]+$|[xX_]+-?e?x?pected|un-?expected|no-|not?-?expected)/;

/** What may stand between a directive's name and its message. */
const MIDDLE = String.raw`(?:[ \t]*@[^\s{]{1,200})?[ \t]*(?:\d{1,6}(?:-\d{1,6}|\+)?|[*+])?[ \t]{0,80}`;
/** The opening of a message and the name before it, unless that is the commonest, right one. */
const MESSAGE = new RegExp(
  String.raw`\{\{(?<![\s/*]expected-(?:error|warning|note) ?\{\{)` +
    String.raw`(?<=(?<![\w@-])((?:expected[ \t]?[-_ ][ \t]?)?[A-Za-z][\w-]{1,60}[A-Za-z]):?${MIDDLE}\{\{)`,
  "g",
);
/** A directive's name without the usual start of a message after it. */
const BARE_NAME = new RegExp(
  String.raw`\bexpected[-_](?:no[-_]?[a-z]{4,12}\b|(?:error|warning|note|remark)(?![\w-]|${MIDDLE}\{\{[^\n]*\}\}))`,
  "g",
);

const VERIFY_FLAG = /(?<![\w-])--?verify(?:-additional-prefix[= ]\s*([\w-]+)|=([\w,-]+)|(?![\w-]))/g;
const COMPILER = /^(?:%\{?)?(?:clang(?!-(?:tidy|format|query))|swiftc$|swift-frontend$|flang)/;

/** In a test that gives its output to FileCheck and never verifies, expectations are taken as notes for the reader. */
export function expectationProblems(test: ReadTest, usesFileCheck: boolean): Problem[] {
  const { text } = test;
  const hasMessages = text.includes("{{");
  if (!hasMessages && !text.includes("expected")) return [];
  let known: Verification | undefined;
  const verification = () => known ??= verificationOf(test);
  const problems: Problem[] = [];
  const unread = new Map<string, number[]>();
  const isLive = (offset: number) => offset < test.scriptEnd && isInComment(test, offset);

  for (const { 1: name, index } of hasMessages ? text.matchAll(MESSAGE) : []) {
    if (!/[-_ ]|^expected/i.test(name)) continue;
    const start = text.lastIndexOf(name, index);
    const [, prefix] = /^(.+?)-(?:error|warning|note|remark)(?:-re)?$/.exec(name) ?? [];
    if (
      verification().prefixes.includes(prefix) || OTHER_KINDS.test(name) || SWITCHED_OFF.test(name) || !isLive(start)
    ) continue;
    const meant = intended(name, [...new Set([...verification().prefixes, "expected"])]);
    if (meant && meant.to !== name) problems.push(misspelled(test, start, { from: name, ...meant }));
    else if (prefix && !isSwitchedOff(prefix)) unread.set(prefix, [...unread.get(prefix) ?? [], start].slice(0, 1));
  }
  for (const { 0: name, index } of text.matchAll(BARE_NAME)) {
    if (name === `expected-${NO_DIAGNOSTICS}` || !isLive(index)) continue;
    const meant = intended(name, ["expected"]);
    if (meant?.to.endsWith(NO_DIAGNOSTICS)) problems.push(misspelled(test, index, { from: name, ...meant }));
    else if (verification().prefixes.includes("expected")) problems.push(...malformed(test, index));
  }

  if (!verification().prefixes.includes("expected")) {
    const first = [...text.matchAll(/expected-(?:error|warning|note|remark)[^\n{]{0,200}\{\{/g)].find(({ index }) =>
      isLive(index)
    );
    if (first) unread.set("expected", [first.index]);
  }
  if (unread.size === 0 || (usesFileCheck && verification().prefixes.length === 0)) return problems;
  if (!isCompiledOpenly(test)) return problems;
  for (const [prefix, [start]] of unread) {
    const flag = prefix === "expected" && verification().prefixes.length === 0 ? "-verify" : `-verify=${prefix}`;
    const message = `no RUN line passes ${flag}, so the "${prefix}-…" comments check nothing`;
    problems.push({ ...test.place(start), rule: "unused-expectation", message });
  }
  return problems;
}

interface Verification {
  readonly prefixes: readonly string[];
}

function verificationOf({ lines, isShellTest }: ReadTest): Verification {
  const prefixes = new Set(isShellTest ? [] : ["expected"]);
  for (const { text } of lines) {
    if (!text.includes("verify")) continue;
    for (const [, additional, list] of text.matchAll(VERIFY_FLAG)) {
      if (additional) prefixes.add(`expected-${additional.replace(/-$/, "")}`);
      else for (const prefix of list?.split(",") ?? ["expected"]) prefixes.add(prefix);
    }
    // `dlit verify`, the builtin, or a substitution such as `%target-typecheck-verify-swift`.
    if (!/(?:^|[\s%{]|%[\w-]*-)verify\b/.test(text)) continue;
    const given = [...text.matchAll(/--prefix[= ]([\w,-]+)/g)].flatMap(([, list]) => list.split(","));
    for (const prefix of given.length ? given : ["expected"]) prefixes.add(prefix);
  }
  return { prefixes: [...prefixes] };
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

/** A comment, but not the pattern of a check line or a RUN line's command. */
function isInComment(test: ReadTest, offset: number): boolean {
  const margin = test.text.slice(Math.max(0, offset - 500), offset).replace(/^.*\n/s, "");
  return !/(?<![\w-])[A-Z][A-Z\d_-]+:/.test(margin) && /\/[/*]|[#;!]|--|^\s*\*?\s*$/.test(margin);
}

function intended(name: string, prefixes: readonly string[]): { to: string; certain: boolean } | undefined {
  const bare = (text: string) => text.toLowerCase().replace(/[-_ \t]/g, "");
  const written = bare(name);
  const candidates = prefixes.flatMap((prefix) =>
    [...KINDS, NO_DIAGNOSTICS].flatMap((kind) => {
      const to = `${prefix}-${kind}`;
      // A slip in a short prefix, as in `cxx14-` for `cxx11-`, is another prefix.
      if (prefix !== "expected" && !name.startsWith(prefix)) return [];
      const distance = editDistance(written, bare(to));
      const isCut = written.length > prefix.length + 2 && bare(to).startsWith(written) && !kind.endsWith("-re");
      return distance <= 2 || isCut ? [{ to, distance }] : [];
    })
  ).sort((a, b) => a.distance - b.distance);
  const [best, second] = candidates;
  if (!best || /^expected\d/i.test(name)) return;
  if (
    best.distance > 0 && /-(?:error|warning|note|remark)(?:-re)?$/.test(name) &&
    !/^[A-Za-z]{6,9}-\w+(?:-re)?$/.test(name)
  ) return;
  return { to: best.to, certain: best.distance <= 2 && best.distance !== second?.distance };
}

/** What the verifier's own parser says of the comment that goes on from a directive's name. */
function malformed(test: ReadTest, start: number): Problem[] {
  const dialect = dialectOf(test.path);
  const rest = test.text.slice(start, start + 4000).replace(/\\\r?\n/g, "");
  const inBlock = test.text.lastIndexOf("/*", start) > test.text.lastIndexOf("*/", start);
  const [comment] = rest.split(inBlock ? "*/" : "\n");
  // Elsewhere than in the C family, and after a quote there, a bare name is prose.
  if (dialect === "c" ? !/[\s/*]/.test(test.text[start - 1]) : !/^[\w-]+\s*[@{]/.test(comment)) return [];
  const [first] = parseDirectives(` ${comment}`, ["expected"], dialect);
  if (first?.kind !== "malformed" || first.start !== 1) return [];
  return [{ ...test.place(start), rule: "malformed-directive", message: first.message }];
}
