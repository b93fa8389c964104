// What --show-tests and --show-suites print.

import { byName, type FoundTest } from "../discovery/test.ts";
import { fullName } from "../model/result.ts";
import { toShellText } from "../script/literal.ts";
import { printable } from "./statuses.ts";

export function testListing(tests: readonly FoundTest[]): string {
  return `-- Available Tests --\n${tests.toSorted(byName).map((test) => `  ${printable(fullName(test))}\n`).join("")}`;
}

export function suiteListing(tests: readonly FoundTest[]): string {
  let text = "-- Test Suites --\n";
  for (const [{ config }, { length }] of Map.groupBy(tests.toSorted(byName), ({ folder }) => folder.suite)) {
    const features = Object.keys(config.features).filter((name) => config.features[name]).sort();
    const substitutions = config.substitutions.map(([pattern, value]) => `${pattern} => ${toShellText(String(value))}`);
    text += `  ${config.name} - ${length} tests\n` +
      `    Source Root: ${config.sourceRoot}\n` +
      `    Exec Root  : ${config.execRoot}\n` +
      `    Available Features: ${features.join(" ")}\n` +
      `    Available Substitutions: ${substitutions.sort().join(`\n${" ".repeat(29)}`)}\n`;
  }
  return text;
}
