// Substitutions are applied once, in order, and a config's go before a plugin's. So when `%{build}` is expanded, a
// `%{flags}` that a config defined has had its turn. These functions expand such names ahead of time.

import type { Keyword, ResolvedConfig, Script, Step, Substitution } from "dlit";
import { moduleFlags } from "./modules.ts";

export const ADDITIONAL_COMPILE_FLAGS: Keyword = {
  name: "ADDITIONAL_COMPILE_FLAGS:",
  kind: "space-list",
  conditional: true,
};

/** The substitutions that the plugins made, as opposed to those of a config. */
const defaults = new WeakSet<Substitution>();

/** A plugin's own definition of `name`, which is to follow the substitutions that `config` has so far. */
export function defineDefault(name: string, template: string, config: ResolvedConfig): Substitution {
  const substitution = [name, applyAll(config.substitutions, template)] as const;
  defaults.add(substitution);
  return substitution;
}

/** `text` after each of the substitutions in turn. */
export function applyAll(substitutions: readonly Substitution[], text: string): string {
  for (const [pattern, replacement] of substitutions) {
    text = typeof pattern === "string"
      ? text.replaceAll(pattern, () => replacement as string)
      : text.replace(new RegExp(pattern, pattern.flags.replace("g", "") + "g"), replacement as string);
  }
  return text;
}

/** The substitution that gets to expand `name`. */
function definitionOf(name: string, substitutions: readonly Substitution[]): Substitution | undefined {
  return substitutions.find((substitution) => applyAll([substitution], name) !== name);
}

/** Whether `name` stands for what a plugin said, and not for something of a config's. */
export function isDefault(name: string, { substitutions }: ResolvedConfig): boolean {
  const definition = definitionOf(name, substitutions);
  return definition !== undefined && defaults.has(definition);
}

/** The text that a config or the plugin gives `name`, before a test adds to it. */
export function sharedText(name: string, { substitutions }: ResolvedConfig): string {
  const definition = definitionOf(name, substitutions);
  return definition ? applyAll([definition], name) : "";
}

/** The test's ADDITIONAL_COMPILE_FLAGS. Up to version 17, libc++ put a comma after each but the last. */
export function additionalFlags(script: Script): string[] {
  return (script.keywords[ADDITIONAL_COMPILE_FLAGS.name] ?? []).map(({ value }) => (value as string).replace(/,$/, ""));
}

/** What a test's own directives add to `%{compile_flags}`. */
export function ownCompileFlags(script: Script): string[] {
  return [...additionalFlags(script), ...moduleFlags(script)];
}

/** Whether the config's RUN lines may go to bash. A step with a judge keeps a whole script in dlit's own shell. */
export function wantsBash({ shell }: ResolvedConfig): boolean {
  return shell === "bash" || shell === "posix-or-bash";
}

/** A step that the test's file does not hold. */
export function madeStep(kind: Step["kind"], value: string, more?: Partial<Step>): Step {
  return { kind, value, line: 0, endLine: 0, column: 1, ...more };
}

const CXX_ONLY_FLAG = /(?<=^|\s)(-std=(c|gnu)\+\+\S*|-stdlib=\S*|-nostdinc\+\+)(?=\s|$)/g;

/** Whether a file is C or Objective-C, which a C++ compiler would read as C++ unless it is told. */
export function cLanguageOf(path: string): string | undefined {
  return path.endsWith(".c") ? "c" : path.endsWith(".m") ? "objective-c" : undefined;
}

/** How a compile command names the test's file. */
export function inputOf(path: string): string {
  return cLanguageOf(path) ? `-x ${cLanguageOf(path)} %s` : "%s";
}

/**
 * Puts REDEFINE steps into a script, so that the flags are the test's own and each of `commands` (name → template) uses
 * the definitions that hold at each line.
 */
export function withOwnDefinitions(script: Script, config: ResolvedConfig, commands: Record<string, string>): Script {
  if (script.steps.length === 0) return script;
  const current = [...config.substitutions];
  const indexOf = (name: string) => current.findIndex(([pattern]) => pattern === name);
  const templates = new Map(Object.entries(commands).filter(([name]) => isDefault(name, config)));
  const steps: Step[] = [];
  const redefine = (name: string, value: string) => {
    if (current[indexOf(name)][1] !== value) steps.push(madeStep("REDEFINE", value, { name }));
    current[indexOf(name)] = [name, value];
  };
  const refresh = () =>
    templates.forEach((text, name) => redefine(name, applyAll(current.slice(0, indexOf(name)), text)));

  for (const name of ["%{flags}", "%{compile_flags}"]) {
    const value = current[indexOf(name)]?.[1];
    if (typeof value !== "string") continue;
    const shared = cLanguageOf(script.file) ? value.replace(CXX_ONLY_FLAG, "") : value;
    redefine(name, [shared, ...name === "%{compile_flags}" ? ownCompileFlags(script) : []].join(" "));
  }
  refresh();
  for (const step of script.steps) {
    steps.push(step);
    if (step.kind !== "REDEFINE" || indexOf(step.name!) < 0) continue;
    current[indexOf(step.name!)] = [step.name!, step.value];
    templates.delete(step.name!);
    refresh();
  }
  return { ...script, steps };
}
