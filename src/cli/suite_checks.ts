import type { SuiteCheck } from "../discovery/discover.ts";
import type { SuiteFinder } from "../discovery/suites.ts";
import type { Suite } from "../discovery/test.ts";
import type { Format } from "../model/format.ts";
import { lazily } from "../text/lazy.ts";

/** The tests that a config asks for beside its files: `lintAsTest` adds one named `dlit-lint`. */
export function suiteChecks(finder: SuiteFinder, defaultFormat: Format): (suite: Suite) => SuiteCheck[] {
  return (suite) => {
    if (!suite.config.lintAsTest) return [];
    const run: Format["run"] = async (test) => {
      const { runLintTest } = await lazily<typeof import("../lint/as_test.ts")>(import.meta, "../lint/as_test.ts");
      return await runLintTest(suite, finder, defaultFormat, test);
    };
    return [{ name: "dlit-lint", run }];
  };
}
