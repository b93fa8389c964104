// Answers questions about where directives are, for lint. The answers come from the scanner that checking uses.

import { BoundedCache } from "./bounded_cache.ts";
import { ExtensionSyntax } from "./extensions/syntax.ts";
import { Meter } from "./meter.ts";
import { checkPrefixesOf, commentPrefixesOf, type Options } from "./options.ts";
import { Scanner } from "./scanner.ts";
import { type Problem, Rejection, Source } from "./source.ts";

/** A stretch of one line that FileCheck takes for a directive. */
export interface Sighting {
  /** Where the directive's name starts. For a name that is refused, where FileCheck points. */
  readonly start: number;
  /** The end of the line. */
  readonly end: number;
  /** Set if FileCheck refuses the name, as it does `CHECK-DAG-NOT:`. */
  readonly refusal?: Problem;
}

/**
 * Every directive that FileCheck finds under these options. Unlike FileCheck, it goes on after one that it refuses.
 * The scanner looks only for ASCII, so this takes ordinary text, and its offsets are in that text.
 */
export function* sightings(text: string, options: Readonly<Options>): Generator<Sighting> {
  const scanner = newScanner(
    Source.of("", text),
    checkPrefixesOf(options),
    commentPrefixesOf(options),
    options.extensions,
  );
  for (;;) {
    try {
      const head = scanner.next();
      if (head === undefined) return;
      scanner.at = scanner.lineEnd(head.suffix.end);
      yield { start: head.start, end: scanner.at };
    } catch (error) {
      if (!(error instanceof Rejection)) throw error;
      const [refusal] = error.problems;
      scanner.at = scanner.lineEnd(refusal.start);
      yield { start: refusal.start, end: scanner.at, refusal };
    }
  }
}

const knownPrefixes = { plain: new BoundedCache<string>(20_000), extended: new BoundedCache<string>(20_000) };

/** The shortest prefix under which a name is a directive's: `CHECK-ARM` for `CHECK-ARM-NEXT`, and `A-NXET` for itself. */
export function prefixOf(name: string, extensions: boolean = false): string {
  if (!name.includes("-")) return name;
  const known = extensions ? knownPrefixes.extended : knownPrefixes.plain;
  return known.get(name) ?? known.set(name, shortestPrefix(name, extensions));
}

function shortestPrefix(name: string, extensions: boolean): string {
  const source = Source.of("", `${name}:\n`);
  for (let dash = name.indexOf("-", 1); dash > 0; dash = name.indexOf("-", dash + 1)) {
    const prefix = name.slice(0, dash);
    try {
      if (newScanner(source, [prefix], [], extensions).next()?.start === 0) return prefix;
    } catch (error) {
      if (!(error instanceof Rejection)) throw error;
    }
  }
  return name;
}

function newScanner(
  source: Source,
  prefixes: readonly string[],
  comments: readonly string[],
  extensions: boolean,
): Scanner {
  const meter = new Meter();
  return new Scanner(source, prefixes, comments, meter, extensions ? new ExtensionSyntax(prefixes, meter) : undefined);
}
