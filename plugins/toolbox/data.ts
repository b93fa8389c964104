// Questions about lists, sets and records, and about values whose type is not known until the config runs.

import { type AnyValues, pythonRegExp } from "dlit";
import { Failure } from "./failures.ts";

/** A value of a type that only the running config knows. */
export type Anything = AnyValues[string];

/** What a build may fill in for an unquoted `@VARIABLE@`. */
export type Scalar = string | number | boolean | undefined;

/** The item under a key or at an index, where a negative one counts from the end. It throws if there is none. */
export function need<Item>(from: readonly Item[], index: number): Item;
/** The value under a key. It throws if there is none. */
export function need<Item>(from: Readonly<Record<string, Item>>, key: string): Item;
export function need(from: Anything, key: string | number): unknown {
  if (typeof from === "string" || Array.isArray(from)) {
    const index = Number(key);
    if (index >= -from.length && index < from.length) return from.at(index);
    throw new Failure("missing item", `there is no item ${key} in ${JSON.stringify(from)}`);
  }
  if (Object.hasOwn(from, key)) return from[key];
  throw new Failure("missing key", `"${key}" is not set`, String(key));
}

/** One of the project's `values`, or `fallback` if it is not set. */
export function valueOr<Values extends object, Name extends keyof Values, Fallback = undefined>(
  values: Values,
  name: Name,
  fallback?: Fallback,
): Values[Name] | Fallback {
  return Object.hasOwn(values, name) ? values[name] : fallback as Fallback;
}

/** Takes a key out of a record, and gives its value. If it is not set, this gives the fallback, or throws without one. */
export function takeOut<Item, Fallback = never>(
  from: Record<string, Item>,
  key: string,
  ...fallback: [Fallback?]
): Item | Fallback {
  if (fallback.length > 0 && !Object.hasOwn(from, key)) return fallback[0] as Fallback;
  const value = need(from, key);
  delete from[key];
  return value;
}

/** Where the first item is that is {@link equal} to `item`. It throws if there is none. */
export function indexOfItem<Item>(list: readonly Item[], item: Item): number {
  const index = list.findIndex((own) => equal(own, item));
  if (index < 0) throw new Failure("bad value", `${JSON.stringify(item)} is not in the list`);
  return index;
}

/** Takes the first item that is {@link equal} to `item` out of a list. It throws if there is none. */
export function removeItem<Item>(list: Item[], item: Item): void {
  list.splice(indexOfItem(list, item), 1);
}

/** The list itself, for taking it apart. It throws unless the list has this many items. */
export function exactly<Item>(list: Item[], count: number): Item[] {
  if (list.length !== count) throw new Failure("bad value", `expected ${count} items, found ${JSON.stringify(list)}`);
  return list;
}

/** The value if it is {@link truthy}, and otherwise nothing. */
export function unlessEmpty<Value>(value: Value): Value | undefined {
  return truthy(value) ? value : undefined;
}

/** Like `Boolean`, but an empty list, set or record is false. */
export function truthy(value: unknown): boolean {
  return isCollection(value) ? itemsOf(value).length > 0 : Boolean(value);
}

/** The items of a list or a set, the characters of a string, or the keys of a record. */
export function itemsOf(value: unknown): Anything[] {
  return Symbol.iterator in Object(value) ? [...value as Iterable<unknown>] : Object.keys(value as object);
}

/** Whether `item` is a part of a string, an item of a list or a set, or a key of a record. */
export function contains(whole: unknown, item: unknown): boolean {
  if (whole instanceof RegExp) return whole.source.includes(item as string);
  return typeof whole === "string" ? whole.includes(item as string) : itemsOf(whole).some((own) => equal(own, item));
}

/** Compares by content. `true` equals 1, `null` equals `undefined`, and a RegExp equals the text of its pattern. */
export function equal(a: unknown, b: unknown): boolean {
  if ((a ?? undefined) === (b ?? undefined)) return true;
  if (a instanceof RegExp) return a.source === sourceOf(b);
  if (b instanceof RegExp) return equal(b, a);
  if (isNumeric(a) && isNumeric(b)) return Number(a) === Number(b);
  if (!isCollection(a) || !isCollection(b) || a.constructor !== b.constructor) return false;
  if (a instanceof Set) return a.symmetricDifference(b as Set<unknown>).size === 0;
  const keys = Object.keys(a);
  return keys.length === Object.keys(b).length && keys.every((key) => key in b && equal(a[key], b[key]));
}

function sourceOf(pattern: unknown): string | undefined {
  if (typeof pattern !== "string") return pattern instanceof RegExp ? pattern.source : undefined;
  try {
    return pythonRegExp(pattern).source;
  } catch {
    return undefined;
  }
}

/** Orders two numbers, two strings, or two lists item by item, such as versions. It is negative if `a` comes first. */
export function compare(a: Anything, b: Anything): number {
  if (Array.isArray(a) && Array.isArray(b)) {
    const index = a.findIndex((item, index) => index < b.length && !equal(item, b[index]));
    return index < 0 ? a.length - b.length : compare(a[index], b[index]);
  }
  if (isNumeric(a) && isNumeric(b) || typeof a === "string" && typeof b === "string") return a < b ? -1 : a > b ? 1 : 0;
  throw new Failure("other", `cannot order ${JSON.stringify(a)} and ${JSON.stringify(b)}`);
}

/** Adds two numbers, or joins two strings or two lists. */
export function plus(a: Anything, b: Anything): Anything {
  return Array.isArray(a) ? a.concat(b) : a + b;
}

/** The remainder of a division. Unlike that of `%`, it has the sign of the divisor. */
export function modulo(dividend: number, divisor: number): number {
  return (dividend % divisor + divisor) % divisor;
}

/** The whole numbers from `start` up to but not including `end`. */
export function range(start: number, end: number, step: number = 1): number[] {
  return Array.from({ length: Math.max(0, Math.ceil((end - start) / step)) }, (_, index) => start + index * step);
}

/** Pairs the items of two lists, as far as the shorter goes. */
export function zip<A, B>(first: readonly A[], second: readonly B[]): [A, B][] {
  return first.slice(0, second.length).map((item, index) => [item, second[index]]);
}

function isNumeric(value: unknown): boolean {
  return typeof value === "number" || typeof value === "boolean";
}

function isCollection(value: unknown): value is AnyValues {
  return Array.isArray(value) || value instanceof Set || value instanceof Object && value.constructor === Object;
}
