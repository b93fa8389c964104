import { isDigit, skipBlanks, trimmedEnd } from "../byte_string.ts";
import { type Declarations, variableNameEnd } from "../declarations.ts";
import { type Problem, Rejection, type Source } from "../source.ts";
import { type Expression, type NumberFormat, type Operator, sameFormat, type Term, UNSIGNED } from "./numeric.ts";

/** The meaning of `[[#%x,NAME:EXPRESSION]]`, in which every part is optional. */
export interface NumericBlock {
  format: NumberFormat;
  variable: { name: string; offset: number } | undefined;
  expression: Expression | undefined;
}

/** An operand's place in the text, and the format that its variables imply. */
interface Operand {
  start: number;
  end: number;
  format: NumberFormat | undefined;
  conflicted: boolean;
}

const FUNCTIONS: readonly string[] = ["add", "sub", "mul", "div", "max", "min"] satisfies Operator[];
const MAX_DEPTH = 500;
const MAX_PRECISION = 1_000_000;
const INTEGER = /0x[0-9a-f]*|0b[01]*|0o[0-7]*|0[0-7]*|[1-9][0-9]*/iy;
const DECIMAL = /[0-9]+/y;

/** Reads numeric blocks. Its methods throw a {@link Rejection}. */
export class NumericParser {
  readonly #text: string;
  readonly #terms: Term[] = [];
  readonly #conflicts: Problem[] = [];
  #depth = 0;

  /** `line` is that of the directive, and is undefined on the command line. */
  constructor(
    private readonly source: Source,
    private at: number,
    private end: number,
    private readonly declarations: Declarations,
    private readonly line: number | undefined,
  ) {
    this.#text = source.text;
  }

  /** Reads what follows `[[#`, or with `legacy` what follows `[[` in `[[@LINE+1]]`. */
  block(legacy: boolean): NumericBlock {
    const comma = this.#find(",");
    const [explicit, precision] = comma < this.#find("(") ? this.#format(comma) : [undefined, 0];
    const nameStart = this.at;
    const colon = this.#find(":");
    const defines = colon < this.end;
    if (defines) this.at = colon + 1;

    this.#skipBlanks();
    const constrained = this.#take("==");
    this.#skipBlanks();
    let whole: Operand | undefined;
    if (this.at < this.end) {
      this.end = trimmedEnd(this.#text, this.at, this.end);
      whole = legacy ? this.#legacyExpression() : this.#expression(!constrained);
    } else if (constrained) this.#fail("empty numeric expression should not have a constraint");
    if (explicit === undefined && this.#conflicts.length > 0) throw new Rejection(this.#conflicts);

    const format = explicit ?? whole?.format ?? (precision === 0 ? UNSIGNED : { ...UNSIGNED, precision });
    return {
      format,
      variable: defines ? this.#definition(nameStart, colon, format) : undefined,
      expression: whole === undefined ? undefined : this.#terms,
    };
  }

  #format(comma: number): [NumberFormat | undefined, precision: number] {
    const { end } = this;
    this.#skipBlanks();
    this.end = trimmedEnd(this.#text, this.at, comma);
    if (!this.#take("%")) this.#fail("invalid matching format specification in expression");
    const flag = this.at;
    const alternate = this.#take("#");
    let precision = 0;
    if (this.#take(".")) {
      const start = this.at;
      precision = Number(this.#match(DECIMAL));
      if (!(precision <= MAX_PRECISION)) this.#fail("invalid precision in format specifier", start);
    }
    let format: NumberFormat | undefined;
    if (this.at < this.end) {
      const conversion = this.#text[this.at];
      if (conversion !== "u" && conversion !== "d" && conversion !== "x" && conversion !== "X") {
        this.#fail("invalid format specifier in expression");
      }
      format = { conversion, precision, alternate };
      this.at++;
    }
    if (alternate && format?.conversion !== "x" && format?.conversion !== "X") {
      this.#fail("alternate form only supported for hex values", flag);
    }
    this.#skipBlanks();
    if (this.at < this.end) this.#fail("invalid matching format specification in expression");
    this.at = comma + 1;
    this.end = end;
    return [format, precision];
  }

  #definition(start: number, end: number, format: NumberFormat): { name: string; offset: number } {
    this.at = start;
    this.end = end;
    this.#skipBlanks();
    const offset = this.at;
    const name = this.#name();
    if (name[0] === "@") this.#fail("definition of pseudo numeric variable unsupported", offset);
    if (this.declarations.strings.has(name)) {
      this.#fail(`string variable with name '${name}' already exists`, offset);
    }
    this.#skipBlanks();
    if (this.at < end) this.#fail("unexpected characters after numeric variable name");
    const known = this.declarations.numbers.get(name);
    if (known === undefined) this.declarations.numbers.set(name, { format, source: this.source, line: this.line });
    else if (!sameFormat(known.format, format)) this.#fail("format different from previous variable definition");
    return { name, offset };
  }

  #expression(mayBeConstraint: boolean): Operand {
    const start = this.at;
    let left = this.#operand(mayBeConstraint);
    while (this.at < this.end) left = this.#operation(start, left, false);
    return left;
  }

  #legacyExpression(): Operand {
    const start = this.at;
    const name = this.#name();
    if (this.#seesCall()) this.#fail("unexpected function call", start);
    let whole = this.#variable(name, start);
    if (this.at < this.end) whole = this.#operation(start, whole, true);
    if (this.at < this.end) {
      this.#fail(
        `unexpected characters at end of expression '${this.#text.slice(this.at, this.end)}'`,
      );
    }
    return whole;
  }

  /** Reads an operator and its right operand. `start` is where a conflict of formats is reported. */
  #operation(start: number, left: Operand, legacy: boolean): Operand {
    this.#skipBlanks();
    if (this.at === this.end) return left;
    const sign = this.#text[this.at];
    if (sign !== "+" && sign !== "-") this.#fail(`unsupported operation '${sign}'`);
    this.at++;
    this.#skipBlanks();
    if (this.at === this.end) this.#fail("missing operand in expression");
    if (legacy && this.#sees("(")) this.#fail("parenthesized expression not permitted here");
    const right = legacy ? this.#literal(DECIMAL, false) : this.#operand(false);
    return this.#combine(sign === "+" ? "add" : "sub", left, right, start, this.at);
  }

  #combine(operator: Operator, left: Operand, right: Operand, start: number, end: number): Operand {
    this.#terms.push({ kind: "operator", operator });
    let conflicted = left.conflicted || right.conflicted;
    if (!conflicted && left.format && right.format && !sameFormat(left.format, right.format)) {
      const show = (side: Operand): string =>
        `'${this.#text.slice(side.start, side.end)}' (%${side.format!.conversion})`;
      const message = `implicit format conflict between ${show(left)} and ${
        show(right)
      }, need an explicit format specifier`;
      this.#conflicts.push({ ...this.source.problem(message, start), spaced: true });
      conflicted = true;
    }
    return { start, end, format: left.format ?? right.format, conflicted };
  }

  #operand(mayBeConstraint: boolean): Operand {
    const start = this.at;
    if (this.#sees("(")) return this.#nested(() => this.#parenthesized());
    const nameEnd = isDigit(this.#text.charCodeAt(start)) ? undefined : variableNameEnd(this.source, start, this.end);
    if (typeof nameEnd !== "number") return this.#literal(INTEGER, mayBeConstraint);
    const name = this.#takeUpTo(nameEnd);
    return this.#seesCall() ? this.#nested(() => this.#call(name, start)) : this.#variable(name, start);
  }

  #nested(read: () => Operand): Operand {
    this.#depth++;
    if (this.#depth > MAX_DEPTH) this.#fail(`expression nested more than ${MAX_DEPTH} deep`);
    const operand = read();
    this.#depth--;
    return operand;
  }

  #parenthesized(): Operand {
    this.at++;
    this.#skipBlanks();
    if (this.at === this.end) this.#fail("missing operand in expression");
    let inner = this.#operand(false);
    for (this.#skipBlanks(); this.at < this.end && !this.#sees(")"); this.#skipBlanks()) {
      inner = this.#operation(this.at, inner, false);
    }
    if (!this.#take(")")) this.#fail("missing ')' at end of nested expression");
    return inner;
  }

  #call(name: string, start: number): Operand {
    if (!FUNCTIONS.includes(name)) this.#fail(`call to undefined function '${name}'`, start);
    this.#skipBlanks();
    this.at++;
    this.#skipBlanks();
    const args: Operand[] = [];
    while (this.at < this.end && !this.#sees(")")) {
      if (this.#sees(",")) this.#fail("missing argument");
      const argumentStart = this.at;
      let argument = this.#operand(false);
      for (this.#skipBlanks(); this.at < this.end && !this.#sees(",") && !this.#sees(")"); this.#skipBlanks()) {
        argument = this.#operation(argumentStart, argument, false);
      }
      args.push(argument);
      if (!this.#take(",")) break;
      this.#skipBlanks();
      if (this.#sees(")")) this.#fail("missing argument");
    }
    if (!this.#take(")")) this.#fail("missing ')' at end of call expression");
    if (args.length !== 2) this.#fail(`function '${name}' takes 2 arguments but ${args.length} given`, start);
    return this.#combine(name as Operator, args[0], args[1], this.at, this.end);
  }

  #variable(name: string, start: number): Operand {
    if (name[0] === "@" && name !== "@LINE") this.#fail(`invalid pseudo numeric variable '${name}'`, start);
    // As in LLVM, a use before any definition fixes the variable's format.
    const { numbers } = this.declarations;
    if (!numbers.has(name)) numbers.set(name, { format: UNSIGNED });
    const known = numbers.get(name)!;
    if (this.line !== undefined && known.line === this.line && known.source === this.source) {
      this.#fail(`numeric variable '${name}' defined earlier in the same CHECK directive`, start);
    }
    this.#terms.push({ kind: "variable", name, offset: start });
    return { start, end: this.at, format: known.format, conflicted: false };
  }

  #literal(form: RegExp, mayBeConstraint: boolean): Operand {
    const start = this.at;
    const negative = this.#take("-");
    const digits = this.#match(form);
    // LLVM reads a bare `0x` as zero, unless the block ends there.
    const bare = digits !== undefined && /^0[xbo]$/i.test(digits);
    if (digits === undefined || (bare && this.at === this.end)) {
      this.#fail(`invalid ${mayBeConstraint ? "matching constraint or " : ""}operand format`, start);
    }
    const octal = form === INTEGER && digits[0] === "0" && isDigit(digits.charCodeAt(1));
    const value = bare ? 0n : BigInt(octal ? `0o${digits}` : digits);
    this.#terms.push({ kind: "literal", value: negative ? -value : value });
    return { start, end: this.at, format: undefined, conflicted: false };
  }

  #name(): string {
    const end = variableNameEnd(this.source, this.at, this.end);
    if (typeof end !== "number") this.#fail(end.message, end.start);
    return this.#takeUpTo(end);
  }

  #find(character: string): number {
    let at = this.at;
    while (at < this.end && this.#text[at] !== character) at++;
    return at;
  }

  #match(form: RegExp): string | undefined {
    form.lastIndex = this.at;
    return this.at < this.end && form.test(this.#text) ? this.#takeUpTo(form.lastIndex) : undefined;
  }

  #takeUpTo(end: number): string {
    const text = this.#text.slice(this.at, end);
    this.at = end;
    return text;
  }

  #seesCall(): boolean {
    const at = skipBlanks(this.#text, this.at, this.end);
    return at < this.end && this.#text[at] === "(";
  }

  #sees(text: string): boolean {
    return this.at + text.length <= this.end && this.#text.startsWith(text, this.at);
  }

  #take(text: string): boolean {
    if (!this.#sees(text)) return false;
    this.at += text.length;
    return true;
  }

  #skipBlanks(): void {
    this.at = skipBlanks(this.#text, this.at, this.end);
  }

  #fail(message: string, start: number = this.at): never {
    throw new Rejection([{ ...this.source.problem(message, start), spaced: true }]);
  }
}
