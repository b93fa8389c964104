// How the old checks of a block spell its values, so that a new check among them does the same.

import { attempt } from "../../text/errors.ts";
import { isVariable, type Piece, type Variable } from "../schemes/scheme.ts";
import { mentionsIn, replaceMentions } from "./patterns.ts";

/** A named value that a pattern spells out. A numbered one is left out, as its number may have passed to another. */
const SPELLED_OUT = /(?<=\s)%[A-Za-z_.][-\w$.]*(?=[,\s)]|$)/g;

/** What is known of a value at the place where a new check mentions it. */
export interface Standing {
  /** What its variable has captured, if a check above has defined one. */
  readonly captured?: string;
  /** Its name in the old checks, if it has one. */
  readonly oldName?: string;
}

export class Spelling {
  readonly #spelledOut = new Set<string>();
  /** The names that stand after a `%`, and so do not capture it. */
  readonly #withoutSigil = new Set<string>();
  readonly #regexes = new Map<string, string>();

  /** `patterns` are those of the old checks, stale or not. */
  constructor(patterns: readonly string[]) {
    for (const pattern of patterns) {
      for (const [text] of replaceMentions(pattern, () => "[[]]").matchAll(SPELLED_OUT)) this.#spelledOut.add(text);
      for (const { name, regex, offset } of mentionsIn(pattern)) {
        if (pattern[offset - 1] === "%") this.#withoutSigil.add(name);
        if (regex !== undefined) this.#regexes.set(name, regex);
      }
    }
  }

  /** A fresh pattern, with each value as the checks around it have it. */
  adapt(pattern: readonly Piece[], standingOf: (value: Variable) => Standing): Piece[] {
    const pieces = [...pattern];
    const adapted: Piece[] = [];
    for (const [i, piece] of pieces.entries()) {
      if (!isVariable(piece) || piece.text === undefined) {
        adapted.push(piece);
        continue;
      }
      const { text } = piece;
      const { captured, oldName } = standingOf(piece);
      const [previous, next] = [adapted.at(-1), pieces[i + 1]];
      const same = { ...piece, text: captured };
      if (captured === undefined) adapted.push(...this.#firstMention({ ...piece, text }, oldName));
      else if (captured === text || piece.redefines) adapted.push(piece);
      // The old check has captured `x` for `%x`, or `%x` for `x`, or has run on, as in `%x, align 4`.
      else if (text.slice(1) === captured) adapted.push(text[0], same);
      else if (captured.slice(1) === text && typeof previous === "string" && previous.endsWith(captured[0])) {
        adapted.splice(-1, 1, previous.slice(0, -1), same);
      } else if (captured.startsWith(text) && typeof next === "string" && (text + next).startsWith(captured)) {
        pieces[i + 1] = next.slice(captured.length - text.length);
        adapted.push(same);
      } else {
        // The variable is of no use here, and a second one would take any value at all.
        adapted.push(text);
      }
    }
    return adapted;
  }

  #firstMention(value: Variable & { text: string }, oldName: string | undefined): Piece[] {
    const { text, regex } = value;
    // A variable in the place of a name that was spelled out would let any other value pass.
    if (oldName === undefined) return [this.#spelledOut.has(text.replace(/^%?/, "%")) ? text : value];
    if (this.#withoutSigil.has(oldName) && text[0] === "%" && regex[0] === "%") {
      return ["%", this.#withOldRegex({ ...value, text: text.slice(1), regex: regex.slice(1) }, oldName)];
    }
    return [this.#withOldRegex(value, oldName)];
  }

  /** A person may have narrowed a `.*`, which would otherwise run on. */
  #withOldRegex(value: Variable & { text: string }, oldName: string): Variable {
    const old = this.#regexes.get(oldName);
    const fits = old !== undefined && /^%?\.\*$/.test(value.regex) && (old[0] === "%") === (value.regex[0] === "%") &&
      attempt(() => new RegExp(`^(?:${old})$`).test(value.text));
    return fits ? { ...value, regex: old } : value;
  }
}
