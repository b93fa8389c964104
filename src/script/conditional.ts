import { TextError } from "../text/errors.ts";

const MAX_DEPTH = 200;

/**
 * Replaces each `%if CONDITION %{ … %} %else %{ … %}` with the branch that applies. `decide` sees every condition,
 * those in branches that do not apply too.
 */
export function expandConditionals(line: string, decide: (condition: string) => boolean): string {
  if (!line.includes("%if ")) return line;
  let at = 0;

  /** Reads to the end of the line or, inside a branch, past its `%}`. */
  function sequence(depth: number): string {
    if (depth > MAX_DEPTH) throw new TextError(`%if is nested more than ${MAX_DEPTH} deep`);
    const marker = depth ? /%if |%\}/g : /%if /g;
    let text = "";
    for (;;) {
      marker.lastIndex = at;
      const found = marker.exec(line);
      if (!found && depth) throw new TextError('a branch of %if has no closing "%}"');
      text += line.slice(at, found?.index);
      at = marker.lastIndex;
      if (found?.[0] !== "%if ") return text;
      text += conditional(depth + 1);
    }
  }

  function conditional(depth: number): string {
    const open = line.indexOf("%{", at);
    if (open < 0) throw new TextError('expected "%{" after the condition of %if');
    const chosen = decide(line.slice(at, open));
    at = open + 2;
    const first = sequence(depth);

    const otherwise = /\s*%else\s*(%\{)?/y;
    otherwise.lastIndex = at;
    const found = otherwise.exec(line);
    if (!found) return chosen ? first : "";
    if (!found[1]) throw new TextError('expected "%{" after %else');
    at = otherwise.lastIndex;
    const second = sequence(depth);
    return chosen ? first : second;
  }

  return sequence(0);
}

/** The condition of each `%if` in a line, and the offset at which it starts. */
export function conditionsIn(line: string): { condition: string; offset: number }[] {
  const found = [];
  for (let at = line.indexOf("%if "); at >= 0; at = line.indexOf("%if ", at + 1)) {
    let percents = 1;
    while (line[at - percents] === "%") percents++;
    if (percents % 2 === 0) continue;
    const open = line.indexOf("%{", at);
    if (open < 0) break;
    const condition = line.slice(at + "%if ".length, open).trimStart();
    found.push({ condition: condition.trimEnd(), offset: open - condition.length });
    at = open;
  }
  return found;
}
