// Habits from Perl's, Python's and JavaScript's regexes, which FileCheck reads in another way without a word.

import type { Directive } from "../directive.ts";
import type { Hint } from "../finding.ts";

/** What each escape means elsewhere, as FileCheck's POSIX regexes write it. */
const EQUIVALENTS: Readonly<Record<string, string>> = {
  d: "[0-9]",
  D: "[^0-9]",
  s: "[[:space:]]",
  S: "[^[:space:]]",
  w: "[[:alnum:]_]",
  W: "[^[:alnum:]_]",
  b: "[[:<:]] or [[:>:]]",
};

/** A hint for a directive that did not match, if its pattern has such an escape. */
export function foreignEscapeHint({ fixed, literal, pattern }: Directive): Hint | undefined {
  const regexes = pattern.parts.flatMap((part) =>
    "piece" in part && part.kind !== "number" && part.piece?.source || []
  );
  const letters = regexes.flatMap((source) => [...source.matchAll(/\\(.)/gs)].map(([, letter]) => letter));
  const letter = letters.find((letter) => Object.hasOwn(EQUIVALENTS, letter));
  if (letter) return { message: `FileCheck's regexes have no \\${letter}; write ${EQUIVALENTS[letter]}` };

  const texts = [fixed ?? "", ...pattern.parts.flatMap((part) => part.kind === "text" ? part.text : [])];
  const [written, name, repeat] = !literal && /\\([dsw])([+*])/.exec(texts.join(" ")) || [];
  if (written) return { message: `${written} is plain text here; as a regex it is {{${EQUIVALENTS[name]}${repeat}}}` };
}
