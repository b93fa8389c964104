import type { FoundTest } from "../discovery/test.ts";
import { atomsOf, parseExpression } from "../script/boolean_expression.ts";
import { parseScript, readTestFile } from "../script/directives.ts";
import { attempt } from "../text/errors.ts";

/** What `--show-used-features` prints: every name in REQUIRES, UNSUPPORTED and XFAIL. */
export function usedFeatures(tests: readonly FoundTest[]): string {
  const names = tests.flatMap(({ path, config }) => {
    const script = attempt(() => parseScript(readTestFile(path), path, config));
    return (script ? [...script.requires, ...script.unsupported, ...script.xfail] : [])
      .flatMap(({ value }) => value === "*" ? [] : atomsOf(parseExpression(value)).map(({ text }) => text));
  });
  return `${[...new Set(names)].sort().join(" ")}\n`;
}
