// FileCheck's variables, followed through the directives of one call in the order in which they are matched.

import { type Directive, nameOf, type VariableMention, variablesOf } from "../../filecheck/directive.ts";
import { nearest } from "../../text/nearest.ts";
import type { CoreProblem } from "../rules.ts";
import type { ParsedCall } from "./check_file.ts";

/** For one call. Each costs a search of the file for what was meant. */
const MAX_REPORTED = 100;

export function variableProblems({ call, checks, where, place }: ParsedCall): CoreProblem[] {
  if (!checks.source.text.includes("[[")) return [];
  const problems: CoreProblem[] = [];
  const defined = new Set([...checks.variables.strings.keys(), ...checks.variables.numbers.keys(), "@LINE"]);
  const outOfScope = new Set<string>();
  /** The names whose latest definition is in a NOT, which gives them no value. */
  const inNots = new Map<string, { directive: Directive; mention: VariableMention }>();
  const reported = new Set<string>();

  function use(directive: Directive, { name, offset }: VariableMention): void {
    const failed = inNots.get(name);
    if (reported.has(name) || (defined.has(name) && (!failed || failed.mention.offset > offset))) return;
    reported.add(name);
    if (reported.size > MAX_REPORTED) return;
    if (directive.source !== checks.source || (failed && failed.directive.source !== checks.source)) return;
    if (failed && failed.mention.offset < offset) {
      const message = `${name} is defined in a ${nameOf(failed.directive)}, which passes only when nothing matches, ` +
        `so line ${place(offset).line} gets no value from it`;
      problems.push({ ...place(failed.mention.offset), rule: "variable-in-not", message });
      return;
    }
    const { hint, meant } = adviceFor(name, offset);
    const mistake = `${name} is not defined`;
    const prefixes = `${call.prefixes.join(", ")}, the ${call.prefixes.length > 1 ? "prefixes" : "prefix"}`;
    const message = `${mistake} under ${prefixes} of ${where}${hint}`;
    const repair = meant ? { from: name, to: meant } : undefined;
    problems.push({ ...place(offset), rule: "undefined-variable", message, mistake, repair });
  }

  /** The end of the message about a variable that is not defined at `offset`, and the name that may have been meant. */
  function adviceFor(name: string, offset: number): { hint: string; meant?: string } {
    if (outOfScope.has(name)) {
      return { hint: `; --enable-var-scope forgets it at each label, unless it is named "$${name}"` };
    }
    const definition = checks.directives.flatMap((other) => other.source === checks.source ? variablesOf(other) : [])
      .find((other) => other.defines && other.name === name && other.offset > offset);
    if (definition) return { hint: `; its first definition is below, on line ${place(definition.offset).line}` };
    const meant = nearest(name, [...defined].filter((other) => other[0] !== "@"), name.length > 3 ? 2 : 1);
    return { hint: meant ? `; did you mean "${meant}"?` : "", meant };
  }

  function define(directive: Directive): void {
    const mentions = variablesOf(directive);
    for (const mention of mentions) {
      const { name, defines } = mention;
      if (!defines) continue;
      if (directive.kind !== "not") {
        defined.add(name);
        inNots.delete(name);
      } else if (!defined.has(name) || !mentions.some((other) => other.name === name && !other.defines)) {
        inNots.set(name, { directive, mention });
      }
    }
  }

  // A NOT is tried only once the match after it is known, so it may use what that match defines.
  const waiting: Directive[] = [];
  const settle = () => waiting.splice(0).forEach(useAll);
  const useAll = (directive: Directive) => usesOf(directive).forEach((mention) => use(directive, mention));
  const { directives } = checks;
  for (const [index, directive] of directives.entries()) {
    if (directive.kind === "label") {
      settle();
      const locals = call.options.enableVarScope ? [...defined].filter((name) => !/^[$@]/.test(name)) : [];
      for (const name of locals) outOfScope.add(name);
      for (const name of locals) defined.delete(name);
    }
    if (directive.kind === "not") waiting.push(directive);
    else useAll(directive);
    for (const each of directive.block ?? [directive]) define(each);
    if (directive.kind !== "not" && (directive.kind !== "dag" || directives[index + 1]?.kind !== "dag")) settle();
  }
  settle();
  return problems;
}

/** The variables that a directive needs from earlier ones. */
function usesOf(directive: Directive): VariableMention[] {
  // A pattern can use a string that it has just captured, but not a number.
  const captured = new Set<string>();
  const uses = [];
  for (const mention of variablesOf(directive)) {
    if (mention.defines && !mention.numeric) captured.add(mention.name);
    if (!mention.defines && !captured.has(mention.name)) uses.push(mention);
  }
  return uses;
}
