// `=`, `+=` and `del`.

import { setAttribute } from "../library/config.ts";
import { dialectFor } from "../library/lit.ts";
import { addAll, changeable, itemFor, itemsFor, removeAll } from "../library/methods.ts";
import { checkSubstitutionsAlias } from "../library/substitutions.ts";
import { attributeOf } from "../library/values.ts";
import { descendants, dottedName, type ExprNode, type Of, type StmtNode } from "../python.ts";
import { BINDS, entry, type Expr, expr, method, refuse } from "./code.ts";
import { pattern } from "./comprehensions.ts";
import { ownerOf } from "./expressions.ts";
import { spread } from "./operators.ts";
import { LIT_GLOBALS, namesIn } from "./scope.ts";
import { is, isNumber, isSameType, isText, isVague, required, T, type Type, typeText } from "./types.ts";
import type { Unit } from "./unit.ts";

/** `target = value`, as part of `statement`, which may declare the variable. */
export function assignment(u: Unit, statement: StmtNode, target: ExprNode, value: ExprNode): string {
  switch (target.nodeType) {
    case "Name":
      return toVariable(u, statement, target.id, value);
    case "Attribute":
      return toAttribute(u, target, value);
    case "Subscript": {
      const owner = changeable(u.present(target.value));
      if (target.slice.nodeType === "Slice") return toSlice(u, owner, target.slice, value);
      if (!is(owner.type, "list", "dict", "unknown", "never")) {
        refuse("this assignment");
      }
      const key = owner.type.kind === "dict" ? u.text(target.slice) : u.expr(target.slice);
      const index = key.code.startsWith("-") ? expr(`${owner.code}.length ${key.code.replace("-", "- ")}`, T.int) : key;
      return `${entry(owner, index, T.none).code} = ${itemFor(u, owner, value).code};`;
    }
    default:
      return toSeveral(u, statement, target, value);
  }
}

/** `list[:] = items` replaces all of a list in place, and `list[:0] = items` puts the items first. */
function toSlice(u: Unit, list: Expr, { lower, upper, step }: Of<"Slice">, node: ExprNode): string {
  const isZero = (bound: ExprNode | undefined) => !bound || Object(bound).value === 0;
  if (list.type.kind !== "list" || step || !isZero(lower) || !isZero(upper)) refuse("assigning to this slice");
  const items = spread(itemsFor(u, list, node));
  return `${method(list, upper ? "unshift" : "splice", upper ? [items] : ["0", "Infinity", items], T.none).code};`;
}

function toVariable(u: Unit, statement: StmtNode, name: string, node: ExprNode): string {
  if (LIT_GLOBALS.includes(name) || !u.scope.find(name)) {
    // Some configs hold this for the sake of linters, in a branch that lit cannot survive.
    const isStandIn = node.nodeType === "Call" && node.args.length + node.keywords.length === 0 &&
      /^(object|lit\.[\w.]*(LitConfig|TestingConfig))$/.test(u.globalName(node.func) ?? "");
    return isStandIn ? `throw new Error("${name} is not available");` : refuse(`assigning to ${name}`);
  }
  const looseBefore = u.looseReads;
  const value = u.expr(node);
  u.widen(name, value.type);
  const declared = u.typeOf(name);
  checkSubstitutionsAlias(value, declared);
  // Another name for the config is written as `config` wherever it is used.
  if (isSameType(declared, T.config)) return "";
  const keyword = u.scope.declaredBy(statement).get(name);
  if (keyword === "const" && value.constant !== undefined && u.scope.isSetOnce(name)) {
    u.scope.constants.set(name, value.constant);
  }

  const isPresent = !value.type.optional && !is(value.type, "none", "unknown", "never", "match");
  if (isPresent && (declared.optional || declared.kind === "unknown")) {
    u.narrow(name, declared.optional ? required(declared) : value.type);
  } else u.narrowed.delete(name);

  // `text = text.decode()` leaves nothing to do.
  if (!keyword) return value.code === u.nameOf(name) ? "" : `${u.nameOf(name)} = ${value.code};`;
  const isPlain = isSameType(declared, value.type) && u.looseReads === looseBefore &&
    infersItself(keyword === "const" && declared.kind === "str" ? T.str : declared) &&
    !isCompared(u, name, value);
  const isAny = isVague(declared) && /^(values\.\w+|need\(.*|.* as Anything)$/s.test(value.code);
  return `${keyword} ${u.nameOf(name)}${isPlain || isAny ? "" : `: ${u.annotation(declared)}`} = ${value.code};`;
}

/** Whether TypeScript gives a variable this very type if it has no annotation. */
function infersItself(type: Type): boolean {
  return !/Anything|Scalar|ToolSpec|Substitution|Record|undefined|, |^\[/.test(typeText(type));
}

/** TypeScript gives a constant the type of its literal, and then refuses to compare it with another literal. */
function isCompared(u: Unit, name: string, value: Expr): boolean {
  if (!/^["`\d]|^(true|false)$/.test(value.code) && value.binds !== BINDS.conditional) return false;
  return u.source.python.nodes.some((node) =>
    node.nodeType === "Compare" && [node.left, ...node.comparators].some((side) => dottedName(side) === name)
  );
}

function toAttribute(u: Unit, target: Of<"Attribute">, value: ExprNode): string {
  if (u.globalName(target) === "lit_config.maxIndividualTestTime") return `config.timeout = ${u.number(value).code};`;
  if (dottedName(target) === "config.test_format.execute_external") return `config.shell = ${dialectFor(u, value)};`;
  const owner = u.present(ownerOf(u, target));
  if (owner.type.kind === "config") return setAttribute(u, target.attr, value).code;
  if (!is(owner.type, "tool", "never") || target.attr === "regex") refuse(`setting the attribute "${target.attr}"`);
  const field = attributeOf(u, owner, target.attr);
  return `${field.code} = ${(field.type.kind === "list" ? u.texts(value) : u.text(value)).code};`;
}

/** `a, b = value` */
function toSeveral(u: Unit, statement: StmtNode, target: ExprNode, node: ExprNode): string {
  const looseBefore = u.looseReads;
  const given = u.present(node);
  const count = (target as Of<"Tuple">).elts?.length;
  const isChecked = given.type.kind !== "tuple" && u.catches(target, "ValueError") &&
    !descendants(target).some(({ nodeType }) => nodeType === "Starred");
  const value = given.type.kind === "tuple"
    ? given
    : isChecked
    ? u.call("exactly", [u.array(given), `${count}`], u.array(given).type)
    : u.array(given);
  const code = pattern(u, target, value.type);
  const names = namesIn(target).filter((name) => name !== "_");
  names.forEach((name) => u.narrowed.delete(name));

  const keywords = names.map((name) => u.scope.declaredBy(statement).get(name));
  const isExact = value.type.kind === "tuple" && u.looseReads === looseBefore && !value.isListLiteral
    ? (target as Of<"Tuple">).elts.every((part, index) =>
      part.nodeType === "Name" &&
      (part.id === "_" || typeText(u.typeOf(part.id)) === typeText(Object(value.type).items[index] ?? T.unknown))
    )
    : u.looseReads === looseBefore && names.every((name) => typeText(u.typeOf(name)) === "string");
  if (keywords.every(Boolean) && isExact) {
    return `${keywords.includes("let") ? "let" : "const"} ${code} = ${value.code};`;
  }
  const declarations = names.filter((_, index) => keywords[index]).map((name) =>
    `let ${u.nameOf(name)}: ${u.annotation(u.typeOf(name))};`
  );
  return [...declarations, `${code} = ${value.code};`].join("\n");
}

/** `target += value` and its like. A list or a set changes in place. */
export function augmentedAssignment(u: Unit, node: Of<"AugAssign">): string {
  const { target, op, value } = node;
  const current = u.present(target);
  const grows = op.nodeType === "Add" && current.type.kind === "list" ||
    op.nodeType === "BitOr" && is(current.type, "set", "list") ||
    op.nodeType === "Add" && current.code === "config.features";
  if (grows) return addAll(u, changeable(current), value).code;

  if (op.nodeType === "Sub" && current.type.kind === "set") return removeAll(u, current, value).code;

  const result: ExprNode = { ...node, nodeType: "BinOp", left: target, op, right: value };
  const code = assignment(u, node, target, result);
  // `x = x + y` reads better as `x += y`.
  const isPlain = op.nodeType === "Add" && (isText(current.type) || isNumber(current.type));
  const long = `${current.code} = ${current.code} + `;
  return isPlain && code.startsWith(long)
    ? `${current.code} += ${code.slice(long.length).replace(/^\((.*)\);$/s, unwrapped)}`
    : code;
}

/** Drops the parentheses around a whole sum. */
function unwrapped(whole: string, inner: string): string {
  return /[()]/.test(inner.replace(/"(?:[^"\\]|\\.)*"|\w\([^()]*\)/g, "")) ? whole : `${inner};`;
}

export function deletion(u: Unit, target: ExprNode): string {
  // Nothing can read a variable after its `del`.
  if (target.nodeType === "Name") return "";
  if (target.nodeType !== "Subscript" || target.slice.nodeType === "Slice") return refuse("this del");
  const owner = changeable(u.present(target.value));
  if (owner.type.kind === "dict") {
    const key = u.text(target.slice);
    return u.catches(target, "KeyError", "LookupError")
      ? `${u.call("takeOut", [owner, key], T.none).code};`
      : `delete ${entry(owner, key, T.none).code};`;
  }
  return owner.type.kind === "list"
    ? `${method(owner, "splice", [u.number(target.slice), "1"], T.none).code};`
    : refuse("this del");
}
