// Expressions, by their kind of node.

import { CONFIG, configAttribute } from "../library/config.ts";
import { llvmPresence } from "../library/llvm.ts";
import { attributeOf, globalValue } from "../library/values.ts";
import { dottedName, type ExprNode, type Of, stringOf } from "../python.ts";
import { takesOneArgument, translateCall } from "./calls.ts";
import {
  BINDS,
  entry,
  type Expr,
  expr,
  infix,
  keyCode,
  member,
  method,
  refuse,
  stringLiteral,
  UNDEFINED,
  within,
} from "./code.ts";
import { callback, comprehension } from "./comprehensions.ts";
import { withFacts } from "./narrowing.ts";
import { binaryOperation, booleanOperation, comparison, unaryOperation } from "./operators.ts";
import { parametersOf } from "./scope.ts";
import { fString, textLiteral } from "./strings.ts";
import {
  dictOf,
  is,
  isNumber,
  isSameType,
  isSequence,
  isText,
  isVague,
  itemOf,
  listOf,
  optional,
  required,
  setOf,
  T,
  tupleOf,
  type Type,
  union,
  unionOf,
} from "./types.ts";
import type { Unit } from "./unit.ts";

export function translateExpression(u: Unit, node: ExprNode): Expr {
  switch (node.nodeType) {
    case "Constant":
      return constant(u, node);
    case "JoinedStr":
      return fString(u, node);
    case "Name":
      return name(u, node);
    case "Attribute": {
      if (dottedName(node) === "config.test_format.execute_external") {
        return infix(expr("config.shell", T.str), "!==", stringLiteral("lit"), T.bool, BINDS.equality);
      }
      const global = u.globalName(node);
      const value = global === undefined ? undefined : globalValue(u, global);
      if (value) return value;
      if (global === "llvm_config") return llvmPresence(u);
      if (takesOneArgument(global)) return expr(callback(u, node, [T.unknown]).code, T.function, BINDS.arrow);
      const owner = u.present(ownerOf(u, node));
      return owner.type.kind === "config" ? configAttribute(u, node.attr) : attributeOf(u, owner, node.attr);
    }
    case "Subscript":
      return subscript(u, node);
    case "Call":
      return translateCall(u, node);
    case "BinOp":
      return binaryOperation(u, node);
    case "UnaryOp":
      return unaryOperation(u, node);
    case "BoolOp":
      return booleanOperation(u, node);
    case "Compare":
      return comparison(u, node);
    case "IfExp": {
      const test = u.test(node.test);
      const yes = withFacts(u, node.test, true, () => u.expr(node.body));
      const no = withFacts(u, node.test, false, () => u.expr(node.orelse));
      if (yes.code === "true" && no.code === "false") return u.bool(test);
      const value = u.choice(test, yes, no, union(yes.type, no.type));
      return value.type.kind === "unknown" ? u.loose(value) : value;
    }
    case "List":
    case "Tuple":
      return listLiteral(u, node, (item) => u.expr(item));
    case "Set": {
      const items = listLiteral(u, node, (item) => u.expr(item));
      return newSet(items);
    }
    case "Dict":
      return dictLiteral(u, node);
    case "ListComp":
    case "GeneratorExp":
      return comprehension(u, node.generators, () => u.expr(node.elt));
    case "SetComp":
      return newSet(comprehension(u, node.generators, () => u.expr(node.elt)));
    case "DictComp": {
      const pairs = comprehension(u, node.generators, () => {
        const [key, value] = [u.text(node.key), u.expr(node.value)];
        return expr(`[${key.code}, ${value.code}]`, tupleOf(T.str, value.type));
      });
      return dictFrom(pairs);
    }
    case "Lambda":
      return expr(callback(u, node, []).code, T.function, BINDS.arrow);
    case "NamedExpr": {
      const value = u.expr(node.value);
      const { id } = node.target as Of<"Name">;
      if (!u.scope.find(id)) refuse('the operator ":=" in a lambda');
      u.widen(id, value.type);
      u.narrowed.delete(id);
      return expr(`(${u.nameOf(id)} = ${value.code})`, value.type);
    }
    default:
      return refuse(`a ${node.nodeType} expression`);
  }
}

/** What stands before the dot. If that is a module, the whole dotted name is what has no translation. */
export function ownerOf(u: Unit, node: Of<"Attribute">): Expr {
  const global = u.globalName(node);
  const prefixes = global?.split(".").map((_, index, parts) => parts.slice(0, index).join(".")) ?? [];
  if (
    global !== undefined && !u.source.python.placeholders.has(prefixes[1]) &&
    !prefixes.some((prefix) => globalValue(u, prefix))
  ) {
    refuse(global);
  }
  return u.expr(node.value);
}

export function newSet(items: Expr): Expr {
  const item = itemOf(items.type);
  // A set of JavaScript's tells two equal lists apart.
  if (isSequence(item)) refuse("a set of tuples");
  return expr(items.code === "[]" ? "new Set()" : `new Set(${items.code})`, setOf(item));
}

export function dictFrom(pairs: Expr): Expr {
  const pair = itemOf(pairs.type);
  return expr(`Object.fromEntries(${pairs.code})`, dictOf(pair.kind === "tuple" ? pair.items[1] : itemOf(pair)));
}

function constant(u: Unit, node: Of<"Constant">): Expr {
  const { value } = node;
  if (value === null) return UNDEFINED;
  if (typeof value === "string") return textLiteral(u, value, node.quote_style);
  if (typeof value === "boolean") return expr(String(value), T.bool);
  if (typeof value !== "number") return refuse("this kind of constant");
  const written = u.source.python.lines[node.lineno - 1].slice(node.col_offset, node.end_col_offset);
  return expr(String(value), Number.isInteger(value) && !/^[\d_]*[.e]/.test(written) ? T.int : T.float);
}

function name(u: Unit, node: Of<"Name">): Expr {
  const { id } = node;
  if (u.errorNames.has(id)) return expr("error", T.error);
  const scope = u.scope.find(id);
  if (!scope) {
    const placeholder = u.source.python.placeholders.get(id);
    if (placeholder) return filledIn(u, placeholder);
    if (u.globalName(node) === "llvm_config") return llvmPresence(u);
    // Such a slip lives on in a branch that nobody takes. The twin fails there just as Python does.
    if (u.isUndefined(id)) return u.call("notDefined", [stringLiteral(id)], T.unknown);
    return id === "config" ? CONFIG : globalValue(u, u.globalName(node)!) ?? refuse(u.globalName(node)!);
  }
  const definition = scope.functionNamed(id);
  if (definition) {
    if (u.project.types.get(`${scope.key} ${id} awaits`).kind !== "never") {
      refuse("running a program in a function that is passed as a value");
    }
    for (const parameter of parametersOf(definition)) u.project.types.add(`${scope.key} ${id} ${parameter}`, T.unknown);
    return expr(u.nameOf(id), T.function);
  }
  const declared = u.typeOf(id);
  if (isSameType(declared, T.config)) return CONFIG;
  if (isVague(declared)) u.looseReads++;
  const widen = (type: Type) => {
    // The calls tell what a parameter is first, so that pairs on their way into `config.substitutions` are converted.
    if (declared.kind === "never" && scope.parameters.includes(id)) return;
    u.widen(id, type, scope);
    if (isVague(declared)) u.narrowed.delete(id);
  };
  return {
    ...expr(u.nameOf(id), u.narrowed.get(id) ?? declared),
    constant: scope.constants.get(id),
    hasMatched: u.narrowed.has(id),
    widen,
  };
}

/** An unquoted `@VARIABLE@`. A template may define CMake's words for truth as variables, for the build to fill in. */
function filledIn(u: Unit, placeholder: string): Expr {
  const words = [...u.scope.names].filter((name) => /^(ON|OFF|TRUE|FALSE|YES|NO)$/.test(name));
  return u.call(
    "buildValue",
    [`\`${placeholder}\``, words.length > 0 ? `{ ${words.join(", ")} }` : undefined],
    T.scalar,
  );
}

/** A list, a tuple or a set as an array. Its comments stay beside their items. */
export function listLiteral(u: Unit, node: Of<"List" | "Tuple" | "Set">, translate: (item: ExprNode) => Expr): Expr {
  const placeholder = node.elts.length === 1 && u.source.python.placeholders.get(dottedName(node.elts[0]) ?? "");
  if (placeholder) return u.call("buildList", [`String.raw\`[${placeholder}]\``], listOf(T.str));
  const items = node.elts.map((item) => {
    if (item.nodeType !== "Starred") return translate(item);
    const more = u.iterable(item.value);
    return expr(`...${more.code}`, itemOf(more.type));
  });
  const types = items.map(({ type }) => type);
  const isTuple = node.nodeType === "Tuple" && items.length > 0 &&
    node.elts.every(({ nodeType }) => nodeType !== "Starred");
  const code = withComments(u, node, node.elts.map((item) => [item, item]), items.map(({ code }) => code));
  return { ...expr(`[${code}]`, isTuple ? tupleOf(...types) : listOf(unionOf(types))), isListLiteral: true };
}

/** Joins the items of a literal. Each spans from one node to another. */
function withComments(u: Unit, whole: ExprNode, spans: readonly ExprNode[][], items: readonly string[]): string {
  const ends = [whole.lineno, ...spans.map(([, last]) => last.end_lineno ?? last.lineno)];
  const starts = [...spans.map(([first]) => first.lineno), whole.end_lineno ?? whole.lineno];
  const gaps = starts.map((start, index) => u.comments.peek(ends[index], start));
  const isTable = spans.length > 1 &&
    spans.every(([first], index) => index === 0 || first.lineno > spans[index - 1][1].lineno);
  if (!isTable && gaps.every((gap) => gap === "")) return items.join(", ");
  return gaps[0] + "\n" +
    items.map((item, index) => `${item},${gaps[index + 1] || "\n"}`).join("").replace(/\n\n+/g, "\n");
}

function dictLiteral(u: Unit, node: Of<"Dict">): Expr {
  const types: Type[] = [];
  const entries = node.values.map((valueNode, index) => {
    const [key, value] = [node.keys[index], u.expr(valueNode)];
    types.push(key ? value.type : value.type.kind === "dict" ? value.type.item : T.unknown);
    if (!key) return `...${value.code}`;
    const text = u.text(key);
    if (/^\d+$/.test(text.constant ?? "") && node.keys.length > 1) {
      refuse("a dict with digits for keys, whose order would change");
    }
    return `${keyCode(text)}: ${value.code}`;
  });
  const spans = node.values.map((value, index) => [node.keys[index] ?? value, value]);
  return { ...expr(`{ ${withComments(u, node, spans, entries)} }`, dictOf(unionOf(types))), isDictLiteral: true };
}

/** A dict at a place where TypeScript must let it have any key. */
export function asRecord(u: Unit, dict: Expr): Expr {
  return dict.isDictLiteral ? expr(`${dict.code} as ${u.annotation(dict.type)}`, dict.type, BINDS.relation) : dict;
}

function subscript(u: Unit, node: Of<"Subscript">): Expr {
  const { slice } = node;
  if (node.value.nodeType === "Call" && u.globalName(node.value.func) === "sys.exc_info" && Object(slice).value === 1) {
    return expr(u.caught ?? refuse("sys.exc_info outside a handler"), T.error);
  }
  const owner = u.present(node.value);
  const { type } = owner;
  if (slice.nodeType === "Slice") return sliced(u, owner, slice);
  const key = u.present(slice);
  if (type.kind === "match") return group(u, owner, key);
  const widenTo = (wrap: (item: Type) => Type) => (item: Type) => owner.widen?.(wrap(item));
  if (type.kind === "dict") {
    const isAlwaysSet = key.constant === "PATH" && /\.(environment|env)$/.test(owner.code);
    const value = isAlwaysSet
      ? entry(owner, key, type.item)
      : u.call("need", [asRecord(u, owner), u.text(key)], type.item);
    return { ...value, widen: widenTo(dictOf) };
  }
  if (isVague(type)) return u.loose(u.call("need", [owner, key], type));
  if (!isSequence(type) && type.kind !== "str") refuse(`an item of a ${type.kind}`);

  const index = /^-?\d+$/.test(key.code) ? Number(key.code) : undefined;
  const item = type.kind === "tuple" && index !== undefined ? type.items.at(index) ?? T.unknown : itemOf(type);
  const at = type.kind === "tuple" && index !== undefined && index < 0 ? index + type.items.length : index;
  const isPlain = at !== undefined && at >= 0 &&
    (type.kind === "tuple" || !u.catches(node, "IndexError", "LookupError"));
  const value = isPlain
    ? expr(`${within(owner, BINDS.member)}[${at}]`, item)
    : u.call("need", [type.kind === "str" ? `[...${owner.code}]` : owner, u.number(key)], item);
  return type.kind === "substitution" ? u.loose(value) : { ...value, widen: widenTo(listOf) };
}

/** A group of a regex's match, by number or by name. */
export function group(u: Unit, match: Expr, key: Expr): Expr {
  return entry(
    isNumber(key.type) ? match : member(match, "groups!", T.unknown),
    key,
    key.code === "0" ? T.str : groupType(u),
  );
}

/** A group is None if it takes no part in the match, which needs a `?`, a `*` or a `|` beside it. */
export function groupType(u: Unit): Type {
  const mayBeSkipped = u.source.python.nodes.some((node) =>
    /\)(?:[?*|]|\{0?,)|\|\(/.test(stringOf(node as ExprNode) ?? "")
  );
  return mayBeSkipped ? optional(T.str) : T.str;
}

function sliced(u: Unit, owner: Expr, { lower, upper, step }: Of<"Slice">): Expr {
  const { type } = owner;
  if (!isText(type) && !isVague(type) && !is(type, "list", "tuple")) refuse(`a slice of a ${type.kind}`);
  const result = type.kind === "tuple" ? listOf(itemOf(type)) : required(type);
  if (step) {
    const isReversal = !lower && !upper && u.expr(step).code === "-1" && isSequence(type);
    return isReversal ? method(owner, "toReversed", [], result) : refuse("a slice with a step");
  }
  const bounds = upper ? [lower ? u.number(lower) : "0", u.number(upper)] : lower ? [u.number(lower)] : [];
  return method(owner, "slice", bounds, result);
}
