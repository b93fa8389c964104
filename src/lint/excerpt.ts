// A file with a hundred RUN lines goes through FileCheck's scanner a hundred times. The lines of one prefix mostly stand
// together, so each call is given only the stretch of the file in which its prefixes occur at all.

import type { CheckCall } from "./calls.ts";
import type { TextFile } from "./text_file.ts";

/** Whole lines of a file, and the offset at which they start. */
export interface Excerpt {
  readonly offset: number;
  readonly text: string;
}

/** A shorter text than this is not worth cutting. */
const MIN_CUT = 2000;

const known = new WeakMap<CheckCall, Excerpt>();

/** Text in which FileCheck finds the same directives as in all that the call reads. */
export function excerptFor(file: TextFile, call: CheckCall): Excerpt {
  if (!known.has(call)) known.set(call, cut(file, call));
  return known.get(call)!;
}

function cut(file: TextFile, { part, prefixes, options }: CheckCall): Excerpt {
  const whole = { offset: part?.offset ?? 0, text: part?.text ?? file.text };
  const { text } = whole;
  // With extensions, a regex can stand for a prefix.
  if (text.length < MIN_CUT || options.extensions) return whole;
  let first = Infinity;
  let last = -1;
  for (const prefix of prefixes) {
    for (let at = text.indexOf(prefix); at >= 0 && at < text.length; at = text.indexOf(prefix, at + 1)) {
      first = Math.min(first, at);
      last = Math.max(last, at);
      // The calls that read the whole file share the work of preparing it.
      if (last - first > text.length / 2) return whole;
    }
  }
  if (last < 0) return whole;
  const start = text.lastIndexOf("\n", first) + 1;
  const end = text.indexOf("\n", last) + 1 || text.length;
  return { offset: whole.offset + start, text: text.slice(start, end) };
}
