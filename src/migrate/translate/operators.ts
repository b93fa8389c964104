// Operators. Most of Python's mean something else in JavaScript for some type, so each asks what its operands are.

import { subPath } from "../library/system.ts";
import { elementsOf, type ExprNode, isNone, type Of } from "../python.ts";
import {
  BINDS,
  conditional,
  type Expr,
  expr,
  identical,
  infix,
  method,
  not,
  refuse,
  UNDEFINED,
  within,
} from "./code.ts";
import { isFixed, withFacts } from "./narrowing.ts";
import { percentFormat } from "./strings.ts";
import {
  dictOf,
  is,
  isNumber,
  isPrimitive,
  isSequence,
  isText,
  isVague,
  itemOf,
  listOf,
  required,
  setOf,
  T,
  union,
} from "./types.ts";
import type { Unit } from "./unit.ts";

const SET_METHODS: Readonly<Record<string, string>> = {
  BitOr: "union",
  BitAnd: "intersection",
  Sub: "difference",
  BitXor: "symmetricDifference",
};

export function binaryOperation(u: Unit, node: Pick<Of<"BinOp">, "left" | "op" | "right">): Expr {
  const operator = node.op.nodeType;
  const left = u.present(node.left);
  if (operator === "Mod" && !isNumber(left.type)) return percentFormat(u, node.left, node.right);
  const right = u.present(node.right);
  const either = (fits: typeof isText) => fits(left.type) || fits(right.type);

  if (operator === "Add" && !either(isNumber)) return concatenation(u, left, right);
  if (operator === "Div" && either(isText)) return subPath(u, [u.text(left), u.text(right)]);
  if (operator === "Mult" && isText(left.type)) {
    return method(left, "repeat", [`Math.max(0, ${u.number(right).code})`], T.str);
  }
  if (operator === "BitOr" && left.type.kind === "dict" && right.type.kind === "dict") {
    return expr(`{ ...${left.code}, ...${right.code} }`, dictOf(union(left.type.item, right.type.item)));
  }
  if (operator in SET_METHODS && either((type) => type.kind === "set")) {
    const type = setOf(union(itemOf(left.type), itemOf(right.type)));
    return method(asSet(u, left), SET_METHODS[operator], [asSet(u, right)], type);
  }
  if (/^Bit(Or|And)$/.test(operator) && is(left.type, "bool") && is(right.type, "bool") && !u.hasEffects(node.right)) {
    return operator === "BitOr"
      ? infix(left, "||", right, T.bool, BINDS.or)
      : infix(left, "&&", right, T.bool, BINDS.and);
  }
  if (!either(isNumber)) refuse(`the operator ${operator} on a ${left.type.kind}`);
  return arithmetic(u, operator, u.number(left), u.number(right));
}

export function asSet(u: Unit, value: Expr): Expr {
  return value.type.kind === "set" ? value : expr(`new Set(${u.iterable(value).code})`, setOf(itemOf(value.type)));
}

function concatenation(u: Unit, left: Expr, right: Expr): Expr {
  if (isText(left.type) || isText(right.type)) {
    const sum = infix(u.text(left), "+", u.text(right), left.type.kind === "bytes" ? T.bytes : T.str, BINDS.sum);
    const isKnown = left.constant !== undefined && right.constant !== undefined;
    return isKnown ? { ...sum, constant: left.constant! + right.constant } : sum;
  }
  if (isSequence(left.type) || isSequence(right.type)) {
    const type = listOf(union(itemOf(left.type), itemOf(right.type)));
    return { ...expr(`[${[left, right].map(spread).filter(Boolean).join(", ")}]`, type), isListLiteral: true };
  }
  return u.call("plus", [left, right], left.type.kind === "never" && right.type.kind === "never" ? T.never : T.unknown);
}

/** The items of a list as they stand in another list, or among arguments. */
export function spread(list: Expr): string {
  return list.isListLiteral && !list.code.includes("//")
    ? list.code.slice(1, -1).replace(/,\n$/, "")
    : `...${list.code}`;
}

function arithmetic(u: Unit, operator: string, left: Expr, right: Expr): Expr {
  const type = is(left.type, "float") || is(right.type, "float") ? T.float : T.int;
  const quotient = infix(left, "/", right, T.float, BINDS.product);
  switch (operator) {
    case "Add":
    case "Sub":
      return infix(left, operator === "Add" ? "+" : "-", right, type, BINDS.sum);
    case "Mult":
      return infix(left, "*", right, type, BINDS.product);
    case "Mod":
      return u.call("modulo", [left, right], type);
    case "Div":
      return quotient;
    case "FloorDiv":
      return expr(`Math.floor(${quotient.code})`, type);
    case "Pow":
      return expr(`Math.pow(${left.code}, ${right.code})`, type);
    case "LShift":
      return infix(left, "*", expr(`Math.pow(2, ${right.code})`, T.int), type, BINDS.product);
    default:
      return refuse(`the operator ${operator} on numbers`);
  }
}

export function unaryOperation(u: Unit, { op, operand }: Of<"UnaryOp">): Expr {
  if (op.nodeType === "Not") return not(u.test(operand));
  if (op.nodeType !== "USub") refuse(`the operator ${op.nodeType}`);
  const value = u.number(operand);
  return expr(`-${within(value, BINDS.member)}`, value.type, BINDS.unary);
}

/** `and` and `or`, which give one of their operands. */
export function booleanOperation(u: Unit, node: Of<"BoolOp">): Expr {
  const isAnd = node.op.nodeType === "And";
  const [operator, binds] = isAnd ? ["&&", BINDS.and] : ["||", BINDS.or];
  const [first, ...others] = node.values;
  const left = u.expr(first);
  const right = withFacts(u, first, isAnd, () => u.expr(others.length > 1 ? { ...node, values: others } : others[0]));
  const [leftTest, rightTest] = [u.test(left), u.test(right)];
  const areBooleans = [leftTest, rightTest].every(({ type }) => type.kind === "bool" && !type.optional);
  const asTest = infix(leftTest, operator, rightTest, areBooleans ? T.bool : T.scalar, binds);

  const type = union(isAnd ? left.type : required(left.type), right.type);
  const isTrueAlike = isPrimitive(left.type) || is(left.type, "match", "regex", "tool", "config");
  const value = isTrueAlike
    ? infix(
      leftTest.code === `Boolean(${left.code})` && isText(left.type) ? expr(`String(${left.code})`, type) : left,
      operator,
      right,
      type,
      binds,
    )
    : !left.code.includes("(")
    ? conditional(leftTest, isAnd ? right : u.present(left), isAnd ? left : right, type)
    : infix(u.call("unlessEmpty", [left], type), operator, right, type, binds);
  return { ...type.kind === "unknown" ? u.loose(value) : value, asTest };
}

export function comparison(u: Unit, { left, ops, comparators }: Of<"Compare">): Expr {
  const operands = [left, ...comparators];
  if (comparators.slice(0, -1).some((middle) => u.hasEffects(middle))) refuse("a call in the middle of a comparison");
  return ops.map(({ nodeType }, index) => compared(u, operands[index], nodeType, operands[index + 1]))
    .reduce((all, next) => infix(all, "&&", next, T.bool, BINDS.and));
}

const RELATIONS: Readonly<Record<string, string>> = { Lt: "<", LtE: "<=", Gt: ">", GtE: ">=" };

function compared(u: Unit, left: ExprNode, operator: string, right: ExprNode): Expr {
  const version = pythonVersionTest(u, left, operator, right);
  if (version !== undefined) return expr(String(version), T.bool);
  if (operator in RELATIONS) return ordering(u, u.present(left), RELATIONS[operator], u.present(right));
  const test = operator.endsWith("In")
    ? membership(u, u.expr(left), u.present(right))
    : isNone(right) || isNone(left)
    ? noneTest(u.expr(isNone(right) ? left : right))
    : operator.startsWith("Is")
    ? identity(u, u.expr(left), u.expr(right))
    : isFixed(u, left)
    ? u.call("equal", [u.expr(left), u.expr(right)], T.bool)
    : equality(u, u.expr(left), u.expr(right));
  return operator.includes("Not") ? not(test) : test;
}

/** The answer to a test that only asks whether this is Python 3, as today's lit needs. */
function pythonVersionTest(u: Unit, left: ExprNode, operator: string, right: ExprNode): boolean | undefined {
  const isFirstItem = left.nodeType === "Subscript" && Object(left.slice).value === 0;
  const name = isFirstItem ? `${u.globalName(left.value)}.major` : u.globalName(left);
  if (name !== "sys.version_info" && name !== "sys.version_info.major") return;
  const [major, minor = 0] = (elementsOf(right) ?? [right]).map((part) => Object(part).value);
  if (major !== 2 && (major !== 3 || minor > 8)) return;
  const order = name.endsWith("major") ? 3 - major : 1;
  return {
    Lt: order < 0,
    LtE: order <= 0,
    Gt: order > 0,
    GtE: order >= 0,
    Eq: order === 0,
    NotEq: order !== 0,
  }[operator];
}

function noneTest(value: Expr): Expr {
  if (value.type.kind === "match") return not(value.asTest ?? value);
  if (!isVague(value.type)) return identical(value, UNDEFINED);
  const compared = (operator: string) => infix(value, operator, expr("null", T.none), T.bool, BINDS.equality);
  return { ...compared("=="), negated: compared("!=") };
}

function identity(u: Unit, left: Expr, right: Expr): Expr {
  if (left.type.kind === "bool" && !left.type.optional && /^(true|false)$/.test(right.code)) {
    return right.code === "true" ? left : not(left);
  }
  return identical(left.type.kind === right.type.kind || isVague(left.type) ? left : u.loose(left), right);
}

function equality(u: Unit, left: Expr, right: Expr): Expr {
  const kinds = [left.type.kind, right.type.kind];
  if (kinds.includes("bytes") && kinds.includes("str")) refuse("comparing bytes with a string, which is never true");
  if (kinds.every((kind) => kind === "bool")) return identity(u, left, right);
  // Only a string equals a string, so `===` is right whatever the other one is.
  const isPlain = [left, right].every(({ type }) => isNumber(type)) ||
    kinds.includes("str") && [left, right].every(({ type }) => isText(type) || type.kind === "scalar") ||
    kinds.every((kind) => kind === "bytes" || kind === "path");
  if (!isPlain) return u.call("equal", [left, right], T.bool);
  // TypeScript refuses to compare two literals that differ.
  const isLiteral = ({ code }: Expr) => /^("[^"]*"|`[^`]*`|\d+)$/.test(code);
  if (!isLiteral(left) || !isLiteral(right)) return identical(left, right);
  return identical(expr(`${isText(left.type) ? "String" : "Number"}(${left.code})`, left.type), right);
}

function ordering(u: Unit, left: Expr, operator: string, right: Expr): Expr {
  if (isNumber(left.type) || isNumber(right.type)) {
    return infix(u.number(left), operator, u.number(right), T.bool, BINDS.relation);
  }
  if (isText(left.type) && isText(right.type)) return infix(left, operator, right, T.bool, BINDS.relation);
  if (left.type.kind === "set" || right.type.kind === "set") {
    if (!operator.endsWith("=")) refuse("a test for a proper subset");
    return method(asSet(u, left), operator === "<=" ? "isSubsetOf" : "isSupersetOf", [asSet(u, right)], T.bool);
  }
  return infix(u.call("compare", [left, right], T.int), operator, expr("0", T.int), T.bool, BINDS.relation);
}

export function membership(u: Unit, item: Expr, whole: Expr): Expr {
  if (isText(whole.type) || whole.type.kind === "scalar") {
    return method(u.text(whole), "includes", [u.text(item)], T.bool);
  }
  if (whole.type.kind === "dict" && isText(item.type)) {
    // With `in`, TypeScript would conclude too much about the record in the other branch.
    return expr(`Object.hasOwn(${whole.code}, ${u.text(item).code})`, T.bool);
  }
  const own = itemOf(whole.type);
  const isSimple = is(whole.type, "list", "tuple", "set") &&
    [isText, isNumber].some((fits) => fits(item.type) && fits(own));
  if (!isSimple) return u.call("contains", [whole.type.kind === "reader" ? u.iterable(whole) : whole, item], T.bool);
  return method(whole, whole.type.kind === "set" ? "has" : "includes", [u.present(item)], T.bool);
}
