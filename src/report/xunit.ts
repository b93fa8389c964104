import { byName } from "../discovery/test.ts";
import { isFailure, type TestRecord } from "../model/result.ts";
import type { FinishedRun } from "./finished_run.ts";
import { plainName, plainText } from "./plain_text.ts";

/** lit's `--xunit-xml-output`, in pieces. */
export function* xunitReport({ records, elapsed }: FinishedRun): Generator<string> {
  yield `<?xml version="1.0" encoding="UTF-8"?>\n<testsuites time="${elapsed.toFixed(2)}">\n`;
  for (const [fullSuite, tests] of Map.groupBy(records.toSorted(byName), ({ suite }) => suite)) {
    // Readers cut a class name at its dots, so lit replaces those in suite and folder names.
    const suite = fullSuite.replaceAll(".", "-");
    const failures = tests.filter(({ status }) => isFailure(status)).length;
    const skipped = tests.filter(reasonToSkip).length;
    const time = tests.reduce((sum, test) => sum + test.elapsed, 0).toFixed(2);
    yield `<testsuite${attributes({ name: suite, tests: tests.length, failures, skipped, time })}>\n`;
    for (const test of tests) yield testCase(test, suite);
    yield "</testsuite>\n";
  }
  yield "</testsuites>\n";
}

function testCase(test: TestRecord, suite: string): string {
  // A parameterised GoogleTest case has slashes in its own name.
  const name = test.caseName ?? test.name.slice(test.name.lastIndexOf("/") + 1);
  const folders = test.name.slice(0, Math.max(0, test.name.length - name.length - 1));
  const classname = `${suite}.${folders.replaceAll(".", "_") || suite}`;
  const tag = `<testcase${attributes({ classname, name, time: test.elapsed.toFixed(2) })}`;
  const message = reasonToSkip(test);
  const detail = isFailure(test.status)
    ? `<failure><![CDATA[${plainText(test.output).replaceAll("]]>", "]]]]><![CDATA[>")}]]></failure>`
    : message && `<skipped${attributes({ message })}/>`;
  return detail ? `${tag}>\n  ${detail}\n</testcase>\n` : `${tag}/>\n`;
}

/** The test's own words, or else lit's. */
function reasonToSkip({ status, missingFeatures, skipReason }: TestRecord): string | undefined {
  if (status === "EXCLUDED") return "Test not selected (--filter, --max-tests)";
  if (status === "SKIPPED") return skipReason || "User interrupt";
  if (status !== "UNSUPPORTED") return;
  return missingFeatures ? `Missing required feature(s): ${missingFeatures.join(", ")}` : "Unsupported configuration";
}

const ENTITIES: Readonly<Record<string, string>> = { "&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;" };

function attributes(values: Readonly<Record<string, string | number>>): string {
  return Object.entries(values)
    .map(([name, value]) => ` ${name}="${plainName(String(value)).replace(/[&<>"]/g, (mark) => ENTITIES[mark])}"`)
    .join("");
}
