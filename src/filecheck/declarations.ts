import { isDigit, isWordByte } from "./byte_string.ts";
import type { NumberFormat } from "./patterns/numeric.ts";
import type { Problem, Source } from "./source.ts";

export interface NumericDeclaration {
  format: NumberFormat;
  /** Where the variable was first defined, if that was in a check file. */
  source?: Source;
  line?: number;
}

/** The variables that the text read so far has named. A name is either a string's or a number's for good. */
export class Declarations {
  readonly strings = new Set<string>();
  readonly numbers = new Map<string, NumericDeclaration>();
}

/** The values of variables while an input is checked. */
export class Variables {
  constructor(
    public strings: Map<string, string> = new Map(),
    public numbers: Map<string, bigint> = new Map(),
  ) {}

  get size(): number {
    return this.strings.size + this.numbers.size;
  }

  copy(): Variables {
    return new Variables(new Map(this.strings), new Map(this.numbers));
  }

  /** Forgets those whose names do not start with `$`. */
  clearLocals(): void {
    for (const values of [this.strings, this.numbers]) {
      for (const name of values.keys()) if (name[0] !== "$") values.delete(name);
    }
  }
}

/** Where the variable name at `start` ends. It may begin with `$` for a global or `@` for a pseudo variable. */
export function variableNameEnd(source: Source, start: number, end: number): number | Problem {
  const { text } = source;
  if (start === end) return source.problem("empty variable name", start);
  let at = text[start] === "$" || text[start] === "@" ? start + 1 : start;
  if (at === end) return source.problem(`empty ${text[start] === "@" ? "pseudo" : "global"} variable name`, at);
  const first = text.charCodeAt(at);
  if (!isWordByte(first) || isDigit(first)) return source.problem("invalid variable name", start);
  while (at < end && isWordByte(text.charCodeAt(at))) at++;
  return at;
}
