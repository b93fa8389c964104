import { fromText } from "../byte_string.ts";
import { type Declarations, variableNameEnd, Variables } from "../declarations.ts";
import { Meter } from "../meter.ts";
import { type Problem, Rejection, Source } from "../source.ts";
import { evaluate } from "./numeric.ts";
import { NumericParser } from "./numeric_parser.ts";

/** The variables that `-D` flags set. Each of `defines` holds a `=`. Throws a {@link Rejection} with every mistake. */
export function readDefines(defines: readonly string[], declarations: Declarations): Variables {
  const variables = new Variables();

  // Errors point into this listing, as LLVM's do.
  let listing = "";
  const spans = defines.map(fromText).map((define, index) => {
    const numeric = define[0] === "#";
    listing += `Global define #${index + 1}: ${numeric ? `${define} (parsed as: [[` : ""}`;
    const start = listing.length;
    listing += numeric ? `${define.replace("=", ":")}]])\n` : `${define}\n`;
    return { numeric, start, end: start + define.length };
  });
  const source = Source.of("Global defines", listing);

  const problems: Problem[] = [];
  for (const { numeric, start, end } of spans) {
    try {
      (numeric ? defineNumber : defineString)(source, start, end, declarations, variables);
    } catch (error) {
      if (!(error instanceof Rejection)) throw error;
      problems.push(...error.problems);
    }
  }
  if (problems.length > 0) throw new Rejection(problems);
  return variables;
}

function defineString(source: Source, start: number, end: number, declarations: Declarations, into: Variables): void {
  const equals = source.text.indexOf("=", start);
  const name = source.text.slice(start, equals);
  const nameEnd = variableNameEnd(source, start, equals);
  let problem: Problem | undefined;
  if (typeof nameEnd !== "number") problem = nameEnd;
  else if (nameEnd < equals || name[0] === "@") {
    problem = source.problem(`invalid name in string variable definition '${name}'`, start);
  } else if (declarations.numbers.has(name)) {
    problem = source.problem(`numeric variable with name '${name}' already exists`, start);
  }
  if (problem !== undefined) throw new Rejection([{ ...problem, spaced: true }]);
  declarations.strings.add(name);
  // In LLVM the first definition of a string stands, but the last of a number.
  if (!into.strings.has(name)) into.strings.set(name, source.text.slice(equals + 1, end));
}

function defineNumber(source: Source, start: number, end: number, declarations: Declarations, into: Variables): void {
  const { variable, expression } = new NumericParser(source, start + 1, end, declarations, undefined).block(false);
  if (variable === undefined || expression === undefined) {
    throw new Rejection([{
      ...source.problem("expected a numeric variable, '=' and a value", start),
      spaced: true,
    }]);
  }
  const value = evaluate(expression, into.numbers, new Meter());
  if (typeof value !== "bigint") {
    const messages = value.map(({ variable }) => variable ? `undefined variable: ${variable.name}` : "overflow error");
    throw new Rejection(messages.map((message) => ({ message, start })));
  }
  into.numbers.set(variable.name, value);
}
