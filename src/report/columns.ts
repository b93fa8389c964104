// Text in a terminal's columns, of which a Chinese character or an emoji takes two.

import measure from "fast-string-truncated-width";

export function widthOf(text: string): number {
  return measure(text).width;
}

/** The start of a text that has no colours, with "…" if it is wider than `columns`. */
export function fitStart(text: string, columns: number): string {
  return widthOf(text) <= columns ? text : fitting([...text], columns).join("");
}

/** The end of such a text. Of a test's name, that is the part which tells it from others. */
export function fitEnd(text: string, columns: number): string {
  return widthOf(text) <= columns ? text : fitting([...text].reverse(), columns).reverse().join("");
}

/** As many of the first characters as leave room for a "…" after them, and that. */
function fitting(characters: readonly string[], columns: number): string[] {
  const kept: string[] = [];
  let room = columns - 1;
  for (const character of characters) {
    room -= widthOf(character);
    if (room < 0) break;
    kept.push(character);
  }
  return columns > 0 ? [...kept, "…"] : [];
}
