// Where a test's source defines each function, which is where that function's checks go.

import type { SchemeContext } from "../../model/update.ts";
import { cFunctionsOf, demangled } from "./c_functions.ts";
import { IR_DEFINE } from "./ir_module.ts";
import type { Block } from "./scheme.ts";

interface Definition {
  /** How many lines go before its checks. */
  readonly after: number;
  readonly owner?: string;
  readonly isTemplate?: boolean;
  isTaken?: boolean;
}

/** For one output, whose functions are to be placed in order. The source is LLVM IR, or else of the C family. */
export class SourceFunctions {
  /** How many lines come before the first function. */
  readonly start?: number;
  readonly #isIr: boolean;
  readonly #definitions: Map<string, Definition[]>;

  /**
   * `isScript` asks for the ways of LLVM's scripts: a function of C is optional too unless the source spells it out, and
   * the checks of IR follow the `define` line even if the signature goes on below it.
   */
  constructor(private readonly context: SchemeContext, private readonly isScript: boolean = false) {
    const lines = context.source.split("\n");
    const defines = lines.flatMap((text, line) => {
      const name = IR_DEFINE.exec(text)?.[1];
      if (name === undefined) return [];
      const after = bodyStart(lines, line);
      return [{ name: plainName(name), line, after: isScript ? Math.min(after, line + 1) : after }];
    });
    this.#isIr = defines.length > 0;
    const found = this.#isIr ? defines : cFunctionsOf(context.source).map((one) => ({ ...one, after: one.line }));
    this.start = found[0]?.line;
    this.#definitions = Map.groupBy(found, ({ name }) => name);
  }

  /** The name and the place of the block for a function of the output. */
  place(name: string, isDeferred: boolean = false): Omit<Block, "checks"> {
    const candidates = this.#candidates(plainName(name));
    // Overloads come in the order of the source. The variants of a constructor share one definition.
    const free = candidates.find(({ isTaken }) => !isTaken);
    const definition = free ?? candidates.at(-1);
    if (free) free.isTaken = true;
    const isMadeUp = this.#isIr ? !definition : this.isScript && (!free || free.isTemplate === true);
    return {
      name,
      after: definition?.after,
      isDeferred: isDeferred && !this.#isIr,
      isOptional: isMadeUp && !this.context.options["--include-generated-funcs"],
    };
  }

  #candidates(symbol: string): Definition[] {
    // Targets put a prefix before a name, and some calling conventions of Windows the size of the arguments after it.
    const sizeless = symbol.replace(/@@?\d+$/, "");
    const literal = [symbol, sizeless, sizeless.replace(/^(?:l_|\.?L_?|[_.#@])/, "")]
      .map((name) => this.#definitions.get(name)).find(Boolean);
    if (!literal && this.#isIr && /__unnamed_\d+$/.test(symbol)) {
      return [...this.#definitions].flatMap(([name, definitions]) => /^\d+$/.test(name) ? definitions : []);
    }
    if (literal || this.#isIr) return literal ?? [];
    const { name, owner } = demangled(symbol);
    const named = this.#definitions.get(name) ?? [];
    const owned = named.filter((one) => (one.owner || undefined) === (owner || undefined));
    return owned.length > 0 || this.isScript ? owned : named;
  }
}

function plainName(name: string): string {
  return name.replace(/^"(.*)"$/, "$1").replace(/^\\01/, "");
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
