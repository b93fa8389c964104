// A failure's brief, laid out for a terminal.

import { bold, cyan, green } from "@std/fmt/colors";
import type { TestRecord } from "../model/result.ts";
import { briefOf } from "../run/brief.ts";
import { SEPARATOR } from "../text/paths.ts";
import { wrapWords } from "../text/wrap.ts";
import { fitStart } from "./columns.ts";
import { plainText } from "./plain_text.ts";

const INDENT = "  ";
const CONTINUATION = "    ";
/** How many lines of the terminal one line of a brief may take. */
const MAX_WRAPPED = 4;

/** A line of marks that point into the line above it. */
const MARKS = /^[\s|]*[~^][\s~^]*$/;
/** What FileCheck puts before a pattern, and before the line that it compares with that. */
const LABEL = /^ +(?:expected|found): /;

/** The lines that go below a failure's result line. Paths in `folder` are given from there. */
export function causeText({ brief, output }: TestRecord, columns: number, folder: string): string {
  // lit's reports have no brief, and neither has a test that never started.
  const lines = plainText(brief ?? briefOf(output.trim(), "")).split("\n").filter((line) => line.trim() !== "");
  const width = Math.max(20, columns - 1 - INDENT.length);
  const pathStart = new RegExp(`(?<![\\w./-])${RegExp.escape(folder + SEPARATOR)}`, "g");
  // An expected line and a found one have to move together, or they could not be compared.
  const comparison = lines.findIndex((line) => LABEL.test(line));
  const firstMarks = lines.slice(comparison).find((line) => MARKS.test(line));

  return lines.flatMap((line, index) => {
    const marks = [line, lines[index + 1] ?? ""].find((candidate) => MARKS.test(candidate));
    const isCompared = LABEL.test(line) || marks !== undefined && LABEL.test(lines[index - 1] ?? "");
    if (!isCompared && marks === undefined) {
      return wrapped(line.replace(pathStart, "").replaceAll("\t", " "), width).map(styleOf(line, index));
    }
    const fitted = aroundMark(line, (isCompared ? firstMarks : marks) ?? "", isCompared ? 12 : 0, width);
    return MARKS.test(line) ? green(fitted) : fitted;
  }).map((line) => `${INDENT}${line}\n`).join("");
}

function styleOf(line: string, index: number): (text: string) => string {
  if (index === 0) return bold;
  return /(^|: )hint: /.test(line) ? cyan : (text) => text;
}

/** A word that is wider than the terminal, as a path may be, stays whole so that it can be clicked on. */
function wrapped(line: string, width: number): string[] {
  const [first] = wrapWords(line, width);
  const rest = line.slice(first.length).trim();
  const more = rest ? wrapWords(rest, width - CONTINUATION.length) : [];
  const kept = [first, ...more.slice(0, MAX_WRAPPED - 1).map((part) => CONTINUATION + part)];
  return more.length >= MAX_WRAPPED ? [...kept, `${CONTINUATION}…`] : kept;
}

/** The part of a line that shows the first of the `marks`. The first `kept` characters, its label, stay in any case. */
function aroundMark(line: string, marks: string, kept: number, width: number): string {
  const mark = marks.indexOf("^");
  const skipped = mark < width - 16 ? 0 : mark - kept - Math.floor((width - kept) / 2);
  if (skipped <= 0) return fitStart(line, width);
  const cut = MARKS.test(line) ? " " : "…";
  return fitStart(line.slice(0, kept) + cut + line.slice(kept + skipped + 1), width);
}
