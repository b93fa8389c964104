// Where a test's source defines each function, which is where that function's checks go.

import type { CheckBlock, GeneratedCheck, SchemeContext } from "../../model/update.ts";

/** The name in a `define` line, with any quotes. */
export const IR_DEFINE = /^\s*define\s[^@]*@("[^"]*"|[-\w$.]+)\s*\(/;

const C_DEFINITION =
  /^(?![\s#/*}])(?:[^=;(]*[\s*&:])?(?!__attribute__|__declspec)([A-Za-z_]\w*)\s*\([^;]*?(?:\{.*|[^;\s]|)\s*$/;

export class SourceFunctions {
  /** Whether the source is LLVM IR. */
  readonly isIr: boolean;
  /** How many lines come before the first function. */
  readonly start?: number;
  /** For each name, how many lines go before the checks of each function so called. */
  readonly #places = new Map<string, number[]>();

  constructor(private readonly context: SchemeContext) {
    const lines = context.source.split("\n");
    const firstDefine = lines.findIndex((line) => IR_DEFINE.test(line));
    this.isIr = firstDefine >= 0;
    this.start = this.isIr ? firstDefine : undefined;
    for (const [index, line] of lines.entries()) {
      const name = line.length > 10_000 && !this.isIr
        ? undefined
        : (this.isIr ? IR_DEFINE : C_DEFINITION).exec(line)?.[1];
      if (name === undefined) continue;
      const place = this.isIr ? bodyStart(lines, index) : declarationStart(lines, index);
      this.start ??= place;
      this.#places.set(plainName(name), [...this.#places.get(plainName(name)) ?? [], place]);
    }
  }

  /** The block for a function of the output; none for one that the tool made up from IR, unless an option asks. */
  block(name: string, checks: readonly GeneratedCheck[]): CheckBlock[] {
    const names = [plainName(name), name.replace(/^[_.#]/, ""), this.isIr ? "" : unmangled(name)];
    const places = names.map((one) => this.#places.get(one)).find(Boolean);
    if (!places && this.isIr && !this.context.options["--include-generated-funcs"]) return [];
    // Overloads come in the order of the source.
    return [{ name, after: places && places.length > 1 ? places.shift() : places?.[0], checks }];
  }
}

function plainName(name: string): string {
  return name.replace(/^"(.*)"$/, "$1").replace(/^\\01/, "");
}

/** The last name in an Itanium-mangled one. */
function unmangled(symbol: string): string {
  const [, nested, rest = ""] = /^_?_Z(N[KVR]*)?L?(.*)/.exec(symbol) ?? [];
  let name = "";
  for (let at = 0, digits; (nested || !name) && (digits = /^\d+/.exec(rest.slice(at))?.[0]);) {
    name = rest.slice(at += digits.length, at += Number(digits));
  }
  return name;
}

/** After the brace that opens a function of IR. One that is all on a line has its checks above it. */
function bodyStart(lines: readonly string[], define: number): number {
  for (let at = define; at < lines.length; at++) {
    const code = lines[at].replace(/"[^"]*"/g, "").replace(/;.*/s, "").trim();
    if (code.endsWith("{")) return at + 1;
    if (code.endsWith("}") || at > define && IR_DEFINE.test(lines[at])) break;
  }
  return define;
}

/** Above the lines that lead up to a function's name, such as its type, attributes or `template`. */
function declarationStart(lines: readonly string[], name: number): number {
  while (name > 0 && /^(?:[A-Za-z_]|\[\[)[^;{}]*$/.test(lines[name - 1]) && !lines[name - 1].includes(":")) name--;
  return name;
}
