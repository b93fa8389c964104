import type { SuiteFinder } from "../discovery/suites.ts";
import type { Suite } from "../discovery/test.ts";
import type { Format, TestContext } from "../model/format.ts";
import type { TestResult } from "../model/result.ts";
import { UsageError } from "../text/errors.ts";
import { asText } from "./formats.ts";
import { lint } from "./lint.ts";

/** The test that `lintAsTest` adds: it fails if the suite has any finding. */
export async function runLintTest(
  suite: Suite,
  finder: SuiteFinder,
  defaultFormat: Format,
  { signal }: TestContext,
): Promise<TestResult> {
  const pause = async () => {
    await new Promise((resolve) => setTimeout(resolve));
    signal.throwIfAborted();
  };
  try {
    const report = await lint([suite.dir], finder, { defaultFormat, pause });
    const [first] = report.findings;
    if (!first) return { status: "PASS" };
    return {
      status: "FAIL",
      output: asText(report),
      location: { file: first.file, line: first.line, column: first.column },
    };
  } catch (error) {
    if (error instanceof UsageError) return { status: "UNRESOLVED", output: error.message };
    throw error;
  }
}
