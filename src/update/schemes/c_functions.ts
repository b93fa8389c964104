// The functions that a C, C++ or Objective-C source defines, and the names in their mangled symbols.

/** Comments, literals and preprocessor lines, none of which can open a function. */
const NOT_CODE =
  /\/\/[^\n]*|\/\*[^]*?\*\/|R"([^\s(]{0,16})\([^]*?\)\1"|"(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)+'|^[ \t]*#(?:\\\r?\n|[^\n])*/gm;
/** Words that have parentheses after them in a declaration, and are not its name. */
const NOT_A_NAME = /^(?:__attribute__?|__declspec|alignas|_Alignas|decltype|_?_?typeof_?_?|noexcept|requires|_BitInt)$/;
const CALL = /(?:(\w+)(?:<[^()]*>)?\s*::\s*)?(operator\b\s*(?:\(\))?[^(]*|~?\s*[A-Za-z_]\w*)\s*(?:<[^()]*>\s*)?\(/g;
const SCOPE = /\b(?:namespace|class|struct|union)\b(?:\s+\w+\s*\(\s*\))*\s*(\w*)[^()=]*$|\bextern\s*$/;

export interface CFunction {
  /** The last part of its name: `~Box` for a destructor, and `operator` for any operator. */
  readonly name: string;
  /** The class or namespace that it is in, if any. */
  readonly owner?: string;
  /** The line on which its declaration starts, from 0. */
  readonly line: number;
  readonly isTemplate: boolean;
}

export function cFunctionsOf(source: string): CFunction[] {
  const code = withEndedMacros(source.replace(NOT_CODE, (text) => text.replace(/[^\n]/g, " ")), source);
  const functions: CFunction[] = [];
  /** For each open brace, the name of its class or namespace. A function's or an initializer's has none. */
  const scopes: (string | undefined)[] = [];
  let [start, line, counted] = [0, 0, 0];
  for (const { 0: token, index } of code.matchAll(/[{};]|\b(?:public|private|protected)\s*:|@end\b/g)) {
    if (token === "}") scopes.pop();
    else if (token === "{" && scopes.length > 0 && scopes.at(-1) === undefined) scopes.push(undefined);
    else if (token === "{") {
      const declaration = code.slice(start, index);
      const outline = withoutArguments(declaration);
      const found = nameOf(outline);
      scopes.push(found ? undefined : SCOPE.exec(outline)?.slice(1).join(""));
      for (const first = start + declaration.search(/\S|$/); counted < first; counted++) {
        if (code[counted] === "\n") line++;
      }
      const isTemplate = /\btemplate\s*<\s*[^>\s]/.test(outline);
      if (found) functions.push({ name: found.name, owner: found.owner ?? scopes.at(-2), line, isTemplate });
    }
    start = index + token.length;
  }
  return functions;
}

/** Ends with a semicolon each line that calls a macro which stands for whole declarations, so that it starts no other. */
function withEndedMacros(code: string, source: string): string {
  const definitions = source.replace(/\\\r?\n/g, "").matchAll(/^[ \t]*#\s*define\s+(\w+).*[};]\s*$/gm);
  const whole = new Set(Array.from(definitions, ([, name]) => name));
  return code.replace(/^[ \t]*(\w+)(?:\(.*\))?(?=[ \t\r]*$)/gm, (call, name) => whole.has(name) ? `${call};` : call);
}

/** A declaration with nothing left between its parentheses. */
function withoutArguments(declaration: string): string {
  let depth = 0;
  return declaration.replace(/[()]|[^()]+/g, (text) => {
    if (text === ")") depth--;
    const kept = depth > 0 ? "" : text;
    if (text === "(") depth++;
    return kept;
  });
}

function nameOf(outline: string): { name: string; owner?: string } | undefined {
  // What follows a lone colon initializes members, or lists base classes.
  const head = outline.replace(/\btemplate\s*<(?:[^<>]|<[^<>]*>)*>/g, "").replace(/(?<!:):(?!:)[^]*/, "");
  if (/=/.test(head.replace(/\boperator\b[^(]*|<[^()]*>/g, "")) || head.length > 2000) return;
  // A macro may stand before the name, so the last name with parentheses is the function's.
  const [, owner, name] = [...head.matchAll(CALL)].findLast((call) => !NOT_A_NAME.test(call[2].trim())) ?? [];
  return name === undefined ? name : { owner, name: /^operator\b/.test(name) ? "operator" : name.replace(/\s/g, "") };
}

/** The function that a symbol stands for, in the terms of {@link CFunction}. */
export function demangled(symbol: string): { name: string; owner?: string } {
  const microsoft = /^\?(?:\?([01])|\?\$|(\?_?\w))?(\w*)@(\w*)/.exec(symbol);
  if (microsoft) {
    const [, special, operator, first, second] = microsoft;
    if (special) return { name: special === "0" ? first : `~${first}`, owner: first };
    return operator ? { name: "operator", owner: first } : { name: first, owner: second };
  }
  const [, nested, rest] = /^_?_Z(N[KVRO]*)?(.*)/.exec(symbol) ?? [];
  if (rest === undefined) return { name: symbol };
  const names: string[] = [];
  for (let at = 0; nested || names.length === 0;) {
    const [token, length] = /^L?(\d+)|^[CD]\d|^[a-z]\w|^I(?:[a-z]|Li\d+E)+E/.exec(rest.slice(at)) ?? [];
    if (token === undefined) break;
    at += token.length + Number(length ?? 0);
    if (length) names.push(rest.slice(at - Number(length), at));
    else if (/^[CD]/.test(token)) names.push((token[0] === "D" ? "~" : "") + names.at(-1));
    else if (token[0] !== "I") names.push("operator");
    if (!length && token[0] !== "I") break;
  }
  return { name: names.at(-1) ?? symbol, owner: names.at(-2) };
}
