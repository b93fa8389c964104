// Puts values into a text whose placeholders are not known until the config runs.

import { need, type Scalar } from "./data.ts";
import { Failure } from "./failures.ts";
import { quoted, show, toInteger } from "./text.ts";

/** Replaces each `%s`, `%r` and `%d` with the next value, and `%%` with `%`. It throws unless it uses every value. */
export function fillPercents(text: string, values: readonly unknown[]): string {
  let next = 0;
  const filled = text.replace(/%.?/gs, (placeholder) => {
    if (placeholder === "%%") return "%";
    if (!/^%[srd]$/.test(placeholder)) throw new Error(`cannot fill in "${placeholder}" in: ${text}`);
    const value = need(values, next++);
    return placeholder === "%r" ? quoted(value) : show(placeholder === "%d" ? toInteger(value as Scalar) : value);
  });
  if (next < values.length) throw new Failure("other", `${values.length} values are too many for: ${text}`);
  return filled;
}

/** Replaces each `{}`, `{0}` and `{name}` with its value, and a doubled brace with a single one. */
export function fillBraces(
  text: string,
  values: readonly unknown[],
  named: Readonly<Record<string, unknown>> = {},
): string {
  let next = 0;
  return text.replace(/\{\{|\}\}|\{(\w*)\}|[{}]/g, (placeholder, name?: string) => {
    if (placeholder === "{{" || placeholder === "}}") return placeholder[0];
    if (name === undefined) throw new Error(`only {}, {0} and {name} can be filled in, in: ${text}`);
    return show(/^\d*$/.test(name) ? need(values, name ? Number(name) : next++) : need(named, name));
  });
}
