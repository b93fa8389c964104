// Edits to the comments of a source file, made together so that every offset and line is one of the original.

import { SourceFile } from "../../diagnostics/source_file.ts";
import type { SourceRange } from "../../model/diagnostics.ts";
import { escapeRegExp } from "../../text/regexp.ts";
import { joinLines, linesOf, usualEnding, withoutEnding } from "../comments.ts";

/** A directive's line number, which has to follow its line when others come or go. */
const LINE_TARGET = /(\w-(?:error|warning|note|remark)(?:-re)?\s*@)([+-]?\d+)(?![\w./-]*[A-Za-z_][\w./-]*:)/g;
/** Stands where a directive was. Decoded text never holds this lone surrogate. */
const HOLE = "\ud800";

/** A line of the result, and the line of the original from which its relative numbers count. */
interface Line {
  text: string;
  readonly number: number;
  readonly isOriginal: boolean;
}

export class SourceEdit {
  readonly source: SourceFile;
  readonly #replacements = new Map<number, { end: number; text: string }>();
  readonly #after = new Map<number, string[]>();
  readonly #above = new Map<number, string[]>();

  /** Whether new comments are block comments, as the old directives are. C89 has no others, and a compiler may report a `//`. */
  readonly #writesBlocks: boolean;

  constructor(text: string, private readonly leader: string) {
    this.source = new SourceFile("", text);
    this.#writesBlocks = leader === "//" && !text.includes("//") && /\/\*[^]*(?:RUN:|expected-)/.test(text);
  }

  replace(start: number, end: number, text: string): void {
    // The lines of a directive stay, so that the numbers of the others do.
    const breaks = this.source.text.slice(start, end).match(/\\?\r?\n/g) ?? [];
    this.#replacements.set(start, { end, text: text + breaks.map((ending) => ending + HOLE).join("") });
  }

  /** A comment that this leaves empty goes too, and so does a line. */
  remove({ start, end }: Pick<SourceRange, "start" | "end">): void {
    this.replace(start, end, HOLE);
  }

  /** Adds a directive in a comment at the end of a line. */
  append(line: number, directive: string): void {
    this.#after.set(line, [...this.#after.get(line) ?? [], directive]);
  }

  /** Adds a comment line above a line, which may be one past the last. Relative numbers in it count from that line. */
  insert(line: number, directive: string): void {
    this.#above.set(line, [...this.#above.get(line) ?? [], directive]);
  }

  result(): string {
    const { text } = this.source;
    let [edited, at] = ["", 0];
    for (const [start, { end, text: replacement }] of [...this.#replacements].sort(([a], [b]) => a - b)) {
      [edited, at] = [edited + text.slice(at, start) + replacement, end];
    }
    const holed = linesOf(edited + text.slice(at));
    // A backslash before a line that goes would draw the code after it into the comment.
    for (let i = holed.length - 1; i > 0; i--) {
      const goes = this.#finish(holed[i], this.#after.get(i + 1) ?? []) === undefined;
      if (goes) holed[i - 1] = holed[i - 1].replace(/[ \t]*\\[ \t]*(?=\r?\n$)/, "");
    }
    const lines = [...holed, undefined].flatMap((line, i): Line[] => {
      const indent = /^[ \t]*/.exec(line ?? "")![0];
      const above = (this.#above.get(i + 1) ?? [])
        .map((directive) => ({ text: indent + this.#comment(directive), number: i + 1, isOriginal: false }));
      const own = line === undefined ? undefined : this.#finish(line, this.#after.get(i + 1) ?? []);
      return own === undefined ? above : [...above, { text: own, number: i + 1, isOriginal: true }];
    });
    renumber(lines);
    return joinLines(lines.map(({ text }) => text), text, usualEnding(text));
  }

  /** Closes the holes in a line and adds its directives. Nothing if no more than an empty comment is left. */
  #finish(line: string, directives: readonly string[]): string | undefined {
    let text = withoutEnding(line);
    const ending = line.slice(text.length);
    if (text.includes(HOLE)) {
      const holes = `(?:\\s*${HOLE})+\\s*`;
      const empty = new RegExp(`\\s*(?:/\\*${holes}\\*/|(?:${escapeRegExp(this.leader)}|//)${holes}$)`, "g");
      const indent = /^\s*/.exec(text)![0];
      text = text.replace(empty, "").replace(new RegExp(`[ \\t]*${HOLE}`, "g"), "");
      if (text.trim() === "" && directives.length === 0) return;
      text = indent + text.trimStart();
    }
    if (directives.length === 0) return text + ending;
    const code = text.replace(/"(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)'|\/\*.*?\*\//g, "");
    const added = code.includes(this.leader) ? directives.join(" ") : this.#comment(directives.join(" "));
    return [text.trimEnd(), added].filter(Boolean).join(" ") + ending;
  }

  #comment(words: string): string {
    return this.#writesBlocks ? `/* ${words} */` : `${this.leader} ${words}`;
  }
}

function renumber(lines: Line[]): void {
  const moved = new Map(lines.flatMap(({ number, isOriginal }, i) => isOriginal ? [[number, i + 1]] : []));
  for (const [i, line] of lines.entries()) {
    line.text = line.text.replace(LINE_TARGET, (whole, head, written) => {
      const isRelative = /^[+-]/.test(written);
      const target = moved.get(Number(written) + (isRelative ? line.number : 0));
      if (target === undefined) return whole;
      const offset = target - (i + 1);
      return !isRelative
        ? head + target
        : offset === Number(written)
        ? whole
        : `${head}${offset < 0 ? "" : "+"}${offset}`;
    });
  }
}
