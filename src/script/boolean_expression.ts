import { TextError } from "../text/errors.ts";

/** A feature's name, or a pattern for names if it has `{{regex}}` pieces. */
export interface Atom {
  readonly kind: "atom";
  readonly text: string;
  readonly offset: number;
  readonly pattern?: RegExp;
}

export type Expression =
  | Atom
  | { readonly kind: "not"; readonly operand: Expression }
  | { readonly kind: "and" | "or"; readonly operands: readonly Expression[] };

const MAX_DEPTH = 200;
const NAME_CHARACTER = /[-+=.\w]/;

/** Parses `a && !(b || c)`. It throws a {@link TextError} if the text is malformed. */
export function parseExpression(text: string): Expression {
  let at = 0;

  function accept(token: string): boolean {
    while (/\s/.test(text.charAt(at))) at++;
    if (!text.startsWith(token, at)) return false;
    at += token.length;
    return true;
  }

  function fail(expected: string): never {
    const found = at < text.length ? `"${text.slice(at, at + 40)}"` : "the end";
    const hint = text[at] === "*" ? '; "*" is allowed only alone, in XFAIL' : "";
    throw new TextError(`expected ${expected} in "${text.trim().slice(0, 200)}", found ${found}${hint}`, at);
  }

  function chain(kind: "and" | "or", token: string, operand: () => Expression): Expression {
    const operands = [operand()];
    while (accept(token)) operands.push(operand());
    return operands.length === 1 ? operands[0] : { kind, operands };
  }

  function either(depth: number): Expression {
    return chain("or", "||", () => chain("and", "&&", () => unary(depth)));
  }

  function unary(depth: number): Expression {
    if (depth > MAX_DEPTH) throw new TextError(`the expression is nested more than ${MAX_DEPTH} deep`, at);
    if (accept("!")) return { kind: "not", operand: unary(depth + 1) };
    if (!accept("(")) return atom();
    const inner = either(depth + 1);
    return accept(")") ? inner : fail('")"');
  }

  function atom(): Atom {
    const offset = at;
    let source = "";
    let hasRegex = false;
    for (;;) {
      const close = text.startsWith("{{", at) ? text.indexOf("}}", at + 3) : -1;
      if (close >= 0) {
        source += `(?:${text.slice(at + 2, close)})`;
        hasRegex = true;
        at = close + 2;
      } else if (NAME_CHARACTER.test(text.charAt(at))) source += text[at++].replace(/[+.]/, "\\$&");
      else break;
    }
    if (at === offset) fail('a feature, "!" or "("');
    try {
      const pattern = hasRegex ? new RegExp(`^${source}$`) : undefined;
      return { kind: "atom", text: text.slice(offset, at), offset, pattern };
    } catch (error) {
      throw new TextError(`bad regex in "${text.slice(offset, at)}":${String(error).split(":").at(-1)}`, offset);
    }
  }

  const expression = either(0);
  return accept("") && at === text.length ? expression : fail('"&&", "||" or ","');
}

export function evaluate(expression: Expression, isTrue: (atom: Atom) => boolean): boolean {
  switch (expression.kind) {
    case "atom":
      return isTrue(expression);
    case "not":
      return !evaluate(expression.operand, isTrue);
    case "and":
      return expression.operands.every((operand) => evaluate(operand, isTrue));
    case "or":
      return expression.operands.some((operand) => evaluate(operand, isTrue));
  }
}

/** Like {@link evaluate}, but an atom may be unknown, and then so is whatever depends on it. */
export function evaluatePartly(
  expression: Expression,
  valueOf: (atom: Atom) => boolean | undefined,
): boolean | undefined {
  if (expression.kind === "atom") return valueOf(expression);
  if (expression.kind === "not") {
    const value = evaluatePartly(expression.operand, valueOf);
    return value === undefined ? undefined : !value;
  }
  const values = expression.operands.map((operand) => evaluatePartly(operand, valueOf));
  const deciding = expression.kind === "or";
  return values.includes(deciding) ? deciding : values.includes(undefined) ? undefined : !deciding;
}

/** Every atom, from left to right. */
export function atomsOf(expression: Expression): Atom[] {
  if (expression.kind === "atom") return [expression];
  return expression.kind === "not" ? atomsOf(expression.operand) : expression.operands.flatMap(atomsOf);
}
