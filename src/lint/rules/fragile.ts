// Forms that work today, and break on another machine or hide why a test failed.

import { nameOf, variablesOf } from "../../filecheck/directive.ts";
import { Meter } from "../../filecheck/meter.ts";
import { checkInput } from "../../filecheck/mod.ts";
import { Source } from "../../filecheck/source.ts";
import { encode } from "../../text/encoding.ts";
import { programName } from "../commands.ts";
import type { ReadTest } from "../read_test.ts";
import type { CoreProblem } from "../rules.ts";
import type { ParsedCall } from "./check_file.ts";

/** Tools print the names of their inputs, so a NOT that matches `%s` or `%t` fails for no fault of theirs. */
export function pathMatches({ call, checks, place }: ParsedCall): CoreProblem[] {
  const { test, step } = call;
  const options = { ...call.options, plain: true, verbosity: 0 } as const;
  const matches = (nots: ParsedCall["checks"]["directives"], text: string) =>
    checkInput({ ...checks, directives: nots, implicit: [] }, new Source("path", encode(text)), options, new Meter())
      .status === 1;

  return [...checks.directives, ...checks.implicit].flatMap((not): CoreProblem[] => {
    if (not.kind !== "not" || not.block || variablesOf(not).some(({ defines }) => !defines)) return [];
    const isImplicit = not.line === undefined;
    if (isImplicit ? test.path !== call.file : not.source !== checks.source) return [];
    // A pattern such as `{{.}}` is meant to exclude all output.
    if (["~", "x", "0"].some((text) => matches([not], text))) return [];
    const [name] = Object.entries({ "%s": test.path, "%t": test.tempPath }).find(([, path]) =>
      matches([not], ` ${path} `)
    ) ?? [];
    if (name === undefined) return [];
    return [{
      ...isImplicit ? test.find("implicit-check-not", step) : place(not.start),
      rule: "not-matches-path",
      message: `this ${isImplicit ? "--implicit-check-not" : nameOf(not)} matches the test's own path (${name}), ` +
        "so it fails if a tool prints that; make the pattern more specific",
    }];
  });
}

export function pipesToGrep(test: ReadTest): CoreProblem[] {
  return test.commands
    .filter(({ piped, words, program }) => piped && /^[ef]?grep$/.test(programName(words[program])))
    .map(({ step }) => ({
      ...test.find(/\b[ef]?grep\b/, step),
      rule: "pipe-to-grep",
      message: "a pipe into grep does not say what was wrong when it fails; use FileCheck",
    }));
}

export function pipeAmpersands(test: ReadTest): CoreProblem[] {
  return test.script.steps.flatMap(({ line, column, endLine, value }) => {
    if (!value.includes("|&")) return [];
    const start = test.lineStart(line) + column - 1;
    const written = test.text.slice(start, test.lineStart(endLine + 1));
    return [...written.matchAll(/'[^']*'|"(?:[^"\\]|\\.)*"|\\.|(\s?)\|&/gs)].flatMap((
      { 1: space, index },
    ): CoreProblem[] =>
      space === undefined ? [] : [{
        ...test.place(start + index + space.length),
        rule: "pipe-ampersand",
        message: 'lit and older shells refuse "|&"; did you mean "2>&1 |"?',
        repair: { from: "|&", to: space ? "2>&1 |" : " 2>&1 |", certain: true },
      }]
    );
  });
}
