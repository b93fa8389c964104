import type { Branch, Outline } from "./outline.ts";
import { countUpTo, type SourceFile } from "./source_file.ts";

/** The parts of a C-family language that decide where comments are. */
export interface CLanguage {
  rawStrings: boolean;
  digitSeparators: boolean;
  trigraphs: boolean;
  /** gcc sees a comment on an `#error` line. To clang it is part of the message. */
  commentsInMessages: boolean;
}

/** Works out the language from a compiler's command line and the name of its input. */
export function languageOf(path: string, command: readonly string[], clang: boolean): CLanguage {
  const line = ` ${command.join(" ")} `;
  const [, family, cxx, year] = [...line.matchAll(/ --?std[= ](c|gnu|iso9899:)(\+\+)?(\w+)/g)].at(-1) ?? [];
  const strict = family !== undefined && family !== "gnu";
  const isC = family
    ? !cxx
    : / -x ?(objective-)?c /.test(line) || (/\.[cm]$/.test(path) && !/ -x ?\S*\+\+ |^ \S*\+\+/.test(line));
  const beforeCxx = (years: RegExp) => !isC && years.test(year ?? "");
  const c23 = isC && /^(2|202)/.test(year ?? "");
  return {
    rawStrings: isC ? !strict && !/^(89|90)$/.test(year ?? "") : !beforeCxx(/^(98|03)$/),
    digitSeparators: isC ? c23 : !beforeCxx(/^(98|03|0x|11)$/),
    trigraphs: !line.includes(" -fno-trigraphs ") &&
      (/ -f?trigraphs /.test(line) || (strict && (isC ? !c23 : beforeCxx(/^(98|03|0x|11|1y|14)$/)))),
    commentsInMessages: !clang,
  };
}

/** The trigraphs that bear on where comments are, padded so that offsets stay. */
const TRIGRAPHS: Record<string, string> = { "??'": "  ^", "??/": "  \\", "??=": "  #" };

/** Finds the comments, `#if` branches and `#line` directives of a C-family file. */
export function outlineC(source: SourceFile, language: CLanguage): Outline {
  const { text, offsetOf } = splice(source.text, language.trigraphs);
  const outline: Outline = { source, comments: [], branches: [], lineDirectives: [] };
  const code = language.trigraphs ? text.replace(/\?\?['/=]/g, (trigraph) => TRIGRAPHS[trigraph]) : text;
  let branch: Branch | undefined;

  for (let at = 0; at < text.length;) {
    const line = scanLine(code, at, language);
    at = line.end;
    const [, name = "", rest = ""] = /^\s*(?:#|%:)\s*([A-Za-z_]\w*|)(.*)/s.exec(line.code) ?? [];
    const continues = branch !== undefined && /^(else|elif|elifdef|elifndef)$/.test(name);
    const holder: Branch | undefined = continues || name === "endif" ? branch?.parent : branch;

    for (const [start, end] of line.comments) {
      outline.comments.push({
        text: text.slice(start, end),
        offsetOf: (index) => offsetOf(start + index),
        // To clang, a comment that touches a line splice starts at the backslash.
        line: source.lineAt(start && offsetOf(start - 1) + 1),
        branch: holder,
        hiddenBy: continues ? branch?.previous : undefined,
      });
    }

    const next = offsetOf(at - 1) + 1;
    if (continues || /^(if|ifdef|ifndef)$/.test(name)) {
      const constant = name === "else" ? true : /^\s*\d+\s*$/.test(rest) ? +rest !== 0 : undefined;
      const previous = continues ? branch : undefined;
      branch = { index: outline.branches.length, parent: holder, previous, start: next, constant };
      outline.branches.push(branch);
    } else if (name === "endif") {
      if (branch) branch.end = next;
      branch = holder;
    } else if (name === "line" || name === "") {
      const [, number, file] = /^\s*(\d+)(?:\s+"([^"]*)".*|\s*)$/s.exec(rest) ?? [];
      const from = source.lineAt(next);
      if (number) outline.lineDirectives.push({ from, line: +number, file: file?.replace(/\\(.)/g, "$1"), branch });
      else if (name && /^\s*(\d+\s+)?[A-Za-z_]/.test(rest)) {
        outline.lineDirectives.push({ from, branch, computed: true });
      }
    }
  }
  return outline;
}

/** Joins the lines that end in a backslash, and keeps the way back to the original offsets. */
function splice(original: string, trigraphs: boolean): { text: string; offsetOf(index: number): number } {
  const joints = [0];
  const removed = [0];
  const splices = trigraphs ? /(?:\\|\?\?\/)[ \t]*(?:\r\n?|\n)/g : /\\[ \t]*(?:\r\n?|\n)/g;
  const text = original.replace(splices, (joint: string, at: number) => {
    const before = removed[removed.length - 1];
    joints.push(at - before);
    removed.push(before + joint.length);
    return "";
  });
  return { text, offsetOf: (index) => index + removed[countUpTo(joints, index) - 1] };
}

const TOKEN = /\r\n?|\n|\/[/*]|["'<]|[\p{L}\p{N}_$]+/gu;
const LINE_END = /[\r\n]/g;
const RAW_STRING_START = /"([^\s()\\]{0,16})\(/y;
const SEPARATED_DIGITS = /(?:'?[\w.]){0,4096}/y;
const HEADER_NAME = /<[^>\r\n]*>/y;

/** Scans to the next newline that is outside comments and raw strings. `code` is the line with blanks for comments. */
function scanLine(text: string, start: number, language: CLanguage) {
  const comments: [number, number][] = [];
  let code = "";
  let copied = start;
  let words = 0;
  let directive = "";
  const matchAt = (pattern: RegExp, at: number) => {
    pattern.lastIndex = at;
    return pattern.exec(text);
  };
  const lineEnd = (at: number) => matchAt(LINE_END, at)?.index ?? text.length;
  const after = (closer: string, at: number) => {
    const found = text.indexOf(closer, at);
    return found < 0 ? undefined : found + closer.length;
  };

  let at = start;
  for (let found = matchAt(TOKEN, at); found; found = matchAt(TOKEN, at)) {
    const { 0: token, index } = found;
    at = index + token.length;
    if (token[0] === "\n" || token[0] === "\r") return { end: at, code: code + text.slice(copied, index), comments };
    if (token[0] === "/") {
      const end = token === "//" ? lineEnd(at) : after("*/", at);
      if (end !== undefined) comments.push([index, end]);
      code += text.slice(copied, index) + " ";
      at = end ?? text.length;
      copied = at;
    } else if (token === '"' || token === "'") {
      // A literal that is never closed takes the rest of its line, comments and all.
      while (at < text.length && text[at] !== token && text[at] !== "\n" && text[at] !== "\r") {
        at += text[at] === "\\" ? 2 : 1;
      }
      if (text[at] === token) at++;
    } else if (token === "<") {
      words++;
      if (words === 2 && /^(include|include_next|import|embed)$/.test(directive)) {
        at = index + (matchAt(HEADER_NAME, index)?.[0].length ?? 1);
      }
    } else {
      words++;
      if (words === 1 && /^\s*(#|%:)\s*$/.test(code + text.slice(copied, index))) directive = token;
      const isMessage = words === 1
        ? directive === "error" || directive === "warning"
        : words === 2 && directive === "pragma" && token === "mark";
      if (isMessage && !language.commentsInMessages) {
        at = lineEnd(at);
      } else if (language.digitSeparators && /^\d/.test(token)) {
        at += matchAt(SEPARATED_DIGITS, at)![0].length;
      } else if (language.rawStrings && /^(u8|[uUL])?R$/.test(token)) {
        const raw = matchAt(RAW_STRING_START, at);
        if (raw) at = after(`)${raw[1]}"`, at + raw[0].length) ?? text.length;
      }
    }
  }
  return { end: text.length, code: code + text.slice(copied), comments };
}
