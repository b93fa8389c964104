// Substitutions that are written as lit takes them, and whose text is not known until the config runs.

import { pythonRegExp, type Substitution } from "dlit";
import type { Anything } from "./data.ts";
import { Failure } from "./failures.ts";
import { show } from "./text.ts";

const CONTROLS: Readonly<Record<string, string>> = { n: "\n", t: "\t", r: "\r", f: "\f", v: "\v", "\\": "\\" };

/**
 * A substitution as lit reads it. A string `pattern` is a regex of Python's. In `replacement`, `\1` is a group, `\\` is one
 * backslash, and `$` is plain text.
 */
export function litSubstitution(pattern: string | RegExp, replacement: string): Substitution {
  // On Windows, lit takes the backslashes of paths as they are.
  const hasEscapes = replacement.includes("\\") && Deno.build.os !== "windows";
  if (typeof pattern === "string" && !hasEscapes && !/[\\^$.*+?()[\]|]|\{[\d,]/.test(pattern)) {
    return [pattern, replacement];
  }
  return [
    typeof pattern === "string" ? pythonRegExp(pattern) : pattern,
    hasEscapes ? replacementFrom(replacement) : replacement.replaceAll("$", "$$$$"),
  ];
}

/** A replacement in the syntax of Python's `re.sub`, in that of `String.replace`. */
export function replacementFrom(template: string): string {
  return template.replace(
    /\$|\\(?:([1-9]\d?)|g<(\w+)>|(.))/gs,
    (whole, number?: string, name?: string, other?: string) => {
      const group = number ?? name;
      if (group !== undefined) {
        return group === "0" ? "$&" : /^\d/.test(group) ? `$${group.padStart(2, "0")}` : `$<${group}>`;
      }
      if (other === undefined) return "$$";
      if (Object.hasOwn(CONTROLS, other)) return CONTROLS[other];
      if (/[a-z\d]/i.test(other)) {
        throw new Failure(
          "bad value",
          `"${whole}" is no escape, in the replacement: ${template}`,
        );
      }
      return whole.replace("$", "$$$$");
    },
  );
}

/** {@link litSubstitution} for each pair. One that is among the `current` substitutions stays as it is. */
export function litSubstitutions(
  pairs: readonly (readonly Anything[])[],
  current: readonly Substitution[],
): Substitution[] {
  return pairs.map(([pattern, replacement]) =>
    current.find((own) => own[0] === pattern && own[1] === replacement) ?? litSubstitution(pattern, show(replacement))
  );
}
