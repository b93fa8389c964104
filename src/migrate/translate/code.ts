// Pieces of TypeScript.

import { T, type Type } from "./types.ts";

/** How tightly an expression holds together, weakest first. */
export const BINDS = {
  statement: 0,
  arrow: 1,
  conditional: 2,
  /** `??` may not stand beside `||` or `&&` without parentheses. */
  nullish: 3,
  or: 4,
  and: 5,
  equality: 7,
  relation: 8,
  sum: 10,
  product: 11,
  unary: 13,
  member: 15,
} as const;

/** A translated expression. */
export interface Expr {
  readonly code: string;
  readonly type: Type;
  readonly binds: number;
  /** Its value, if it is a string that is known now. */
  readonly constant?: string;
  /** A plainer form for where only its truth counts, such as `.test(…)` for `.exec(…)`. */
  readonly asTest?: Expr;
  /** A plainer form for where its value is not used. */
  readonly asStatement?: string;
  /** Its negation, if that is plainer than `!(…)`. */
  readonly negated?: Expr;
  /** Whether it is written as `[…]` or as `{…}`. */
  readonly isListLiteral?: boolean;
  readonly isDictLiteral?: boolean;
  /** Whether it is a match that a test has shown to be there. */
  readonly hasMatched?: boolean;
  /** Whether it is the path of the config itself. */
  readonly isOwnFile?: boolean;
  /** If it is a variable, records that this may also hold values of another type. */
  widen?(type: Type): void;
}

/** A piece of Python that has no translation. The message names it, as a noun. */
export class Untranslatable extends Error {}

export function refuse(what: string): never {
  throw new Untranslatable(what.replace(/\ba (?=[aeio]|unk)/g, "an "));
}

export function expr(code: string, type: Type, binds: number = BINDS.member): Expr {
  return { code, type, binds };
}

/** The code of an expression, in parentheses if it binds less tightly than this. */
export function within(inner: Expr, binds: number): string {
  const mixesNullish = inner.binds === BINDS.nullish && binds > BINDS.nullish ||
    binds === BINDS.nullish && (inner.binds === BINDS.or || inner.binds === BINDS.and);
  return inner.binds < binds || mixesNullish ? `(${inner.code})` : inner.code;
}

/** `owner.rest`, where `rest` is a property or a call. */
export function member(owner: Expr, rest: string, type: Type): Expr {
  const isNumeral = /^\d[\d.e+-]*$/.test(owner.code);
  return expr(`${isNumeral ? `(${owner.code})` : within(owner, BINDS.member)}.${rest}`, type);
}

export function method(owner: Expr, name: string, args: readonly (Expr | string)[], type: Type): Expr {
  return member(owner, `${name}(${argumentList(args)})`, type);
}

export function argumentList(args: readonly (Expr | string | undefined)[]): string {
  const given = args.slice(0, args.findLastIndex((arg) => arg !== undefined) + 1);
  return given.map((arg) => typeof arg === "object" ? arg.code : arg ?? "undefined").join(", ");
}

/** An object with those of the fields that are given, or nothing if none is. */
export function options(fields: Readonly<Record<string, Expr | string | undefined>>): string | undefined {
  const given = Object.entries(fields).filter(([, value]) => value !== undefined)
    .map(([name, value]) => [name, argumentList([value])])
    .map(([name, code]) => name === code ? name : `${name}: ${code}`);
  return given.length > 0 ? `{ ${given.join(", ")} }` : undefined;
}

const IDENTIFIER = /^[A-Za-z_$][\w$]*$/;

/** `owner.key` or `owner[key]`. */
export function entry(owner: Expr, key: Expr, type: Type): Expr {
  if (IDENTIFIER.test(key.constant ?? "")) return member(owner, key.constant!, type);
  return expr(`${within(owner, BINDS.member)}[${key.code}]`, type);
}

/** A key as it stands in an object literal. */
export function keyCode({ constant, code }: Expr): string {
  return constant === undefined ? `[${code}]` : IDENTIFIER.test(constant) ? constant : JSON.stringify(constant);
}

export function infix(left: Expr, operator: string, right: Expr, type: Type, binds: number): Expr {
  const rightBinds = binds === BINDS.nullish || operator === "&&" || operator === "||" ? binds : binds + 1;
  return expr(`${within(left, binds)} ${operator} ${within(right, rightBinds)}`, type, binds);
}

export function conditional(test: Expr, yes: Expr, no: Expr, type: Type): Expr {
  const code = `${within(test, BINDS.nullish)} ? ${within(yes, BINDS.nullish)} : ${within(no, BINDS.conditional)}`;
  return expr(code, type, BINDS.conditional);
}

export function not(test: Expr): Expr {
  const negation = test.negated ?? expr(`!${within(test, BINDS.unary)}`, T.bool, BINDS.unary);
  return { ...negation, negated: test.type.kind === "bool" ? test : undefined };
}

/** `left === right`, which knows its own negation. */
export function identical(left: Expr, right: Expr): Expr {
  const compared = (operator: string) => infix(left, operator, right, T.bool, BINDS.equality);
  return { ...compared("==="), negated: compared("!==") };
}

export function stringLiteral(value: string, type: Type = T.str): Expr {
  return { ...expr(JSON.stringify(value), type), constant: value };
}

/** Text as it stands between backticks. */
export function inBackticks(text: string): string {
  return JSON.stringify(text).slice(1, -1).replace(/\\.|`|\$(?=\{)/g, (found) => {
    return found === '\\"' ? '"' : found.length === 1 ? `\\${found}` : found;
  });
}

export const UNDEFINED: Expr = expr("undefined", T.none);

/** A call that is translated only for its effect, or whole statements. Empty code is no statement at all. */
export function effect(code: string): Expr {
  return expr(code, T.effect, BINDS.statement);
}
