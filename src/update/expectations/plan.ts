// Which expected-… directives have to go, and which have to come.

import type { Diagnostic, Expectation, ExpectationMatch } from "../../model/diagnostics.ts";
import { coveringPrefixes } from "../cover.ts";
import { nameLines, Refusal } from "../refusal.ts";
import type { VerifyCall } from "../stand_in.ts";

/** A directive to write. */
export interface Addition {
  readonly prefix: string;
  readonly diagnostic: Diagnostic;
  readonly count: number;
}

export interface Plan {
  /** Directives that some call does not see fulfilled. */
  readonly stale: readonly Expectation[];
  /** Directives that are fulfilled but for their fix-its or the like. */
  readonly amiss: readonly ExpectationMatch[];
  readonly additions: readonly Addition[];
  /** The prefixes that need a `-no-diagnostics`. */
  readonly silent: readonly string[];
  /** The calls whose `-no-diagnostics` is no longer true. */
  readonly noisy: readonly VerifyCall[];
}

export function placeOf({ range }: Pick<Expectation, "range">): string {
  return `${range.file}:${range.start}`;
}

/** For the calls that verify one file. */
export function planExpectations(calls: readonly VerifyCall[], testPath: string): Plan {
  const missing = calls.flatMap(({ verification }) => verification.missing.map(({ expectation }) => expectation));
  const stale = new Map(missing.map((expectation) => [placeOf(expectation), expectation]));
  const isStale = ({ expectation }: ExpectationMatch) => stale.has(placeOf(expectation));
  const cover = (wanted: readonly VerifyCall[], what: string) => {
    const prefixes = coveringPrefixes(wanted, calls, ({ prefixes }) => prefixes);
    if (prefixes) return prefixes;
    const lines = nameLines(calls.map(({ site }) => site.line));
    const reason = `the verify calls at ${lines} conflict: only some ${what}, and they have no prefix of their own; ` +
      "give them one, or write the directive by hand under an #if";
    throw new Refusal(testPath, wanted[0].site.line, reason);
  };

  // What a stale directive did take needs a new one, as does all that nothing took.
  const loose = calls.flatMap((call) => {
    const { unexpected, matches } = call.verification;
    const freed = matches.filter(isStale).flatMap(({ diagnostics }) => diagnostics);
    return [...unexpected, ...freed].map((diagnostic) => ({ call, diagnostic }));
  });
  const identity = ({ diagnostic: { file, line, severity, message } }: typeof loose[number]) =>
    JSON.stringify([file, line, severity, message]);
  const additions = [...Map.groupBy(loose, identity).values()].flatMap((alike) => {
    const [{ diagnostic }] = alike;
    const byCall = Map.groupBy(alike, ({ call }) => call);
    return [...Map.groupBy(byCall.keys(), (call) => byCall.get(call)!.length)].flatMap(([count, wanted]) =>
      cover(wanted, `print "${diagnostic.message}"`).map((prefix) => ({ prefix, diagnostic, count }))
    );
  });

  const expects = (call: VerifyCall) =>
    call.verification.matches.some((match) => !isStale(match)) || loose.some((one) => one.call === call);
  const noisy = calls.filter(expects);
  const untrue = new Set(noisy.flatMap(({ verification }) => verification.noDiagnostics.map(placeOf)));
  const unsaid = calls.filter((call) =>
    !expects(call) && !call.verification.bySwiftc &&
    call.verification.noDiagnostics.every((directive) => untrue.has(placeOf(directive)))
  );
  const amiss = calls.flatMap(({ verification }) => verification.matches)
    .filter((match) => match.differences.length > 0 && !isStale(match));
  return {
    stale: [...stale.values()],
    amiss: [...new Map(amiss.map((match) => [placeOf(match.expectation), match])).values()],
    additions,
    silent: cover(unsaid, "print no diagnostics"),
    noisy,
  };
}
