// Tools that RUN lines name by a bare word.

import { literal, type Shape, shapes, type Substitution } from "dlit";
import { toCommandText } from "../compile/words.ts";

/** A tool with more to say than its name. */
export interface Tool {
  /** The word in RUN lines, such as `opt` or `%lli`, and, without a `%`, the name of its feature. */
  name: string;
  /** The program's name, if it is not the tool's. */
  program?: string;
  /** Arguments that go after the program. */
  args?: readonly string[];
  /** Whether it may be missing. Its feature is then off. */
  optional?: boolean;
}

const { anyOf, flag, listOf, objectOf, shape, text } = shapes;
const word = shape("a name without blanks", (value) => typeof value === "string" && /^\S+$/.test(value));

export const TOOLS: Shape = listOf(
  anyOf(
    "a tool's name, or { name, … }",
    word,
    objectOf({ name: word, program: text, args: listOf(text), optional: flag }, ["name"]),
  ),
);

/** dlit has its own of these, so a build need not. */
const BUILT_IN = ["FileCheck", "count", "not", "split-file"];

/** Beside a name, these make it part of a flag, a path, a variable or a longer name. The range covers protected text. */
const JOINING = String.raw`\w\-.+/\\\u0080-\uffff`;

export function wholeWord(name: string): RegExp {
  const escaped = name.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&");
  return new RegExp(`${name.startsWith("%") ? "" : `(?<![${JOINING}^<%$]|[%$]\\{)`}${escaped}(?![${JOINING}])`);
}

/** The feature and the substitution of each tool. It throws if one that is not optional is missing from `place`. */
export function findTools(
  tools: readonly Tool[],
  find: (program: string) => string | undefined,
  place: string,
): { features: Record<string, boolean>; substitutions: Substitution[] } {
  const features: Record<string, boolean> = {};
  const substitutions: Substitution[] = [];
  const missing: string[] = [];
  for (const { name, program = name.replace(/^%/, ""), args = [], optional } of tools) {
    const path = find(program) ?? (BUILT_IN.includes(program) ? program : undefined);
    features[name.replace(/^%/, "")] = path !== undefined;
    if (path) substitutions.push([wholeWord(name), `${literal(path)} ${toCommandText(args)}`.trimEnd()]);
    else if (!optional) missing.push(`"${program}"`);
  }
  if (missing.length) {
    const it = missing.length === 1 ? "it" : "them";
    throw new Error(
      `cannot find ${
        missing.join(", ")
      } ${place}; build ${it}, or list ${it} in "optionalTools" to make ${it} a feature`,
    );
  }
  return { features, substitutions };
}
