// What FileCheck reads of one file, under all the calls that give it that file.

import { countUpTo } from "../diagnostics/source_file.ts";
import { type Sighting, sightings } from "../filecheck/survey.ts";
import type { CheckCall } from "./calls.ts";
import { excerptFor } from "./excerpt.ts";
import type { TextFile } from "./text_file.ts";

/** The options in force at one place, from all the calls that read it. */
export interface InForce {
  readonly prefixes: ReadonlySet<string>;
  readonly commentPrefixes: ReadonlySet<string>;
  readonly extensions: boolean;
}

/** A call reads the whole file, or one split-file part of it. So the prefixes in force may differ from place to place. */
export class Reading {
  readonly #whole: InForce;
  readonly #parts: readonly { start: number; end: number; inForce: InForce }[];
  /** One for each line that some call takes for a directive, in order. */
  readonly #sightings: readonly Sighting[];
  readonly #ends: number[];
  #words?: ReadonlySet<string>;

  constructor(private readonly file: TextFile, readonly calls: readonly CheckCall[]) {
    this.#whole = inForceUnder(calls.filter(({ part }) => !part));
    const lengths = new Map(calls.flatMap(({ part }) => part ? [[part.offset, part.text.length]] : []));
    this.#parts = [...lengths].map(([start, length]) => ({
      start,
      end: start + length,
      inForce: inForceUnder(calls.filter(({ part }) => !part || part.offset === start)),
    }));
    this.#sightings = allSightings(file, calls);
    this.#ends = this.#sightings.map(({ end }) => end);
  }

  inForceAt(offset: number): InForce {
    if (this.#parts.length === 0) return this.#whole;
    return this.#parts.find(({ start, end }) => start <= offset && offset < end)?.inForce ?? this.#whole;
  }

  /** The directive that holds an offset in its name or its pattern, if there is one. */
  directiveAt(offset: number): Sighting | undefined {
    const next = this.#sightings[countUpTo(this.#ends, offset)];
    return next && next.start <= offset ? next : undefined;
  }

  /** Whether FileCheck reads a directive on this line. */
  readsLine(line: number): boolean {
    const next = this.#sightings[countUpTo(this.#ends, this.file.lineStart(line))];
    return next !== undefined && next.start < this.file.lineStart(line + 1);
  }

  /** The words of the patterns that are read. Text that has them too is likely to be of the same kind. */
  get words(): ReadonlySet<string> {
    this.#words ??= new Set(this.#sightings.flatMap(({ start, end }) => {
      const directive = this.file.text.slice(start, end);
      return wordsOf(directive.slice(directive.indexOf(":") + 1));
    }));
    return this.#words;
  }
}

export function wordsOf(pattern: string): string[] {
  return pattern.slice(0, 500).match(/[A-Za-z_]\w+/g) ?? [];
}

function inForceUnder(calls: readonly CheckCall[]): InForce {
  return {
    prefixes: new Set(calls.flatMap(({ prefixes }) => prefixes)),
    commentPrefixes: new Set(calls.flatMap(({ options }) => options.commentPrefixes)),
    extensions: calls.some(({ options }) => options.extensions),
  };
}

function allSightings(file: TextFile, calls: readonly CheckCall[]): Sighting[] {
  const alike = Map.groupBy(
    calls,
    ({ part, prefixes, options }) => `${part?.offset} ${prefixes} ${options.commentPrefixes} ${options.extensions}`,
  );
  const byLineEnd = new Map<number, Sighting>();
  for (const [call] of alike.values()) {
    const { prefixes, options } = call;
    if (prefixes.includes("") || options.commentPrefixes.includes("")) continue;
    const { offset: base, text } = excerptFor(file, call);
    for (const { start, end, refusal } of sightings(text, options)) {
      // A refusal points into the name, or after it.
      const nameStart = base + start - (refusal ? /[\w-]*$/.exec(file.margin(base + start))![0].length : 0);
      const known = byLineEnd.get(base + end);
      if (!known || nameStart < known.start || (known.refusal && !refusal)) {
        byLineEnd.set(base + end, { start: nameStart, end: base + end, refusal });
      }
    }
  }
  return [...byLineEnd.values()].sort((a, b) => a.end - b.end);
}
