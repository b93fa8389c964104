// Which value of the output each variable of the old checks stands for. The lines that have been paired vote on it.

import type { Variable } from "../schemes/scheme.ts";
import type { Mention } from "./patterns.ts";

/** A mention in an old check. A name that is defined again later stands for a new `identity` from there on. */
export interface OldMention extends Mention {
  readonly identity: string;
  /** Whether it is the result of its instruction, or the name of its basic block. */
  readonly isResult: boolean;
}

/** An old mention, and the value that stands in its place on a line of output. */
export interface Sighting {
  readonly mention: OldMention;
  readonly value: Variable | undefined;
  /** Whether the old check can stay. One that is rewritten anyway has little to say. */
  readonly isFirm: boolean;
}

export interface Correspondence {
  /** By its `identity`, the value that an old variable stands for. */
  readonly values: ReadonlyMap<string, string>;
  /** The name that the old checks have for a value. */
  readonly names: ReadonlyMap<string, string>;
}

/** The line that gives a variable a result has the last word on what the variable stands for. */
const VOTES = { result: 1000, mention: 1, ownName: 0.5, weak: 0.1 };

/** `definitions` are those of the old checks, and `present` are all the values of the output's block. */
export function correspond(
  sightings: readonly Sighting[],
  definitions: readonly OldMention[],
  present: readonly Variable[],
): Correspondence {
  const votes = new Map<string, { identity: string; name: string; value: string; count: number }>();
  const vote = ({ identity, name }: OldMention, value: Variable | undefined, count: number) => {
    if (!value) return;
    const key = `${identity}\0${value.variable}`;
    const start = naturalName(value) === name ? VOTES.ownName : 0;
    if (!votes.has(key)) votes.set(key, { identity, name, value: value.variable, count: start });
    votes.get(key)!.count += count;
  };
  for (const { mention, value, isFirm } of sightings) {
    vote(mention, value, !isFirm ? VOTES.weak : mention.isResult ? VOTES.result : VOTES.mention);
  }
  // A value that has a name of its own is known by it even where no line has been paired.
  const named = new Map(present.filter(hasOwnName).map((value) => [naturalName(value), value]));
  for (const mention of definitions) vote(mention, named.get(mention.name), 0);

  const [values, names] = [new Map<string, string>(), new Map<string, string>()];
  for (const { identity, name, value, count } of [...votes.values()].sort((a, b) => b.count - a.count)) {
    if (values.has(identity) || count < VOTES.mention && names.has(value)) continue;
    values.set(identity, value);
    if (!names.has(value)) names.set(value, name);
  }
  return { values, names };
}

/** The name that a scheme's variable gets if nothing speaks against it. */
export function naturalName({ name, variable }: Variable): string {
  return name ??
    variable.replace(/[%"]/g, "").replace(/^\./, "DOT").replace(/\W/g, "_").replace(/^(?=\d|$)/, "V").toUpperCase();
}

/** Whether a value has a name, and not a number that shifts when another value comes before it. */
export function hasOwnName({ text = "" }: Variable): boolean {
  return /^%?(?!arg\d)[A-Za-z_.]/.test(text);
}
