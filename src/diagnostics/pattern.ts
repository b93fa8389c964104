import { fromText, toBytes } from "../filecheck/byte_string.ts";
import { Haystack } from "../filecheck/haystack.ts";
import { Meter } from "../filecheck/meter.ts";
import { StepLimit } from "../filecheck/regex/backtrack.ts";
import { RegexError } from "../filecheck/regex/node.ts";
import { Regex } from "../filecheck/regex/regex.ts";
import { escapeRegex } from "../filecheck/regex/syntax.ts";
import type { Dialect } from "./source_file.ts";
import { unescapeMessage } from "./swift/escapes.ts";

/** Tells whether a message holds the expected text. */
export type Pattern = (message: string) => boolean;

/** Compiles the text between an expectation's braces, or says what is wrong with it. */
export function compilePattern(written: string, regex: boolean, dialect: Dialect): Pattern | string {
  if (!regex) {
    const text = dialect === "swift" ? unescapeMessage(written) : written.replaceAll("\\n", "\n");
    return (message) => message.includes(text);
  }
  const text = written.replaceAll("\\n", "\n");
  if (!text.includes("{{")) return 'a -re directive needs a {{regex}} inside its message; add one or drop "-re"';
  const source = regexSource(text);
  if (source === undefined) return 'cannot find the "}}" that ends the regex';
  const compiled = Regex.compile(inOneLine(source), { ignoreCase: false, openBounds: false }, false, new Meter());
  if (compiled instanceof RegexError) return `invalid regex: ${compiled.message}`;
  return (message) => {
    const bytes = toBytes(inOneLine(message));
    try {
      return compiled.search(new Haystack(bytes, false, new Meter()), 0, bytes.length, 0, []) !== undefined;
    } catch (error) {
      if (error instanceof StepLimit) return false;
      throw error;
    }
  };
}

function regexSource(text: string): string | undefined {
  let source = "";
  let at = 0;
  for (let open = text.indexOf("{{"); open >= 0; open = text.indexOf("{{", at)) {
    const close = text.indexOf("}}", open + 2);
    if (close < 0) return undefined;
    source += `${escapeRegex(text.slice(at, open))}(${text.slice(open + 2, close)})`;
    at = close + 2;
  }
  return source + escapeRegex(text.slice(at));
}

/** FileCheck's regexes stop at a newline and these must not, so another white space stands in for it. */
function inOneLine(text: string): string {
  return fromText(text).replaceAll("\n", "\v");
}
