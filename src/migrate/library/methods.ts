// The methods of lists, sets, dicts, and the objects that the library's functions give.

import { descendants, dottedName, elementsOf, type ExprNode, type Of } from "../python.ts";
import {
  BINDS,
  conditional,
  effect,
  entry,
  type Expr,
  expr,
  infix,
  member,
  method,
  refuse,
  stringLiteral,
  within,
} from "../translate/code.ts";
import { asRecord, group, groupType } from "../translate/expressions.ts";
import { asSet, membership, spread } from "../translate/operators.ts";
import {
  dictOf,
  is,
  isPrimitive,
  isText,
  isVague,
  itemOf,
  listOf,
  optional,
  setOf,
  T,
  tupleOf,
  type Type,
  union,
} from "../translate/types.ts";
import type { Unit } from "../translate/unit.ts";
import { copied, ordering } from "./builtins.ts";
import { withoutSet } from "./config.ts";
import { REGEX_METHODS } from "./regexes.ts";
import { applyTo, type Arguments, isGiven } from "./signatures.ts";
import { substitution, substitutionList } from "./substitutions.ts";
import { PATH_METHODS } from "./system.ts";
import { TEXT_METHODS } from "./text_methods.ts";

/** Like a `Table`, with the object whose method is called. */
export type Methods = Readonly<Record<string, readonly [string, (u: Unit, owner: Expr, args: Arguments) => Expr]>>;

/** An item on its way into a list or a set, whose type must then have room for it. */
export function itemFor(u: Unit, owner: Expr, node: ExprNode): Expr {
  const own = owner.type.kind === "dict" ? owner.type.item : itemOf(owner.type);
  if (own.kind === "substitution") return substitution(u, node);
  if (/^(config|host)\.\w+$/.test(owner.code)) return own.kind === "int" ? u.number(node) : u.text(node);
  const item = u.expr(node);
  widenItems(owner, item.type);
  return item;
}

export function itemsFor(u: Unit, owner: Expr, node: ExprNode): Expr {
  if (itemOf(owner.type).kind === "substitution") return substitutionList(u, node);
  if (/^config\.\w+$/.test(owner.code)) return u.texts(withoutSet(node));
  const items = u.iterable(node);
  widenItems(owner, itemOf(items.type));
  return items;
}

function widenItems({ type, widen }: Expr, item: Type): void {
  if ("item" in type) widen?.({ kind: type.kind, item });
}

const statement = (call: Expr) => effect(`${call.code};`);

const append: Methods[string] = [
  "item",
  (u, list, { item }) =>
    statement(method(list, list.type.kind === "set" ? "add" : "push", [itemFor(u, list, item)], T.none)),
];

/** `extend`, `update`, `+=` and `|=`. */
export function addAll(u: Unit, owner: Expr, node: ExprNode): Expr {
  const items = itemsFor(u, owner, node);
  if (owner.type.kind !== "set") return statement(method(owner, "push", [spread(items)], T.none));
  if (elementsOf(withoutSet(node))?.length === 1 && items.isListLiteral) {
    return statement(method(owner, "add", [spread(items)], T.none));
  }
  const item = u.freshName(owner.code === "config.features" ? "feature" : "item");
  return effect(`for (const ${item} of ${items.code}) ${method(owner, "add", [item], T.none).code};`);
}

/** `difference_update` and `-=`. */
export function removeAll(u: Unit, set: Expr, node: ExprNode): Expr {
  const item = u.freshName("item");
  if (set.type.kind !== "set") refuse(`taking several items out of a ${set.type.kind}`);
  return effect(
    `for (const ${item} of ${u.iterable(withoutSet(node)).code}) ${method(set, "delete", [item], T.none).code};`,
  );
}

function remove(isStrict: boolean): Methods[string] {
  return ["item", (u, owner, args) => {
    const item = itemFor(u, owner, args.item);
    if (owner.type.kind === "set") {
      const deletion = method(owner, "delete", [item], T.bool);
      if (!isStrict || !u.catches(args.item, "KeyError", "LookupError")) return statement(deletion);
      return effect(`if (!${deletion.code}) throw new ${u.imported("Failure")}("missing key", "no such item");`);
    }
    // These are sets in a local config of lit's, and hold each name once.
    if (/^config\.(suffixes|excludes)$/.test(owner.code) || !isStrict) {
      const other = u.freshName("other");
      return effect(
        `${owner.code} = ${owner.code}.filter((${other}) => ${other} !== ${within(item, BINDS.relation)});`,
      );
    }
    return statement(u.call("removeItem", [owner, item], T.none));
  }];
}

function setOperation(name: string, isTest: boolean = false): Methods[string] {
  return ["other", (u, owner, args) => {
    const other = u.present(args.other);
    return method(
      asSet(u, owner),
      name,
      [asSet(u, other)],
      isTest ? T.bool : setOf(union(itemOf(owner.type), itemOf(other.type))),
    );
  }];
}

/** Lists and sets share one table, since several of lit's fields start as one and later are the other. */
const COLLECTION_METHODS: Methods = {
  append,
  add: append,
  extend: ["items", (u, owner, { items }) => addAll(u, owner, items)],
  update: ["items", (u, owner, { items }) => addAll(u, owner, items)],
  difference_update: ["items", (u, owner, { items }) => removeAll(u, owner, items)],
  remove: remove(true),
  discard: remove(false),
  union: setOperation("union"),
  intersection: setOperation("intersection"),
  difference: setOperation("difference"),
  issubset: setOperation("isSubsetOf", true),
  issuperset: setOperation("isSupersetOf", true),
  isdisjoint: setOperation("isDisjointFrom", true),
  copy: ["", (u, owner) => owner.type.kind === "set" ? expr(`new Set(${owner.code})`, owner.type) : copied(u, owner)],
  clear: [
    "",
    (_, owner) => effect(`${member(owner, owner.type.kind === "set" ? "clear()" : "length = 0", T.none).code};`),
  ],
};

const LIST_METHODS: Methods = {
  insert: ["index item", (u, list, args) => {
    const [index, item] = [u.number(args.index), itemFor(u, list, args.item)];
    return statement(
      index.code === "0" ? method(list, "unshift", [item], T.none) : method(list, "splice", [index, "0", item], T.none),
    );
  }],
  pop: [
    "index?",
    (u, list, { index }) =>
      u.call("need", [method(list, "splice", [index ? u.number(index) : "-1", "1"], T.none), "0"], itemOf(list.type)),
  ],
  index: ["item", (u, list, { item }) => u.call("indexOfItem", [list, itemFor(u, list, item)], T.int)],
  reverse: ["", (_, list) => statement(method(list, "reverse", [], T.none))],
  sort: [
    "* key? reverse?",
    (u, list, args) => statement(method(list, "sort", ordering(u, itemOf(list.type), args), T.none)),
  ],
};

const valueType = ({ type }: Expr) => type.kind === "dict" ? type.item : T.unknown;

/** `dict.get(key, fallback)` */
export function lookUp(u: Unit, dict: Expr, keyNode: ExprNode, fallbackNode?: ExprNode): Expr {
  const [key, item] = [u.text(keyNode), valueType(dict)];
  const found = entry(asRecord(u, dict), key, optional(item));
  if (!isGiven(fallbackNode)) return found;
  const fallback = u.expr(fallbackNode);
  const type = union(item, fallback.type);
  const mayHoldNone = item.optional || is(item, "none", "scalar", "unknown");
  const value = mayHoldNone
    ? conditional(membership(u, key, dict), found, fallback, type)
    : infix(found, "??", fallback, type, BINDS.nullish);
  return isPrimitive(type) && type.kind !== "scalar" || is(type, "list") ? value : { ...u.loose(value), type };
}

const DICT_METHODS: Methods = {
  get: ["key fallback?", (u, dict, { key, fallback }) => lookUp(u, dict, key, fallback)],
  keys: ["", (_, dict) => expr(`Object.keys(${dict.code})`, listOf(T.str))],
  values: ["", (u, dict) => expr(`Object.values${typeArgument(u, dict)}(${dict.code})`, listOf(valueType(dict)))],
  items: [
    "",
    (u, dict) => expr(`Object.entries${typeArgument(u, dict)}(${dict.code})`, listOf(tupleOf(T.str, valueType(dict)))),
  ],
  copy: ["", (_, dict) => expr(`{ ...${dict.code} }`, dict.type)],
  update: ["other", (u, dict, args) => {
    const other = u.present(args.other);
    if (other.type.kind !== "dict" && !isVague(other.type)) refuse("updating a dict from anything but a dict");
    dict.widen?.(dictOf(valueType(other)));
    return effect(`Object.assign(${changeable(dict).code}, ${other.code});`);
  }],
  setdefault: ["key value", (u, dict, args) => {
    const [key, value, item] = [u.text(args.key), itemFor(u, dict, args.value), valueType(dict)];
    const place = entry(changeable(dict), key, item);
    const type = union(item, value.type);
    const code = item.optional || is(item, "none", "scalar")
      ? `${membership(u, key, dict).code} ? ${place.code} : ${place.code} = ${value.code}`
      : `${place.code} ??= ${value.code}`;
    return { ...expr(code, type, BINDS.arrow), widen: (wider) => dict.widen?.(dictOf(wider)), asStatement: `${code};` };
  }],
  pop: ["key fallback?", (u, dict, args) => {
    const [key, fallback] = [u.text(args.key), args.fallback && u.expr(args.fallback)];
    const taken = u.call(
      "takeOut",
      [changeable(dict), key, fallback],
      union(valueType(dict), fallback?.type ?? T.never),
    );
    return fallback ? { ...taken, asStatement: `delete ${entry(dict, key, T.none).code};` } : taken;
  }],
};

function typeArgument(u: Unit, dict: Expr): string {
  return isPrimitive(valueType(dict)) ? "" : `<${u.annotation(valueType(dict))}>`;
}

/** Refuses to change what dlit keeps frozen. */
export function changeable(owner: Expr): Expr {
  return owner.code === "params" ? refuse("changing lit_config.params") : owner;
}

const MATCH_METHODS: Methods = {
  group: ["*", (u, match, { rest }) => {
    const groups = rest.map((key) => group(u, match, u.present(key)));
    if (groups.length < 2) return groups[0] ?? group(u, match, expr("0", T.int));
    return expr(`[${groups.map(({ code }) => code).join(", ")}]`, tupleOf(...groups.map(({ type }) => type)));
  }],
  groups: ["", (u, match) => method(match, "slice", ["1"], listOf(groupType(u)))],
  groupdict: ["", (_, match) => member(match, "groups!", dictOf(T.str))],
  start: ["", (_, match) => member(match, "index", T.int)],
  end: ["", (_, match) => expr(`${member(match, "index", T.int).code} + ${match.code}[0].length`, T.int, BINDS.sum)],
};

/** A program has run to its end by the time that the translation goes on. */
const PROCESS_METHODS: Methods = {
  wait: ["", (_, process) => member(process, "code", T.int)],
  communicate: ["*", (u, process, { rest }) => {
    if (rest.length > 0) refuse("writing to a program that is running");
    const output = process.type.kind === "process" ? T.bytes : T.str;
    return u.call("outputsOf", [process], tupleOf(output, output));
  }],
};

const written = (file: Expr, text: Expr) =>
  effect(`Deno.writeTextFileSync(${file.code}, ${text.code}, { append: true });`);

const WRITER_METHODS: Methods = {
  write: ["text", (u, file, { text }) => written(file, u.text(text))],
  flush: ["", () => effect("")],
  writelines: ["lines", (u, file, { lines }) => written(file, method(u.texts(lines), "join", ['""'], T.str))],
  close: ["", (_, file) => effect(file.code.includes("(") ? `${file.code};` : "")],
};

/** The tables for a type, with the owner as they need it. */
function tablesFor(u: Unit, owner: Expr, name: string): [Methods[], Expr] {
  const { type } = owner;
  if (isVague(type)) {
    // Where only one type has a method of this name, the value must be of that type.
    if (Object.hasOwn(TEXT_METHODS, name) && name !== "count") return [[TEXT_METHODS], { ...owner, type: T.str }];
    if (/^(get|keys|values|items|setdefault)$/.test(name)) return [[DICT_METHODS], { ...owner, type: dictOf(type) }];
    if (/^(append|extend|insert)$/.test(name)) {
      return [[COLLECTION_METHODS, LIST_METHODS], { ...owner, type: listOf(type) }];
    }
    return [[MATCH_METHODS], owner];
  }
  if (type.kind === "path") return [[PATH_METHODS], owner];
  if (isText(type) || type.kind === "scalar") return [[TEXT_METHODS], u.text(owner)];
  if (is(type, "reader", "bytesReader")) {
    return [[TEXT_METHODS], { ...owner, type: type.kind === "reader" ? T.str : T.bytes }];
  }
  const tables: Partial<Record<Type["kind"], Methods[]>> = {
    list: [COLLECTION_METHODS, LIST_METHODS],
    set: [COLLECTION_METHODS],
    dict: [DICT_METHODS],
    regex: [REGEX_METHODS],
    match: [MATCH_METHODS],
    process: [PROCESS_METHODS],
    textProcess: [PROCESS_METHODS],
    writer: [WRITER_METHODS],
    input: [{ flush: ["", () => effect("")], close: ["", () => effect("")] }],
  };
  return [tables[type.kind] ?? [], owner];
}

/** `readline`, of a program's pipe or of a file that nothing else reads. */
function nextLine(u: Unit, given: Expr, { func }: Of<"Call">): Expr {
  const { value: stream } = func as Of<"Attribute">;
  if (stream.nodeType === "Attribute" && is(u.expr(stream.value).type, "process", "textProcess")) {
    return u.call("takeLine", [u.present(stream.value), JSON.stringify(stream.attr)], given.type);
  }
  const nodes = u.source.python.nodes;
  const reads = nodes.filter((node) =>
    node.nodeType === "Name" && node.ctx.nodeType === "Load" && node.id === dottedName(stream)
  );
  const isInLoop = nodes.some((node) => /^(For|While)$/.test(node.nodeType) && descendants(node).includes(func));
  if (given.type.kind !== "reader" || reads.length > 1 || isInLoop) refuse("reading a file line by line with readline");
  return infix(
    method(u.call("linesWithEnds", [given], T.str), "at", ["0"], T.str),
    "??",
    stringLiteral(""),
    T.str,
    BINDS.nullish,
  );
}

export function methodCall(u: Unit, given: Expr, name: string, call: Of<"Call">): Expr {
  if (name === "readline" && call.args.length === 0) return nextLine(u, given, call);
  const [tables, owner] = tablesFor(u, given, name);
  const table = tables.find((table) => Object.hasOwn(table, name));
  if (!table) return refuse(`the method "${name}"${isVague(owner.type) ? "" : ` of a ${owner.type.kind}`}`);
  const result = applyTo(call, name, table[name][0], (args) => table[name][1](u, owner, args));
  if (result.type.kind === "effect" || name === "pop") changeable(owner);
  return result;
}
