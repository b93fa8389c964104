// A file with a hundred RUN lines would go through FileCheck's parser a hundred times. One pass over its lines shows
// most calls to be in order; any doubt leaves a call to the parser, which alone gives findings.

import { Meter } from "../../filecheck/meter.ts";
import { RegexError } from "../../filecheck/regex/node.ts";
import { compilePiece } from "../../filecheck/regex/piece.ts";
import type { CheckCall } from "../calls.ts";
import type { TextFile } from "../text_file.ts";
import { prefixOf } from "./check_names.ts";

/** What the lines of one prefix come to. */
interface Summary {
  isDoubtful: boolean;
  /** The offsets of the first line that a NEXT can follow, and of the first that needs one. */
  firstAnchor: number;
  firstFollower: number;
  /** The offset of each variable's first definition, and of its first use. */
  defined?: Map<string, number>;
  used?: Map<string, number>;
}

/** A regex, a line number, a variable's use or definition, or else the start of something that the parser must read. */
const BLOCK =
  /\{\{(.+?)\}\}|\[\[#?@LINE(?:[-+]\d{1,6})?\]\]|\[\[(\$?[A-Za-z_]\w*)(?::((?:[^[\]\\]|\\.|\[[^[\]\\]+\])+))?\]\]|\{\{|\[\[(?!\[)/g;
const REFUSED_NAME = /-(?:COUNT-(?![1-9]\d{0,8}$).*|NOT-(?:DAG|NEXT|SAME|EMPTY)|(?:DAG|NEXT|SAME|EMPTY)-NOT)$/;
const MAX_LINE = 2000;
const MAX_REMEMBERED = 10_000;

/** Tells whether a call is worth parsing. */
export function triage(file: TextFile): (call: CheckCall) => boolean {
  const summaries = summarize(file);
  return ({ prefixes, options, part }) => {
    if (part || options.extensions || options.commentPrefixes.length) return true;
    const own = prefixes.map((prefix) => summaries.get(prefix)!);
    if (own.some((summary, i) => !summary || summary.isDoubtful || own.indexOf(summary) < i)) return true;
    return own.some(({ firstFollower, used }) => {
      if (firstFollower < Infinity && own.every(({ firstAnchor }) => firstAnchor > firstFollower)) return true;
      for (const [name, offset] of used ?? []) {
        const isDefined = own.some(({ defined }) => (defined?.get(name) ?? Infinity) < offset) ||
          options.defines.some((define) => define.startsWith(`${name}=`));
        if (!isDefined || options.enableVarScope) return true;
      }
      return false;
    });
  };
}

function summarize({ heads, text }: TextFile): Map<string, Summary> {
  const summaries = new Map<string, Summary>();
  const summaryOf = (prefix: string) => {
    let summary = summaries.get(prefix);
    if (!summary) {
      summaries.set(prefix, summary = { isDoubtful: false, firstAnchor: Infinity, firstFollower: Infinity });
    }
    return summary;
  };

  const blocks = /\{\{|\[\[/g;
  const nextBlock = (from: number) => (blocks.lastIndex = from, blocks.exec(text)?.index ?? Infinity);
  let block = nextBlock(0);
  for (const { name, start, end, hasColon } of heads) {
    if (!hasColon) continue;
    const prefix = prefixOf(name);
    const suffix = name.slice(prefix.length + 1);
    const summary = summaryOf(prefix);
    if (name.length > 8 && REFUSED_NAME.test(name)) summaryOf(name.replace(REFUSED_NAME, "")).isDoubtful = true;
    if (suffix === "NEXT" || suffix === "SAME" || suffix === "EMPTY") {
      summary.firstFollower = Math.min(summary.firstFollower, start);
    } else if (suffix !== "NOT" && suffix !== "DAG") summary.firstAnchor = Math.min(summary.firstAnchor, start);

    let at = end + 1;
    while (text[at] === " " || text[at] === "\t") at++;
    const isEmpty = at === text.length || text[at] === "\n" || text[at] === "\r";
    summary.isDoubtful ||= isEmpty !== (suffix === "EMPTY") || text[end] !== ":" || text[start - 1] === "-";
    if (block < at) block = nextBlock(at);
    if (block === Infinity || summary.isDoubtful) continue;
    const lineEnd = (text.indexOf("\n", at) + 1 || text.length + 1) - 1;
    if (block < lineEnd) {
      summary.isDoubtful = lineEnd - at > MAX_LINE || !readBlocks(text.slice(at, lineEnd), at, suffix, summary);
    }
  }
  return summaries;
}

/** Notes a pattern's variables, and tells whether it is plainly well formed. */
function readBlocks(pattern: string, offset: number, suffix: string, summary: Summary): boolean {
  if (pattern.trimEnd().includes("\r")) return false;
  BLOCK.lastIndex = 0;
  for (let match; (match = BLOCK.exec(pattern));) {
    const [whole, regex, name, captured] = match;
    if (whole.length === 2 || !isValidRegex(regex ?? captured ?? ".")) return false;
    if (regex !== undefined) continue;
    if (suffix === "LABEL" || (suffix === "NOT" && captured !== undefined)) return false;
    if (name === undefined) continue;
    const names = captured === undefined ? summary.used ??= new Map() : summary.defined ??= new Map();
    if (!names.has(name)) names.set(name, offset + match.index);
  }
  return true;
}

const verdicts = new Map<string, boolean>();

function isValidRegex(source: string): boolean {
  let isValid = verdicts.get(source);
  if (isValid === undefined) {
    isValid = !(compilePiece(source, { ignoreCase: false, openBounds: false }, new Meter()) instanceof RegexError);
    if (verdicts.size < MAX_REMEMBERED) verdicts.set(source, isValid);
  }
  return isValid;
}
