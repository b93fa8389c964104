// lit's `config` object. The attributes that lit itself reads become fields, and all others the project's `values`.

import { changesItemsOf, dottedName, elementsOf, type ExprNode, isNone, type Of, stringOf } from "../python.ts";
import { effect, entry, type Expr, expr, member, refuse, stringLiteral, UNDEFINED } from "../translate/code.ts";
import { newSet } from "../translate/expressions.ts";
import {
  dictOf,
  is,
  isPrimitive,
  isSameType,
  isSequence,
  isVague,
  itemOf,
  listOf,
  optional,
  setOf,
  T,
  type Type,
  union,
} from "../translate/types.ts";
import type { Unit } from "../translate/unit.ts";
import { formatAssignment, mentions } from "./lit.ts";
import { isGiven } from "./signatures.ts";
import { substitutionList } from "./substitutions.ts";

export const FIELDS: Readonly<Record<string, readonly [field: string, type: Type]>> = {
  name: ["name", T.str],
  test_source_root: ["sourceRoot", optional(T.str)],
  test_exec_root: ["execRoot", optional(T.str)],
  suffixes: ["suffixes", listOf(T.str)],
  excludes: ["excludes", listOf(T.str)],
  available_features: ["features", setOf(T.str)],
  limit_to_features: ["limitToFeatures", listOf(T.str)],
  substitutions: ["substitutions", listOf(T.substitution)],
  environment: ["environment", dictOf(T.str)],
  unsupported: ["unsupported", T.bool],
  pipefail: ["pipefail", T.bool],
  standalone_tests: ["standaloneTests", T.bool],
  test_retry_attempts: ["retries", T.int],
  recursiveExpansionLimit: ["recursiveExpansionLimit", T.int],
  parallelism_group: ["parallelismGroup", T.str],
};

/** lit reads these from the suite's own config alone. */
export const ROOT_FIELDS: readonly string[] = ["name", "test_source_root", "test_exec_root"];

/** lit gives a local config a copy of the settings above, with no link back. So there is only ever one config at hand. */
export const CONFIG: Expr = expr("config", T.config);

export function configAttribute(u: Unit, attribute: string): Expr {
  if (attribute === "root" || attribute === "parent") return attribute === "root" ? CONFIG : UNDEFINED;
  if (attribute === "test_format" || attribute.startsWith("__")) refuse(`reading config.${attribute}`);
  if (!Object.hasOwn(FIELDS, attribute)) {
    const type = valueType(u, attribute);
    const widen = (wider: Type) => u.project.types.add(`value ${attribute}`, wider);
    u.values.read.add(attribute);
    return { ...entry(u.local("values"), stringLiteral(attribute), type), widen };
  }
  const [field, type] = FIELDS[attribute];
  const value = member(CONFIG, field, type);
  if (attribute === "parallelism_group") return expr(`String(${value.code})`, type);
  return { ...value, type: u.narrowed.get(value.code) ?? type };
}

function isOfLit(attribute: string): boolean {
  return Object.hasOwn(FIELDS, attribute) || ["test_format", "root", "parent"].includes(attribute);
}

export function valueType(u: Pick<Unit, "project">, name: string): Type {
  return u.project.setValues.has(name) ? u.project.types.get(`value ${name}`) : T.unknown;
}

/** The strings of a file, any of which may end up as the name of an attribute. */
function stringsIn(u: Unit): Set<string> {
  return new Set(u.source.python.nodes.flatMap((node) => stringOf(node as ExprNode) ?? []));
}

/** What a name that is not known now is looked up in: the values, and those of lit's attributes that the file spells out. */
function allAttributes(u: Unit): Expr {
  const fields = [...stringsIn(u)].filter((name) => Object.hasOwn(FIELDS, name))
    .map((name) => `${name}: ${configAttribute(u, name).code}`);
  return fields.length > 0
    ? expr(`{ ...${u.local("values").code}, ${fields.join(", ")} }`, T.unknown)
    : u.local("values");
}

function valueNamedBy(u: Unit, name: ExprNode): [values: Expr, name: Expr] {
  const known = stringOf(name);
  if (known !== undefined) u.values.read.add(known);
  return known === undefined ? [u.loose(allAttributes(u)), u.text(name)] : [u.local("values"), stringLiteral(known)];
}

/** `getattr(config, name, fallback)` */
export function getAttribute(u: Unit, name: ExprNode, fallback?: ExprNode): Expr {
  const known = stringOf(name);
  if (known !== undefined && (!fallback || isOfLit(known))) {
    return configAttribute(u, known);
  }
  const [values, key] = valueNamedBy(u, name);
  if (!fallback) return entry(values, key, T.unknown);
  const otherwise = u.expr(fallback);
  const type = known === undefined ? T.unknown : union(valueType(u, known), otherwise.type);
  const value = u.call("valueOr", [values, key, isNone(fallback) ? undefined : otherwise], type);
  const isAny = known === undefined || isVague(valueType(u, known));
  return type.kind === "unknown" && !isAny ? u.loose(value) : value;
}

/** `hasattr(config, name)` */
export function hasAttribute(u: Unit, name: ExprNode): Expr {
  if (isOfLit(stringOf(name) ?? "")) return expr("true", T.bool);
  const values = stringOf(name) === undefined ? allAttributes(u) : u.local("values");
  return expr(`Object.hasOwn(${values.code}, ${u.text(name).code})`, T.bool);
}

/** `setattr(config, name, value)` */
export function setNamedAttribute(u: Unit, name: ExprNode, node: ExprNode): Expr {
  const known = stringOf(name);
  if (known !== undefined) return setAttribute(u, known, node);
  const candidates = [...stringsIn(u)];
  if (candidates.some(isOfLit)) refuse("setattr with a name that may be that of one of lit's settings");
  const value = u.expr(node);
  for (const attribute of candidates) u.project.types.add(`value ${attribute}`, value.type);
  return effect(`${entry(u.loose(u.local("values")), u.text(name), value.type).code} = ${value.code};`);
}

/** `config.attribute = value` */
export function setAttribute(u: Unit, attribute: string, node: ExprNode): Expr {
  if (attribute === "root" || attribute === "parent") refuse(`setting config.${attribute}`);
  if (attribute === "test_format") return formatAssignment(u, node);
  if (!Object.hasOwn(FIELDS, attribute)) {
    const value = filledValue(u, attribute, node) ?? u.expr(node);
    u.values.set.add(attribute);
    u.project.types.add(`value ${attribute}`, value.type);
    if (u.source.role === "site" && !u.source.isTemplate) u.project.types.add(`built ${attribute}`, value.type);
    return effect(`${entry(u.local("values"), stringLiteral(attribute), value.type).code} = ${value.code};`);
  }
  const [field] = FIELDS[attribute];
  if (u.source.role === "local" && ROOT_FIELDS.includes(attribute)) {
    const places = u.source.python.nodes.filter((part) => dottedName(part as ExprNode) === `config.${attribute}`);
    if (places.length > 1) refuse(`config.${attribute} as a variable of a local config`);
    return effect(`// Setting ${attribute} had no effect here: it counts only in a suite's root config.`);
  }
  const value = fieldValue(u, attribute, node);
  // Under lit, the field and the variable are one list from here on.
  const isCopy = node.nodeType === "Name" && "item" in value.type &&
    value.code.replace(/!$| as .*/, "") !== u.nameOf(node.id);
  if (isCopy && u.source.python.nodes.some((part) => part.lineno > node.lineno && changesItemsOf(part, node.id))) {
    refuse(`config.${attribute} as another name for ${node.id}, which changes later`);
  }
  if (FIELDS[attribute][1].optional) u.narrowed.set(`config.${field}`, value.type);
  return effect(`config.${field} = ${value.code};`);
}

/** An unquoted `@VARIABLE@` for a value that is a list, as today's build shows, or a loop over it. */
function filledValue(u: Unit, attribute: string, node: ExprNode): Expr | undefined {
  const placeholder = u.source.python.placeholders.get(dottedName(node) ?? "");
  const built = u.project.types.get(`built ${attribute}`);
  if (!placeholder || (built.kind === "never" ? !u.project.loopedValues.has(attribute) : isPrimitive(built))) return;
  if (built.kind !== "never" && !(isSequence(built) && is(itemOf(built), "str", "never"))) {
    refuse("a placeholder that the build fills in with a dict, or with a list of anything but strings");
  }
  return u.call("buildList", [`String.raw\`${placeholder}\``], listOf(T.str));
}

/** A value in the form that a field of dlit's needs. */
export function fieldValue(u: Unit, attribute: string, node: ExprNode): Expr {
  const [, type] = FIELDS[attribute];
  // GoogleTest's programs are the only tests of such a suite.
  if (attribute === "suffixes" && mentions(u, "GoogleTest")) return expr("[]", type);
  if (attribute === "substitutions") return substitutionList(u, node);
  switch (type.kind) {
    case "bool":
      return u.bool(node);
    case "int":
      return isGiven(node) ? u.number(node) : expr("0", type);
    case "list":
      return u.texts(withoutSet(node));
    case "set":
      if (/^(new Set\(\)|\[\])$/.test(u.expr(node).code)) return expr("new Set()", type);
      return node.nodeType === "Name" && isSameType(u.expr(node).type, type)
        ? u.expr(node)
        : newSet(u.texts(withoutSet(node)));
    case "dict": {
      const value = u.present(node);
      const isText = value.type.kind === "dict" && value.type.item.kind === "str" && !value.type.item.optional;
      return isText ? value : u.loose(value);
    }
    default:
      if (type.optional) return rootFolder(u, attribute, node);
      return isGiven(node) ? u.text(node) : stringLiteral("");
  }
}

/** The list in `set([…])` or `{…}`. */
export function withoutSet(node: ExprNode): ExprNode {
  if (node.nodeType === "Set") return { ...node, nodeType: "List", ctx: { nodeType: "Load" } } as Of<"List">;
  const isWrapped = node.nodeType === "Call" && /^(set|frozenset|list)$/.test(dottedName(node.func) ?? "");
  return isWrapped && elementsOf(node.args[0]) ? node.args[0] : node;
}

/** lit starts a relative root at the current folder, and dlit at the config's. */
function rootFolder(u: Unit, attribute: string, node: ExprNode): Expr {
  const value = u.expr(node);
  if (value.type.kind === "none") return value;
  const isAbsolute =
    /^(joinPath\(|folderOf\(|parentOf\(|plainPath\(|`\$\{)*(dir\b|values\.|config\.|absolutePath|realPath|(String\.raw)?["`][/@])/;
  if (value.type.optional || isAbsolute.test(value.code)) return value.type.optional ? value : u.text(value);
  const isReadBack = u.source.python.nodes.some((part) =>
    part.nodeType === "Attribute" && part.attr === attribute && part.ctx.nodeType === "Load"
  );
  const runsToItsEnd = !["load_config", "SystemExit", "exit"].some((name) => mentions(u, name));
  if (!isReadBack || !runsToItsEnd) return u.call("absolutePath", [u.text(value)], T.str);
  // The rest of the config must see the path as it was given.
  const field = member(CONFIG, FIELDS[attribute][0], T.str);
  u.epilogue.add(`${field.code} &&= ${u.call("absolutePath", [field], T.str).code};`);
  return u.text(value);
}
