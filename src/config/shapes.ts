// Checks of the shape of what configs and plugins give, which no compiler has seen.

import { nearest } from "../text/nearest.ts";

/** Returns what is wrong with a value, as a sentence about `name`, or nothing if it is fine. */
export type Shape = (value: unknown, name: string) => string | undefined;

export function shape(expected: string, fits: (value: unknown) => boolean): Shape {
  return (value, name) => fits(value) ? undefined : `"${name}" must be ${expected}, found ${describe(value)}`;
}

export const text = shape("a string", (value) => typeof value === "string");
export const flag = shape("true or false", (value) => typeof value === "boolean");
export const callable = shape("a function", (value) => typeof value === "function");
export const count = shape("a whole number, 0 or more", (value) => Number.isInteger(value) && (value as number) >= 0);
export const anyObject = shape("an object", isRecord);

export function oneOf(...choices: string[]): Shape {
  return shape(`one of ${choices.map((choice) => `"${choice}"`).join(", ")}`, (v) => choices.includes(v as string));
}

/** A problem inside a list or an object is more exact than the general one, so it is the one reported. */
export function anyOf(expected: string, ...alternatives: Shape[]): Shape {
  return (value, name) => {
    const problems = alternatives.map((alternative) => alternative(value, name));
    if (problems.includes(undefined)) return;
    return problems.find((problem) => !problem!.startsWith(`"${name}" must be`)) ??
      shape(expected, () => false)(value, name);
  };
}

export function listOf(item: Shape): Shape {
  const list = shape("a list", Array.isArray);
  return (value, name) => list(value, name) ?? firstOf([...value as unknown[]], (v, i) => item(v, `${name}[${i}]`));
}

export function recordOf(item: Shape): Shape {
  return (value, name) =>
    anyObject(value, name) ?? firstOf(Object.entries(value as object), ([key, v]) => item(v, `${name}.${key}`));
}

/** An object with no fields but these. An `undefined` field counts as absent. */
export function objectOf(fields: Readonly<Record<string, Shape>>, required: readonly string[] = []): Shape {
  return (value, name) => {
    if (!isRecord(value)) return anyObject(value, name);
    const path = (key: string) => name ? `${name}.${key}` : key;
    return firstOf([...Object.keys(value), ...required], (key) => {
      if (!Object.hasOwn(fields, key)) {
        const names = Object.keys(fields);
        const bare = key.replaceAll("_", "").toLowerCase();
        const meant = nearest(bare, names) ?? names.find((field) => bare.includes(field.toLowerCase())) ??
          nearest(bare, names, Infinity);
        return `unknown field "${path(key)}"; did you mean "${meant}"?`;
      }
      return value[key] === undefined && !required.includes(key) ? undefined : fields[key](value[key], path(key));
    });
  };
}

export function isRecord(value: unknown): value is Record<string, unknown> {
  return Object.prototype.toString.call(value) === "[object Object]";
}

export function describe(value: unknown): string {
  if (typeof value === "function") return "a function";
  return Deno.inspect(value, { depth: 1, iterableLimit: 4, strAbbreviateSize: 60, breakLength: Infinity });
}

function firstOf<T>(items: T[], problemOf: (item: T, index: number) => string | undefined): string | undefined {
  for (const [index, item] of items.entries()) {
    const problem = problemOf(item, index);
    if (problem) return problem;
  }
}
