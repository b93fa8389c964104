import type { Directive } from "./directive.ts";
import type { SourceFile } from "./source_file.ts";

/** One branch of an `#if`. */
export interface Branch {
  /** Its place in {@link Outline.branches}. */
  index: number;
  /** The branch that holds the whole `#if`. */
  parent?: Branch;
  /** The branch before it in the same `#if`. */
  previous?: Branch;
  /** The offset after the line that opens it. */
  start: number;
  /** For the last branch of an `#if`, the offset after the `#endif` line. */
  end?: number;
  /** The condition's value, where it is a plain number or an `#else`. */
  constant?: boolean;
}

/** A comment, with line splices removed from its text. */
export interface Comment {
  text: string;
  /** The offset in the file of an offset in `text`. */
  offsetOf(index: number): number;
  /** The line that its directives count from. */
  line: number;
  /** The innermost branch that holds it. */
  branch?: Branch;
  /** On an `#elif` or `#else` line: the comment is skipped if this branch or an earlier one was taken. */
  hiddenBy?: Branch;
}

/** A directive, with the comment in which its offsets count. */
export interface PlacedDirective {
  directive: Directive;
  comment: Comment;
}

/** `#line` or `#sourceLocation`: what the compiler calls the lines from `from` on. */
export interface LineDirective {
  from: number;
  /** The number given to line `from`. Without it, lines and file are physical again. */
  line?: number;
  file?: string;
  branch?: Branch;
  /** Its operands are macros, so only the preprocessor knows them. */
  computed?: boolean;
}

/** What verification needs to know of a source file. */
export interface Outline {
  source: SourceFile;
  comments: Comment[];
  branches: Branch[];
  lineDirectives: LineDirective[];
}

const SOURCE_LOCATION = /^\s*#sourceLocation\s*\(\s*(?:file\s*:\s*"([^"]*)"\s*,\s*line\s*:\s*(\d+)\s*)?\)/;

/** Outlines a file outside the C family, line by line. A line that ends in `}} \` lends its number to the next. */
export function outlineLines(source: SourceFile): Outline {
  const outline: Outline = { source, comments: [], branches: [], lineDirectives: [] };
  let continued: number | undefined;
  for (let line = 1; line <= source.lineCount; line++) {
    const whole = source.lineText(line);
    const location = source.dialect === "swift" ? SOURCE_LOCATION.exec(whole) : null;
    if (location) outline.lineDirectives.push({ from: line + 1, file: location[1], line: +location[2] || undefined });
    const skipped = commentStart(whole);
    const start = source.lineStart(line) + skipped;
    const text = whole.slice(skipped);
    outline.comments.push({ text, offsetOf: (index) => start + index, line: continued ?? line });
    continued = /\}\}\s*\\\s*$/.test(text) ? continued ?? line : undefined;
  }
  return outline;
}

/** Where a line's comment starts. With no `//` or `/*` in sight, it is taken to be all that follows the last string. */
function commentStart(line: string): number {
  const directive = /-(?:error|warning|note|remark|no-diagnostics)\b/g;
  const token = /\/[/*]|'"'|"|`/g;
  let start = 0;
  let directiveAt = line.search(directive);
  for (let found = token.exec(line); found && found.index < directiveAt; found = token.exec(line)) {
    if (found[0][0] === "/") return found.index;
    if (found[0].length > 1) continue;
    let end = token.lastIndex;
    while (end < line.length && line[end] !== found[0]) end += line[end] === "\\" ? 2 : 1;
    if (end >= line.length) break;
    start = end + 1;
    token.lastIndex = start;
    directive.lastIndex = start;
    if (directiveAt < start) directiveAt = directive.exec(line)?.index ?? line.length;
  }
  return directiveAt < 0 ? Math.max(0, line.search(/\/[/*]/)) : start;
}
