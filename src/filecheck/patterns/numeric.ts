import type { Meter } from "../meter.ts";

/** How a number is written. */
export interface NumberFormat {
  conversion: "u" | "d" | "x" | "X";
  /** The least number of digits. */
  precision: number;
  /** Whether it starts with `0x`. */
  alternate: boolean;
}

export const UNSIGNED: NumberFormat = { conversion: "u", precision: 0, alternate: false };

export type Operator = "add" | "sub" | "mul" | "div" | "max" | "min";

/** An expression in postfix order, so that a long one needs no deep recursion. */
export type Expression = readonly Term[];

export type Term =
  | { kind: "literal"; value: bigint }
  | { kind: "variable"; name: string; offset: number }
  | { kind: "operator"; operator: Operator };

/** Why an expression has no value: a variable is undefined or, if none is given, the arithmetic failed. */
export interface Fault {
  variable?: { name: string; offset: number };
}

const SMALL = 1n << 256n;
/** A factor of more hex digits is refused, since repeated squaring would otherwise take all memory. */
const MAX_FACTOR_DIGITS = 250_000;

export function sameFormat(a: NumberFormat, b: NumberFormat): boolean {
  return a.conversion === b.conversion && a.precision === b.precision && a.alternate === b.alternate;
}

/** A regex for any number in the format. */
export function wildcard({ conversion, precision, alternate }: NumberFormat): string {
  const letters = conversion === "x" ? "a-f" : conversion === "X" ? "A-F" : "";
  const lead = conversion === "d" ? "-?" : alternate ? "0x" : "";
  if (precision === 0) return `${lead}[0-9${letters}]+`;
  return `${lead}([1-9${letters}][0-9${letters}]*)?[0-9${letters}]{${precision}}`;
}

/** The text of a value, or undefined if it is negative and the format has no sign. */
export function formatNumber(value: bigint, { conversion, precision, alternate }: NumberFormat): string | undefined {
  const negative = value < 0n;
  if (negative && conversion !== "d") return undefined;
  let digits = (negative ? -value : value).toString(conversion === "x" || conversion === "X" ? 16 : 10);
  if (conversion === "X") digits = digits.toUpperCase();
  return (negative ? "-" : alternate ? "0x" : "") + digits.padStart(precision, "0");
}

/** The value of text that the format's wildcard matched. */
export function readNumber(text: string, { conversion, alternate }: NumberFormat): bigint {
  // With --ignore-case `%#x` also matches `0X1`, of which LLVM reads only the first digit.
  if (alternate && text[1] === "X") return 0n;
  return BigInt((conversion === "x" || conversion === "X") && !alternate ? `0x${text}` : text);
}

/** The value of an expression, or every reason why it has none. */
export function evaluate(expression: Expression, values: ReadonlyMap<string, bigint>, meter: Meter): bigint | Fault[] {
  const stack: (bigint | undefined)[] = [];
  const faults: Fault[] = [];
  for (const term of expression) {
    if (term.kind === "literal") stack.push(term.value);
    else if (term.kind === "variable") {
      const value = values.get(term.name);
      if (value === undefined) faults.push({ variable: term });
      stack.push(value);
    } else {
      const right = stack.pop();
      const left = stack.pop();
      if (left === undefined || right === undefined) stack.push(undefined);
      else {
        const value = apply(term.operator, left, right);
        if (value === undefined) faults.push({});
        stack.push(value);
      }
    }
    meter.spend(50 * hexDigits(stack[stack.length - 1] ?? 0n));
  }
  return stack[0] ?? faults;
}

function apply(operator: Operator, left: bigint, right: bigint): bigint | undefined {
  switch (operator) {
    case "add":
      return left + right;
    case "sub":
      return left - right;
    case "mul":
      return Math.max(hexDigits(left), hexDigits(right)) > MAX_FACTOR_DIGITS ? undefined : left * right;
    case "div":
      return right === 0n ? undefined : left / right;
    case "max":
      return left > right ? left : right;
    case "min":
      return left < right ? left : right;
  }
}

/** The size of a value, for which 1 will do unless it is large. */
function hexDigits(value: bigint): number {
  return value < SMALL && value > -SMALL ? 1 : value.toString(16).length;
}
