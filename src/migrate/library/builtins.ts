// Python's built-in functions.

import { dottedName, elementsOf, type ExprNode, type Of, stringOf } from "../python.ts";
import {
  argumentList,
  BINDS,
  effect,
  type Expr,
  expr,
  identical,
  infix,
  member,
  method,
  refuse,
  stringLiteral,
  UNDEFINED,
  within,
} from "../translate/code.ts";
import { callback, comprehension } from "../translate/comprehensions.ts";
import { dictFrom, newSet } from "../translate/expressions.ts";
import {
  dictOf,
  is,
  isNumber,
  isPrimitive,
  isText,
  isVague,
  itemOf,
  listOf,
  T,
  tupleOf,
  type Type,
  unionOf,
} from "../translate/types.ts";
import type { Unit } from "../translate/unit.ts";
import { getAttribute, hasAttribute, setNamedAttribute } from "./config.ts";
import { type Arguments, flagOf, type Table, type Translation } from "./signatures.ts";
import { globalValue } from "./values.ts";

/** `getattr` and its relatives, which are translated for the config, and for what a module is known to have. */
function ofConfig(what: string, signature: string, translate: (u: Unit, args: Arguments) => Expr): Translation {
  return [`owner ${signature}`, (u, args) => {
    const [owner, name] = [u.globalName(args.owner), stringOf(args.name)];
    const value = owner && name && what !== "setattr" ? globalValue(u, `${owner}.${name}`) : undefined;
    if (value) return what === "getattr" ? value : expr("true", T.bool);
    return is(u.expr(args.owner).type, "config", "never")
      ? translate(u, args)
      : refuse(`${what} of anything but a config`);
  }];
}

/** The items of a value, with the type spelled out where TypeScript would take pairs for arrays of any length. */
function typedArray(u: Unit, node: ExprNode): Expr {
  const items = u.array(node);
  if (!items.isListLiteral || itemOf(items.type).kind !== "tuple") return items;
  return expr(`${items.code} as ${u.annotation(items.type)}`, items.type, BINDS.relation);
}

/** The first item of an array, or the fallback if it is empty. */
function firstOr(items: Expr, fallback: Expr): Expr {
  const type = unionOf([itemOf(items.type), fallback.type]);
  const first = method(items, "at", ["0"], type);
  return fallback.code === "undefined" ? first : infix(first, "??", fallback, type, BINDS.nullish);
}

function calleeOf({ func }: Of<"Call">): string {
  return func.nodeType === "Attribute" ? `.${func.attr}` : dottedName(func) ?? "";
}

/** A new array with the items of a value. */
export function copied(u: Unit, node: ExprNode | Expr): Expr {
  const items = u.iterable(node);
  const type = listOf(itemOf(items.type));
  return items.code.endsWith(")") && items.type.kind === "list" || items.isListLiteral
    ? { ...items, type }
    : expr(`[...${items.code}]`, type);
}

const set: Translation = ["items?", (u, { items }) => newSet(items ? u.iterable(items) : expr("[]", listOf(T.never)))];
const list: Translation = ["items?", (u, { items }) => items ? copied(u, items) : expr("[]", listOf(T.never))];

function quantifier(name: "some" | "every"): Translation {
  return ["items", (u, { items }) => {
    if (items.nodeType === "GeneratorExp" || items.nodeType === "ListComp") {
      return comprehension(u, items.generators, () => u.test(items.elt), name);
    }
    return method(u.array(items), name, [u.imported("truthy")], T.bool);
  }];
}

function extreme(name: "min" | "max"): Translation {
  return ["* key? default?", (u, args) => {
    const { rest } = args;
    const items = typedArray(
      u,
      rest.length === 1 ? rest[0] : { ...rest[0], nodeType: "List", elts: rest, ctx: { nodeType: "Load" } },
    );
    const item = itemOf(items.type);
    if (args.key || args.default) {
      // Of several that are equal, Python gives the first.
      const reverse: ExprNode = { ...rest[0], nodeType: "Constant", value: name === "max" };
      const sorted = method(items, "toSorted", ordering(u, item, { key: args.key, reverse }), items.type);
      return args.default ? firstOr(sorted, u.expr(args.default)) : u.call("need", [sorted, "0"], item);
    }
    if (rest.length > 1 && isNumber(item)) return expr(`Math.${name}(${items.code.slice(1, -1)})`, item);
    return u.call(
      "need",
      [method(items, "toSorted", [u.imported("compare")], items.type), name === "min" ? "0" : "-1"],
      item,
    );
  }];
}

/** The arguments of `sort` or `toSorted` that order as Python does. */
export function ordering(u: Unit, item: Type, { key, reverse }: Partial<Record<string, ExprNode>>): string[] {
  const [first, second] = flagOf(reverse, "reverse") ? ["b", "a"] : ["a", "b"];
  if (!key && first === "a") return isText(item) ? [] : [u.imported("compare")];
  const keyOf = key ? `(${callback(u, key, [item]).code})` : "";
  const type = u.annotation(item);
  const [left, right] = [first, second].map((name) => key ? `${keyOf}(${name})` : name);
  return [`(a: ${type}, b: ${type}) => ${u.call("compare", [left, right], T.int).code}`];
}

const TYPE_TESTS: Readonly<Record<string, string>> = { str: "string", bool: "boolean" };

function isInstance(value: Expr, kind: ExprNode): Expr {
  const names = (elementsOf(kind) ?? [kind]).map(dottedName).toSorted().join();
  if (value.type.kind === "bytes" && names === "bytes") return expr("true", T.bool);
  if (Object.hasOwn(TYPE_TESTS, names) && value.type.kind !== "bytes") {
    return identical(
      expr(`typeof ${within(value, BINDS.unary)}`, T.str, BINDS.unary),
      stringLiteral(TYPE_TESTS[names]),
    );
  }
  if (value.type.kind === "config" && names.endsWith("TestingConfig")) return expr("true", T.bool);
  if (names === "int" && is(value.type, "int", "str")) return expr(String(value.type.kind === "int"), T.bool);
  if (names === "list" || names === "list,tuple") return expr(`Array.isArray(${value.code})`, T.bool);
  return refuse(`isinstance(…, ${names})`);
}

export function opened(u: Unit, path: Expr, mode: ExprNode | undefined): Expr {
  const letters = mode ? stringOf(mode) ?? "?" : "r";
  if (/^a[bt]?$/.test(letters)) return u.call("existingFile", [path], T.writer);
  if (/^r[bt]?$/.test(letters)) {
    return letters === "rb"
      ? expr(`Deno.readTextFileSync(${path.code})`, T.bytesReader)
      : u.call("readText", [path], T.reader);
  }
  return /^w[bt]?$/.test(letters)
    ? u.call("emptyFile", [path], T.writer)
    : refuse(`opening a file in the mode "${letters}"`);
}

export const BUILTINS: Table = {
  len: ["value", (u, args) => {
    const value = u.present(args.value);
    if (isText(value.type) || value.type.kind === "scalar") return member(u.text(value), "length", T.int);
    return value.type.kind === "set" ? member(value, "size", T.int) : member(u.array(value), "length", T.int);
  }],
  str: ["value encoding?", (u, { value, encoding }) => encoding ? { ...u.text(value), type: T.str } : u.string(value)],
  repr: ["value", (u, { value }) => u.call("quoted", [u.expr(value)], T.str)],
  int: ["value", (u, { value }) => u.call("toInteger", [u.expr(value)], T.int)],
  float: ["value", (u, { value }) => u.call("toNumber", [u.expr(value)], T.float)],
  bool: ["value", (u, { value }) => u.bool(value)],
  abs: ["value", (u, { value }) => expr(`Math.abs(${u.number(value).code})`, u.number(value).type)],
  set,
  frozenset: set,
  list,
  tuple: list,
  dict: ["items?", (u, { items }) => {
    if (!items) return { ...expr("{}", dictOf(T.never)), isDictLiteral: true };
    const given = u.present(items);
    if (given.isDictLiteral) return given;
    return given.type.kind === "dict" ? expr(`{ ...${given.code} }`, given.type) : dictFrom(u.array(given));
  }],
  "dict.fromkeys": ["keys value?", (u, args) => {
    const [key, value] = [u.freshName("key"), args.value ? u.expr(args.value) : UNDEFINED];
    if (!isPrimitive(value.type) || value.code.includes("(")) refuse("this value for dict.fromkeys");
    return dictFrom(
      method(
        u.texts(args.keys),
        "map",
        [`(${key}: string) => [${key}, ${value.code}]`],
        listOf(tupleOf(T.str, value.type)),
      ),
    );
  }],
  any: quantifier("some"),
  all: quantifier("every"),
  min: extreme("min"),
  max: extreme("max"),
  sorted: ["items * key? reverse?", (u, args) => {
    const items = typedArray(u, args.items);
    return method(items, "toSorted", ordering(u, itemOf(items.type), args), listOf(itemOf(items.type)));
  }],
  reversed: ["items", (u, args) => {
    const items = typedArray(u, args.items);
    return method(items, "toReversed", [], listOf(itemOf(items.type)));
  }],
  enumerate: ["items start?", (u, args) => {
    const items = u.array(args.items);
    if (args.start) {
      const type = tupleOf(T.int, itemOf(items.type));
      const [item, index] = [u.freshName("item"), u.freshName("index")];
      const pair = `[${index} + ${within(u.number(args.start), BINDS.product)}, ${item}]`;
      return method(items, "map", [
        `(${item}: ${u.annotation(itemOf(items.type))}, ${index}: number): ${u.annotation(type)} => ${pair}`,
      ], listOf(type));
    }
    return expr(`[...${method(items, "entries", [], T.unknown).code}]`, listOf(tupleOf(T.int, itemOf(items.type))));
  }],
  zip: ["first second", (u, { first, second }) => {
    const lists = [u.array(first), u.array(second)];
    return u.call("zip", lists, listOf(tupleOf(...lists.map(({ type }) => itemOf(type)))));
  }],
  range: [
    "*",
    (u, { rest }) =>
      u.call("range", [...rest.length === 1 ? ["0"] : [], ...rest.map((bound) => u.number(bound))], listOf(T.int)),
  ],
  map: ["change items", (u, args) => {
    const items = u.array(args.items);
    const { code, returns } = callback(u, args.change, [itemOf(items.type)]);
    return method(items, "map", [code], listOf(returns));
  }],
  filter: ["test items", (u, args) => {
    const items = u.array(args.items);
    const item = itemOf(items.type);
    if (Object(args.test).value === null) return method(items, "filter", [u.imported("truthy")], listOf(item));
    const { code, returns } = callback(u, args.test, [item]);
    return isVague(returns) || "item" in returns
      ? refuse("a filter whose test may give a list")
      : method(items, "filter", [code], listOf(item));
  }],
  next: ["items fallback?", (u, args) => {
    const given = args.items;
    const isFresh = given.nodeType === "Call" && /^(iter|filter)$|\.(r?glob|iterdir)$/.test(calleeOf(given));
    const items = given.nodeType === "GeneratorExp"
      ? comprehension(u, given.generators, () => u.expr(given.elt), "next")
      : isFresh
      ? u.array(calleeOf(given) === "iter" ? given.args[0] : given)
      : refuse("next of an iterator that may be in use");
    return args.fallback ? firstOr(items, u.expr(args.fallback)) : u.call("need", [items, "0"], itemOf(items.type));
  }],
  isinstance: ["value kind", (u, { value, kind }) => isInstance(u.expr(value), kind)],
  getattr: ofConfig("getattr", "name fallback?", (u, { name, fallback }) => getAttribute(u, name, fallback)),
  hasattr: ofConfig("hasattr", "name", (u, { name }) => hasAttribute(u, name)),
  setattr: ofConfig(
    "setattr",
    "name value",
    (u, { name, value }) => setNamedAttribute(u, name, value),
  ),
  sum: ["items", (u, args) => {
    const items = u.array(args.items);
    if (!isNumber(itemOf(items.type))) refuse("a sum of anything but numbers");
    return method(items, "reduce", ["(sum: number, item: number) => sum + item", "0"], itemOf(items.type));
  }],
  open: ["file mode? * encoding? errors?", (u, { file, mode }) => opened(u, u.text(file), mode)],
  print: ["* file? flush? end? sep?", (u, { rest, file, sep }) => {
    if (file && !/^sys\.std(out|err)$/.test(u.globalName(file) ?? "")) refuse("printing to a file");
    const parts = rest.map((part) => u.string(part));
    const message = parts.length === 1
      ? parts[0].code
      : `[${argumentList(parts)}].join(${sep ? u.text(sep).code : '" "'})`;
    return effect(`${u.local("note").code}(${message});`);
  }],
};
