// Which RUN lines build, and which run.

import type { ResolvedConfig, Script, Step, Substitution } from "dlit";

export const RUN = "%{run}";
export const RUN_UNFILTERED = "%{run-unfiltered-devices}";

/** A build line, a run line that runs once, or one that runs on each device. */
export type Role = "build" | "run-once" | "run-on-devices";

const IF_RUN_MODE = /%if\s+run-mode(?![-+=.\w])/;

/** The role of a line by its own text. */
export function roleOf(line: string): Role {
  const text = line.replaceAll("%%", "");
  if (text.includes(RUN)) return "run-on-devices";
  return text.includes(RUN_UNFILTERED) || IF_RUN_MODE.test(text) ? "run-once" : "build";
}

/** The role of each RUN line. A line also holds what the config's substitutions and earlier DEFINEs put into it. */
export function rolesOf({ steps }: Script, { substitutions }: ResolvedConfig): Map<Step, Role> {
  const definitions = new Map<Substitution[0], string>();
  for (const [pattern, value] of substitutions.toReversed()) {
    if (typeof value === "string" && value.includes("%")) definitions.set(pattern, value);
  }
  const roles = new Map<Step, Role>();
  for (const step of steps) {
    if (step.kind !== "RUN") definitions.set(step.name!, step.value);
    else roles.set(step, roleOf(reachableText(step.value, definitions)));
  }
  return roles;
}

/** The line, and each definition that it uses, directly or not. */
function reachableText(line: string, definitions: ReadonlyMap<Substitution[0], string>): string {
  const texts = new Set([line]);
  for (const text of texts) {
    for (const [pattern, value] of definitions) {
      if (pattern !== RUN_UNFILTERED && occursIn(text.replaceAll("%%", ""), pattern)) texts.add(value);
    }
  }
  return [...texts].join("\n");
}

/** Whether a config, a plugin or the test itself says what `name` stands for. */
export function isDefined(name: string, { steps }: Script, { substitutions }: ResolvedConfig): boolean {
  return steps.some((step) => step.name === name) || substitutions.some(([pattern]) => occursIn(name, pattern));
}

function occursIn(text: string, pattern: string | RegExp): boolean {
  return typeof pattern === "string" ? text.includes(pattern) : text.search(pattern) >= 0;
}
