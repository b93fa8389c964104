// Checks for a plugin's options. Configs are written without types, so a plugin gets whatever the user typed.

import {
  anyOf,
  callable,
  flag,
  isRecord,
  listOf,
  objectOf,
  oneOf,
  recordOf,
  type Shape,
  shape,
  text,
} from "./shapes.ts";

/** The pieces from which {@link checkOptions} is told what each option may hold. */
export interface Shapes {
  /** A string. */
  readonly text: Shape;
  /** `true` or `false`. */
  readonly flag: Shape;
  /** A function. */
  readonly callable: Shape;
  /** One of these strings. */
  oneOf(...choices: string[]): Shape;
  /** An array of such items. */
  listOf(item: Shape): Shape;
  /** An object with any keys and such values. */
  recordOf(item: Shape): Shape;
  /** An object with no fields but these. */
  objectOf(fields: Readonly<Record<string, Shape>>, required?: readonly string[]): Shape;
  /** Whichever alternative fits. `expected` describes them all, to finish "it must be …". */
  anyOf(expected: string, ...alternatives: Shape[]): Shape;
  /** Whatever `fits` accepts. */
  shape(expected: string, fits: (value: unknown) => boolean): Shape;
}

/** What an option may hold. */
export const shapes: Shapes = { text, flag, callable, oneOf, listOf, recordOf, objectOf, anyOf, shape };

/**
 * Throws unless `options` has only these fields, each of its shape. Called in a plugin's factory, it gives the user the
 * config's line and the nearest valid name.
 *
 * ```ts
 * import { checkOptions, shapes } from "dlit";
 *
 * checkOptions("json", { strict: true }, { strict: shapes.flag, skip: shapes.listOf(shapes.text) });
 * ```
 */
export function checkOptions(plugin: string, options: unknown, fields: Readonly<Record<string, Shape>>): void {
  const problem = objectOf(fields)(options, isRecord(options) ? "" : "options");
  if (problem) throw new TypeError(`${plugin}(): ${problem.replace(/^unknown field/, "unknown option")}`);
}
