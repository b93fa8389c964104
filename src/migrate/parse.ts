// Reads a Python config or a template of one.

import { Lexer, parse, TokenType } from "py-ast";
import { describeError } from "../text/errors.ts";
import { descendants, type PythonFile } from "./python.ts";
import { simplified } from "./simplify.ts";

const STRING_COMMENT_OR_PLACEHOLDER =
  /"""[^]*?"""|'''[^]*?'''|"(?:[^"\\\n]|\\[^])*"|'(?:[^'\\\n]|\\[^])*'|#.*|((?:\b\d\w*)?@\w+@|\$\{\w+\})/g;

/** What LLVM's build writes for the placeholders that stand for whole statements. Each fits on the placeholder's line. */
const KNOWN_STATEMENTS: Readonly<Record<string, string>> = {
  "@AUTO_GEN_COMMENT@": "",
  "@LIT_SITE_CFG_IN_HEADER@": "",
  "@LIT_SITE_CFG_IN_FOOTER@": "lit.llvm.initialize(lit_config, config)",
};
const PATH_FUNCTION = 'def path(p): return os.path.abspath(os.path.join(os.path.dirname(__file__), p)) if p else ""';

export function parsePython(text: string, isTemplate: boolean): PythonFile {
  const lines = text.replace(/^\ufeff/, "").split(/\r\n|[\r\n]/);
  const placeholders = new Map<string, string>();
  const named = (whole: string, placeholder?: string) => {
    if (!placeholder) return whole;
    if (placeholder === "@LIT_SITE_CFG_IN_HEADER@" && /(?<![.\w])path\(/.test(text)) return PATH_FUNCTION;
    if (Object.hasOwn(KNOWN_STATEMENTS, placeholder)) return KNOWN_STATEMENTS[placeholder];
    const name = `__filled_${placeholders.size}__`;
    placeholders.set(name, placeholder);
    return name;
  };
  const undecodable = lines.findIndex((line) => !line.isWellFormed());
  if (undecodable >= 0) return unreadable(lines, undecodable + 1, "this line is not UTF-8");
  const source = `${lines.join("\n")}\n`;
  const code = isTemplate ? source.replace(STRING_COMMENT_OR_PLACEHOLDER, named) : source;
  try {
    const comments = new Lexer(code).tokenize().filter(({ type }) => type === TokenType.COMMENT).map((token) => ({
      line: token.lineno,
      column: token.col_offset,
      text: token.value.slice(1).trimEnd(),
      isTrailing: !lines[token.lineno - 1].trimStart().startsWith("#"),
    }));
    const body = simplified(parse(code));
    return { lines, body, nodes: body.flatMap(descendants), comments, placeholders };
  } catch (error) {
    const message = describeError(error);
    const line = Number(Object(error).lineno ?? /line (\d+)/.exec(message)?.[1] ?? 1);
    return unreadable(lines, line, message);
  }
}

function unreadable(lines: readonly string[], line: number, message: string): PythonFile {
  const wellFormed = lines.map((text) => text.toWellFormed());
  return {
    lines: wellFormed,
    body: [],
    nodes: [],
    comments: [],
    placeholders: new Map(),
    syntaxError: { line, message },
  };
}
