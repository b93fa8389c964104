// The types that the translator infers. It needs them wherever one piece of Python has several meanings in JavaScript,
// such as `+`, `in` and the truth of a value, and for the annotations that let the result pass `deno check`.

/** The types without parts, each with its name in TypeScript. */
const SIMPLE = {
  /** No value has been seen yet, as for the items of `[]`. */
  never: "Anything",
  /** Values of several types, or of one that cannot be told. */
  unknown: "Anything",
  none: "undefined",
  str: "string",
  bytes: "string",
  /** A `pathlib.Path`. */
  path: "string",
  int: "number",
  float: "number",
  bool: "boolean",
  /** A string, a number, a boolean or None. Each is true in JavaScript just when it is in Python. */
  scalar: "Scalar",
  regex: "RegExp",
  match: "RegExpExecArray | null",
  /** A program that has run to its end. Its output is bytes, or for `textProcess` a string. */
  process: "ExecResult",
  textProcess: "ExecResult",
  /** A file or a pipe that is open for reading, as all of its contents. */
  reader: "string",
  bytesReader: "string",
  /** The standard input of a program, which has been sent by now. */
  input: "ExecResult",
  /** A file that is open for writing, as its path. */
  writer: "string",
  tool: "ToolSpec",
  toolOrName: "string | ToolSpec",
  substitution: "Substitution",
  config: "ConfigDraft",
  /** What `os.uname` gives. */
  machine: "Host",
  error: "Failure",
  function: "Anything",
  /** What a call gives that is translated only for its effect, such as `append`. */
  effect: "void",
} as const;

export type SimpleKind = keyof typeof SIMPLE;

export type Type =
  & { /** Whether the value may also be None. */ readonly optional?: boolean }
  & (
    | { readonly kind: SimpleKind }
    /** The keys of a dict are strings. */
    | { readonly kind: "list" | "set" | "dict" | "generator"; readonly item: Type }
    | { readonly kind: "tuple"; readonly items: readonly Type[] }
  );

export const T = Object.fromEntries(Object.keys(SIMPLE).map((kind) => [kind, { kind }])) as Record<SimpleKind, Type>;

export const listOf = (item: Type): Type => ({ kind: "list", item });
export const setOf = (item: Type): Type => ({ kind: "set", item });
export const dictOf = (item: Type): Type => ({ kind: "dict", item });
export const tupleOf = (...items: Type[]): Type => ({ kind: "tuple", items });
export const optional = (type: Type): Type => union(type, T.none);
export const required = ({ optional: _, ...type }: Type): Type => type;

export function is(type: Type, ...kinds: Type["kind"][]): boolean {
  return kinds.includes(type.kind);
}

export const isVague = (type: Type): boolean => is(type, "unknown", "never");
export const isText = (type: Type): boolean => is(type, "str", "bytes", "path");
export const isNumber = (type: Type): boolean => is(type, "int", "float");
export const isSequence = (type: Type): boolean => is(type, "list", "tuple", "substitution");
export const isPrimitive = (type: Type): boolean =>
  isText(type) || isNumber(type) || is(type, "bool", "scalar", "none");

/** The type of what iterating over a value gives. */
export function itemOf(type: Type): Type {
  if ("item" in type && type.kind !== "dict") return type.item;
  if (type.kind === "tuple") return unionOf(type.items);
  if (is(type, "dict", "str", "reader")) return T.str;
  return type.kind === "never" ? type : T.unknown;
}

export function unionOf(types: readonly Type[]): Type {
  return types.reduce(union, T.never);
}

/** The narrowest type that holds the values of both. */
export function union(a: Type, b: Type): Type {
  if (a.kind === "never" || b.kind === "never") return a.kind === "never" ? b : a;
  const joined = a.kind === "none" ? b : b.kind === "none" ? a : join(a, b);
  const mayBeNone = [a, b].some((type) => type.optional || type.kind === "none");
  return mayBeNone && !is(joined, "unknown", "none", "scalar") ? { ...joined, optional: true } : required(joined);
}

function join(a: Type, b: Type): Type {
  const both = (...kinds: Type["kind"][]) => is(a, ...kinds) && is(b, ...kinds);
  if (a.kind === "tuple" && b.kind === "tuple" && a.items.length === b.items.length) {
    return tupleOf(...a.items.map((item, index) => union(item, b.items[index])));
  }
  if (both("list", "tuple")) return listOf(union(itemOf(a), itemOf(b)));
  if ("item" in a && "item" in b && a.kind === b.kind) return { kind: a.kind, item: union(a.item, b.item) };
  if (a.kind === b.kind) return a;
  if (both("str", "bytes", "path")) return T.str;
  if (both("int", "float")) return T.float;
  if (both("str", "tool", "toolOrName")) return T.toolOrName;
  return isPrimitive(a) && isPrimitive(b) ? T.scalar : T.unknown;
}

export function isSameType(a: Type, b: Type): boolean {
  const text = (type: Type) => JSON.stringify(type, ["kind", "optional", "item", "items"]);
  return text(a) === text(b);
}

/** A type as TypeScript writes it. */
export function typeText(type: Type): string {
  if (type.optional) return `${typeText(required(type))} | undefined`;
  switch (type.kind) {
    case "list": {
      const item = typeText(type.item);
      return /^[^[<]*\||\| undefined$/.test(item) ? `(${item})[]` : `${item}[]`;
    }
    case "set":
      return `Set<${typeText(type.item)}>`;
    case "generator":
      return `Generator<${typeText(type.item)}>`;
    case "dict":
      return `Record<string, ${typeText(type.item)}>`;
    case "tuple":
      return `[${type.items.map(typeText).join(", ")}]`;
    default:
      return SIMPLE[type.kind];
  }
}

/**
 * The types of a project's variables, values and functions. A use may come before the assignment that decides its type,
 * so the whole project is translated again and again, each time with what the last round found, until nothing changes.
 */
export class TypeTable {
  #last = new Map<string, Type>();
  #current = new Map<string, Type>();

  get(key: string): Type {
    return union(this.#last.get(key) ?? T.never, this.#current.get(key) ?? T.never);
  }

  add(key: string, type: Type): void {
    this.#current.set(key, union(this.#current.get(key) ?? T.never, type));
  }

  /** Ends a round, and tells whether it found the same as the one before. */
  endRound(): boolean {
    const [last, current] = [this.#last, this.#current];
    this.#last = current;
    this.#current = new Map();
    return last.size === current.size &&
      [...current].every(([key, type]) => isSameType(type, last.get(key) ?? T.effect));
  }
}
