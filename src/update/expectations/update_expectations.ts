// The expected-… comments of verify tests. A directive that is still true stays as its author wrote it.

import { dirname, isAbsolute, relative } from "@std/path";
import { stopsCompiler } from "../../diagnostics/compiler_run.ts";
import { type Dialect, dialectOf } from "../../diagnostics/source_file.ts";
import {
  correctedDirective,
  hasDetails,
  predecessorOf,
  spellDetails,
  spellSwiftMessage,
} from "../../diagnostics/spelling.ts";
import { toBytes } from "../../filecheck/byte_string.ts";
import type { Expectation, ExpectationMatch, SourceRange } from "../../model/diagnostics.ts";
import { decodeFile } from "../../text/encoding.ts";
import { commentLeader, linesOf } from "../comments.ts";
import type { Origin } from "../drafts.ts";
import { Escaper } from "../escape.ts";
import { isFenced, readFileOptions } from "../fences.ts";
import { Refusal } from "../refusal.ts";
import type { Round } from "../round.ts";
import type { VerifyCall } from "../stand_in.ts";
import { type Addition, planExpectations } from "./plan.ts";
import { SourceEdit } from "./source_edit.ts";

/** What would end a message early, or be read as an escape. */
const SYNTAX = /\{{2,}|\}{2,}|^\{|\}$|\\/g;

/** `others` are further prefixes that a message must not seem to use. */
export function updateExpectations(calls: readonly VerifyCall[], round: Round, others: readonly string[]): void {
  const files = new Map<string, EditedFile>();
  const prefixes = [...calls.flatMap(({ prefixes }) => prefixes), ...others];
  for (const [path, group] of Map.groupBy(calls, ({ verification }) => verification.file)) {
    if (group.every(({ verification }) => verification.status === "PASS")) continue;
    if (!round.force) requireStarted(group, round);
    const open = (file: string) => {
      if (!files.has(file)) files.set(file, new EditedFile(file, group, round, prefixes));
      return files.get(file)!;
    };
    const { stale, amiss, additions, silent, noisy } = planExpectations(group, round.test.path);
    const left = new Set(stale);
    const outdated = [...stale, ...amiss.map(({ expectation }) => expectation)];
    // A directive takes the first message that holds its text, so a longer one on a line has to come before a part of it.
    const isPart = ({ diagnostic: { message, line } }: Addition) =>
      additions.some(({ diagnostic: other }) =>
        other.line === line && other.message !== message && other.message.includes(message)
      );
    const parts = additions.filter(isPart).sort((a, b) => b.diagnostic.message.length - a.diagnostic.message.length);
    for (const addition of [...additions.filter((one) => !parts.includes(one)), ...parts]) {
      const { file, line, severity } = addition.diagnostic;
      const near = [...left].filter((old) => old.file === file && old.line === line);
      const old = near.find((old) => old.severity === severity) ?? near[0];
      const model = old && hasDetails(old) ? old : predecessorOf(addition.diagnostic, outdated);
      const details = model ? open(model.range.file).detailsLike(model, addition) : "";
      if (old && left.delete(old)) open(old.range.file).reword(old, addition, details);
      // swiftc has no way to name another file, so the directive goes into that one.
      else open(group[0].verification.bySwiftc ? file ?? path : path).add(addition, details);
    }
    const untrue = noisy.flatMap(({ verification }) => verification.noDiagnostics);
    for (const { range } of [...left, ...untrue]) open(range.file).remove(range);
    for (const match of amiss) open(match.expectation.range.file).correctDetails(match);
    for (const prefix of silent) open(path).addAtEnd(`${prefix}-no-diagnostics`);
  }
  for (const file of files.values()) file.save();
}

/** After a wrong flag or a missing import, the expectations only seem stale, as the source was not compiled. */
function requireStarted(calls: readonly VerifyCall[], round: Round): void {
  for (const { site, verification } of calls) {
    const error = verification.unexpected.find(stopsCompiler);
    if (!error) continue;
    const reason = `the compiler failed with "${error.message}"; if the test is to expect that, use --force`;
    throw new Refusal(round.test.path, site.line, reason);
  }
}

class EditedFile {
  readonly #dialect: Dialect;
  readonly #origin: Origin;
  readonly #edit: SourceEdit;
  readonly #escaper: Escaper;
  /** The empty lines that `split-file --leading-lines` put before the text. */
  readonly #padding: string;
  readonly #isFenced: (line: number) => boolean;
  readonly #insideLines: ReadonlySet<number>;

  constructor(
    private readonly path: string,
    calls: readonly VerifyCall[],
    private readonly round: Round,
    prefixes: readonly string[],
  ) {
    const seen = calls.flatMap(({ sources }) => sources).find((source) => source.path === path)!;
    const origin = round.origins.of(seen);
    if (!origin) {
      throw new Refusal(
        round.test.path,
        calls[0].site.line,
        `the diagnostics differ, and ${path} is no file of the suite`,
      );
    }
    const [own, whole] = [round.drafts.text(origin), round.drafts.text({ file: origin.file })];
    const text = decodeFile(toBytes(seen.bytes!));
    if (!text.endsWith(own)) throw new Refusal(origin.file, 0, "it changed while the test ran");
    this.#dialect = calls[0].verification.bySwiftc ? "swift" : dialectOf(path);
    this.#origin = origin;
    this.#padding = text.slice(0, text.length - own.length);
    this.#edit = new SourceEdit(text, commentLeader(path, own) || "//");
    this.#escaper = new Escaper(round.test.config, whole, prefixes, [{ finds: round.machinePaths, regex: ".*" }]);
    const { before } = readFileOptions(origin.file, whole);
    const shift = round.drafts.linesBefore(origin) - linesOf(this.#padding).length;
    this.#isFenced = (line) => isFenced(before[line - 1 + shift] ?? {});
    this.#insideLines = linesEndingInside(text);
  }

  save(): void {
    this.round.drafts.setText(this.#origin, this.#edit.result().slice(this.#padding.length));
  }

  remove(range: SourceRange): void {
    this.#requireOpen(range.line);
    // In Swift, a backslash that stayed would bind whichever directive comes next.
    const backslash = this.#dialect === "swift" && /^[ \t]*\\/.exec(this.#edit.source.text.slice(range.end));
    this.#edit.remove({ start: range.start, end: range.end + (backslash ? backslash[0].length : 0) });
  }

  /** Keeps the directive's place, and the way in which it names its line. */
  reword({ range, textRange, column }: Expectation, addition: Addition, details: string): void {
    this.#requireOpen(range.line);
    const written = /@\S*?(?=[\s{])/.exec(this.#edit.source.text.slice(range.start, textRange.start))?.[0] ?? "";
    const now = addition.count === 1 && addition.diagnostic.column ? `:${addition.diagnostic.column}` : "";
    const target = column === undefined ? written : written.replace(/:\d+$/, now).replace(/^@$/, "");
    this.#edit.replace(range.start, range.end, this.#directive(addition, target) + details);
  }

  detailsLike(old: Expectation, { diagnostic }: Addition): string {
    return spellDetails(old, this.#edit.source.text.slice(old.range.start, old.range.end), diagnostic, this.#dialect);
  }

  correctDetails(match: ExpectationMatch): void {
    const { range } = match.expectation;
    this.#requireOpen(range.line);
    this.#edit.replace(range.start, range.end, correctedDirective(match, this.#edit.source.text, this.#dialect));
  }

  add(addition: Addition, details: string): void {
    const directive = (target: string) => this.#directive(addition, target) + details;
    const { file, line } = addition.diagnostic;
    if (file !== this.path || line === undefined) {
      const name = file !== undefined && isAbsolute(file) ? relative(dirname(this.path), file) : "..";
      const isBeside = !name.startsWith("..") && /^[\w./-]+$/.test(name) && line !== undefined;
      return this.addAtEnd(this.#directive(addition, isBeside ? `@${name}:${line}` : "@*:*"));
    }
    this.#requireOpen(line);
    const { source } = this.#edit;
    const lineCount = linesOf(source.text).length;
    // The end of the file moves down with the new line, and swiftc reads no absolute number.
    if (line > lineCount) return this.addAtEnd(directive(this.#dialect === "swift" ? "@+1" : `@${line}`));
    // A comment cannot follow a backslash, start within a string, or join the text of another directive.
    const isClosed = (line: number) => !this.#insideLines.has(line) && !/(?:\\|\?\?\/)\s*$/.test(source.lineText(line));
    const isTaken = this.#escaper.holdsDirective(
      source.lineText(line).replace(/\/\*|\*\/|-(?:error|warning|note|remark)/g, ""),
    );
    if (isClosed(line) && !isTaken && takesComment(source.lineText(line))) {
      return this.#edit.append(line, directive(""));
    }
    let first = line;
    while (first > 1 && !isClosed(first - 1)) first--;
    this.#edit.insert(first, directive(`@+${line - first}`));
  }

  addAtEnd(directive: string): void {
    let end = linesOf(this.#edit.source.text).length + 1;
    while (end > 1 && (this.#isFenced(end) || this.#insideLines.has(end - 1))) end--;
    this.#requireOpen(end);
    this.#edit.insert(end, directive);
  }

  #directive({ prefix, diagnostic: { severity, message }, count }: Addition, target: string): string {
    // A directive needs only part of its message, so the first line will do.
    const [firstLine] = message.split("\n");
    const head = (kind: string) => `${prefix}-${kind}${target} ${count > 1 ? `${count} ` : ""}`;
    if (this.#dialect === "swift") {
      const parts = this.#escaper.runs(firstLine, /$^/g).flatMap((run) => "text" in run ? run.text : []);
      return `${head(severity)}{{${spellSwiftMessage(parts)}}}`;
    }
    const runs = this.#escaper.runs(firstLine, SYNTAX);
    const text = runs.map((run) => "text" in run ? run.text : `{{${run.regex}}}`).join("")
      .replace(/\{(?=\{\{)/g, "{{[{]}}").replace(/(?<=\}\})\}/g, "{{[}]}}");
    const kind = runs.every((run) => "text" in run) ? severity : `${severity}-re`;
    return `${head(kind)}{{${text}}}`;
  }

  #requireOpen(line: number): void {
    if (!this.#isFenced(line)) return;
    const shift = this.round.drafts.linesBefore(this.#origin) - linesOf(this.#padding).length;
    throw new Refusal(
      this.#origin.file,
      line + shift,
      "the diagnostics here differ, but --disable fences this line off",
    );
  }
}

const MULTILINE =
  /\/\/[^\n]*|\/\*[^]*?(?:\*\/|$)|"""[^]*?"""|R"([^\s(]{0,16})\([^]*?\)\1"|`[^`]*`|'\\?.'|"(?:[^"\\\n]|\\.)*"/g;

/** The lines that end within a block comment or a string of several lines. */
function linesEndingInside(text: string): Set<number> {
  const lines = new Set<number>();
  let [line, at] = [1, 0];
  for (const { 0: token, index } of text.matchAll(MULTILINE)) {
    for (let end = text.indexOf("\n", at); end >= 0 && end < index + token.length; end = text.indexOf("\n", at)) {
      if (end >= index) lines.add(line);
      at = end + 1;
      line++;
    }
  }
  return lines;
}

/** Directives of the preprocessor that take the rest of their line as text, and an `#include <` that is never closed. */
const RAW_DIRECTIVE =
  /^\s*(?:#|%:)\s*(?:(?:warning|error|pragma\s+(?:mark|region|endregion))\b|(?:include\w*|import|embed)\s*<[^>]*$)/;
/** Comments, literals, and numbers, whose digits an apostrophe may separate. */
const CLOSED = /\/\/.*|\/\*.*?\*\/|"(?:[^"\\]|\\.)*"|\b\d[\w']*\w|'(?:[^'\\]|\\.)*'/g;

/** Whether the compiler would take a comment at the end of this line for one. After an open quote, it would not. */
function takesComment(line: string): boolean {
  return !RAW_DIRECTIVE.test(line.replace(/\/\*.*?\*\//g, " ")) && !/["']/.test(line.replace(CLOSED, ""));
}
