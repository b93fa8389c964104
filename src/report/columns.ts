// Text in a terminal's columns, of which a Chinese character or an emoji takes two.

import measure from "fast-string-truncated-width";

export function widthOf(text: string): number {
  return measure(text).width;
}

/** The start of a text that has no colours, with "…" if it is wider than `columns`. */
export function fitStart(text: string, columns: number): string {
  const { truncated, index } = measure(text, { limit: Math.max(0, columns), ellipsis: "…" });
  return truncated ? text.slice(0, index) + (columns > 0 ? "…" : "") : text;
}

/** The end of such a text. Of a test's name, that is the part which tells it from others. */
export function fitEnd(text: string, columns: number): string {
  const reversed = (text: string) => [...text].reverse().join("");
  return widthOf(text) <= columns ? text : reversed(fitStart(reversed(text), columns));
}
