// Conditions that are false whatever features are on.

import type { Condition } from "../../model/script.ts";
import {
  type Atom,
  atomsOf,
  evaluatePartly,
  type Expression,
  parseExpression,
} from "../../script/boolean_expression.ts";
import { attempt } from "../../text/errors.ts";
import type { ReadTest } from "../read_test.ts";
import type { CoreProblem } from "../rules.ts";
import { SWITCH_OFF } from "./features.ts";

/** Past this many steps the search gives up, and takes the conditions to be satisfiable. */
const MAX_STEPS = 5000;
const MAX_CONDITIONS = 200;
/** A machine has at most one feature of each of these kinds. */
const EXCLUSIVE = [
  /^system-(?:aix|darwin|freebsd|linux|netbsd|openbsd|solaris|windows|zos)$/,
  /^target=/,
  /^OS=/,
  /^CPU=/,
];

export function conditionProblems({ script, config }: ReadTest): CoreProblem[] {
  const { requires, unsupported, xfail, guards = [] } = script;
  const isPlain = ({ value }: Condition) => /^[\w-]+$/.test(value) && value !== "false";
  if (unsupported.length + xfail.length + guards.length === 0 && requires.length < 2 && requires.every(isPlain)) {
    return [];
  }

  const problems: CoreProblem[] = [];
  const report = ({ line, column }: Condition, message: string, rule: CoreProblem["rule"] = "impossible-condition") => {
    if (line > 0) problems.push({ line, column, rule, message });
  };
  const isPossible = (all: readonly Expression[]) => isSatisfiable(all, config.features);
  const parsed = (condition: Condition) => attempt(() => parseExpression(condition.value));

  for (const condition of [...requires, ...unsupported].filter(({ value }) => value === "*")) {
    report(condition, `"*" is allowed only in XFAIL; ${SWITCH_OFF}`, "malformed-directive");
  }
  for (const condition of [...unsupported, ...xfail, ...guards].slice(0, MAX_CONDITIONS)) {
    const expression = condition.value === "false" ? undefined : parsed(condition);
    if (expression && !isPossible([expression])) report(condition, `"${condition.value}" can never be true`);
  }

  // `UNSUPPORTED: true` is how to say that a test is off on purpose.
  if (unsupported.some(({ value }) => value === "true")) return problems;
  const demands = [...requires, ...unsupported].slice(0, MAX_CONDITIONS).sort((a, b) => a.line - b.line)
    .flatMap((condition) => {
      const operand = parsed(condition);
      if (!operand) return [];
      const isRequired = requires.includes(condition);
      const text = `"${isRequired ? "REQUIRES" : "UNSUPPORTED"}: ${condition.value}"`;
      return [{ condition, text, expression: isRequired ? operand : { kind: "not", operand } as const }];
    });
  const holdTogether = (some: typeof demands) => isPossible(some.map(({ expression }) => expression));
  if (holdTogether(demands)) return problems;

  // Drops each condition that the conflict can do without.
  let conflict = demands;
  for (const demand of demands.toReversed()) {
    const fewer = conflict.filter((other) => other !== demand);
    if (!holdTogether(fewer)) conflict = fewer;
  }
  const last = conflict.pop()!;
  const others = conflict.map(({ text, condition }) =>
    `${text} ${condition.line ? `on line ${condition.line}` : "in the config"}`
  );
  const reason = others.length ? `conflicts with ${others.join(" and ")}` : "rules out every machine";
  report(last.condition, `this test can never run: ${last.text} ${reason}${others.length ? "" : `; ${SWITCH_OFF}`}`);
  return problems;
}

function isSatisfiable(operands: readonly Expression[], features: Readonly<Record<string, boolean>>): boolean {
  const whole: Expression = { kind: "and", operands };
  const atoms = [...new Map(atomsOf(whole).map((atom) => [atom.text, atom])).values()];
  const values = new Map([["true", true]]);
  if (!features.false) values.set("false", false);
  const open = atoms.filter(({ text }) => !values.has(text));
  // A config that has two features of a kind on at once shows that they are not exclusive.
  const kinds = EXCLUSIVE.filter((kind) =>
    Object.keys(features).filter((name) => features[name] && kind.test(name)).length < 2
  );
  /** Whether an atom's value fits the values given so far: a name that is on makes each regex that matches it true. */
  const isCoherent = (atom: Atom) =>
    open.every((other) => {
      if (other === atom || !values.has(other.text)) return true;
      const [name, wider] = atom.pattern ? [other, atom] : [atom, other];
      if (name.pattern || !values.get(name.text)) return true;
      if (wider.pattern) return values.get(wider.text) || !wider.pattern.test(name.text);
      return !values.get(wider.text) || !kinds.some((kind) => kind.test(name.text) && kind.test(wider.text));
    });

  let steps = 0;
  const search = (index: number): boolean => {
    const value = evaluatePartly(whole, ({ text }) => values.get(text));
    if (value !== undefined) return value;
    steps += 1 + atoms.length / 10;
    if (steps > MAX_STEPS) return true;
    const atom = open[index];
    const found = [true, false].some((on) => {
      values.set(atom.text, on);
      return isCoherent(atom) && search(index + 1);
    });
    values.delete(atom.text);
    return found;
  };
  return search(0);
}
