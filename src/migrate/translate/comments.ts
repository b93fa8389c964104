// Carries comments and blank lines over.

import type { Comment, PythonFile } from "../python.ts";

/** Lines for an editor or the system, which would be wrong in TypeScript. */
const ABOUT_PYTHON = /^!|-\*-.*-\*-|^\s*(vim?:|(type|pylint|flake8|pyright|mypy|ruff|fmt|yapf):|noqa\b)/i;

/** Hands out each comment of a file once, in order. */
export class Comments {
  #left: Comment[];

  constructor(private readonly python: PythonFile) {
    this.#left = python.comments.filter(({ text }) => !ABOUT_PYTHON.test(text));
  }

  /** The comments that are left above a line, with the blank lines among and after them. */
  before(line: number): string[] {
    const comments = this.#take((comment) => comment.line < line);
    return [
      ...comments.flatMap((comment) => [...this.#gapAbove(comment.line), written(comment)]),
      ...this.#gapAbove(line),
    ];
  }

  /** The comments that directly follow a block's last line and are indented as far as it is. */
  closing(lastLine: number, column: number): string[] {
    const next = this.python.lines.findIndex((text, index) => index >= lastLine && !/^\s*(#|$)/.test(text));
    const outdented = this.#left.find((comment) => comment.line > lastLine && comment.column < column)?.line ??
      Infinity;
    return this.#take(({ line }) => line < outdented && (next < 0 || line <= next)).map(written);
  }

  /** The comments at the top of the file that a blank line sets apart from the first statement. */
  heading(firstLine: number): string[] {
    const end = this.python.lines.findLastIndex((text, index) => index < firstLine - 1 && text.trim() === "");
    return end < 0 ? [] : this.before(end + 1);
  }

  /** The comment at the end of a line, with a space before it. */
  trailing(line: number): string {
    return this.#take((comment) => comment.line === line).map((comment) => ` ${written(comment)}`).join("");
  }

  /** The comments within a list that stand before an item, or after the one before it. They are not yet handed out. */
  peek(after: number, before: number): string {
    const found = this.#left.filter(({ line }) => line >= after && line < before);
    return found.map((comment) => `${comment.isTrailing ? " " : "\n"}${written(comment)}\n`).join("");
  }

  /** Hands out the comments on the lines of a statement. It gives those that `code` does not hold yet. */
  within(lastLine: number, code: string): string[] {
    return this.#take(({ line }) => line <= lastLine).map(written).filter((comment) => !code.includes(comment));
  }

  /** A way back to this point, for a statement that turns out to have no translation. */
  mark(): () => void {
    const left = this.#left;
    return () => this.#left = left;
  }

  #take(isWanted: (comment: Comment) => boolean): Comment[] {
    const taken = this.#left.filter(isWanted);
    this.#left = this.#left.filter((comment) => !taken.includes(comment));
    return taken;
  }

  #gapAbove(line: number): string[] {
    return this.python.lines[line - 2]?.trim() === "" ? [""] : [];
  }
}

function written({ text }: Comment): string {
  return commentLine(text.replace(/^#+/, (hashes) => "-".repeat(hashes.length)));
}

/** JavaScript also ends a line at U+2028 and U+2029. */
export function commentLine(text: string): string {
  return `//${text.replace(/[\u2028\u2029]/g, " ")}`.trimEnd();
}
