import { byName } from "../discovery/test.ts";
import { type EndEvent, fullName } from "../run/events.ts";

/** lit's `-o` report, in pieces. Its version is that of the lit whose shape it has. */
export function* jsonReport({ records, elapsed }: EndEvent): Generator<string> {
  yield `{\n  "__version__": [22, 0, 0],\n  "elapsed": ${elapsed},\n  "tests": [`;
  const ran = records.filter(({ status }) => status !== "EXCLUDED").sort(byName);
  for (const [index, record] of ran.entries()) {
    const { status: code, elapsed, metrics, output } = record;
    const test = { code, elapsed, metrics, name: fullName(record).toWellFormed(), output: output.toWellFormed() };
    yield `${index ? "," : ""}\n${JSON.stringify(test, null, 2).replace(/^/gm, "    ")}`;
  }
  yield "\n  ]\n}\n";
}
