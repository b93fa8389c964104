// A callback that gives the wrong thing, or throws, never passes a test, and the message leads to the plugin's line.

import { assert, assertMatch } from "@std/assert";
import { DLIT, folderWith, run } from "../harness.ts";

const FORMAT = 'name: "f", matches: (path) => path.endsWith(".t"), run: () => ({ status: "PASS" })';
const BOOM = '() => { throw new Error("boom"); }';
const AT_THE_PLUGIN = /boom[^]*plugin\.ts:2:\d+/;

/** The fields of a plugin, and what dlit has to say of them. */
const CASES = {
  "an async matches": [`formats: [{ ${FORMAT}, matches: async () => false }]`, /"matches".*gave a promise/],
  "a matches that gives a promise": [
    `formats: [{ ${FORMAT}, matches: () => Promise.resolve(false) }]`,
    /gave a promise/,
  ],
  "a matches that throws": [`formats: [{ ${FORMAT}, matches: ${BOOM} }]`, AT_THE_PLUGIN],
  "a run that gives true": [`formats: [{ ${FORMAT}, run: () => true }]`, /gave true; expected a result/],
  "a run that throws": [`formats: [{ ${FORMAT}, run: ${BOOM} }]`, AT_THE_PLUGIN],
  "an unknown result code": [
    `formats: [{ ${FORMAT}, run: () => ({ status: "PASS", resultCode: "X" }) }]`,
    /resultCodes/,
  ],
  "an expand that gives nothing": [`formats: [{ ${FORMAT}, expand() {} }]`, /expected a result/],
  "an expand that gives names": [`formats: [{ ${FORMAT}, expand: () => ["a"] }]`, /the name .* is missing/],
  "an async adjustScript": ["adjustScript: async (script) => script", /"adjustScript".*gave a promise/],
  "an adjustScript that gives steps": [
    "adjustScript: (script) => script.steps",
    /"adjustScript".*a script or a result/,
  ],
  "an async scriptFeatures": [
    'configure: () => ({ requires: "true" }), scriptFeatures: async () => []',
    /"scriptFeatures".*gave a promise/,
  ],
  "an async keyword": ['keywords: [{ name: "OWN:", kind: "custom", parse: async () => 1 }]', /OWN:.*gave a promise/],
  "a keyword that throws": [`keywords: [{ name: "OWN:", kind: "custom", parse: ${BOOM} }]`, AT_THE_PLUGIN],
  "an async substitution": ['configure: () => ({ substitutions: [[/word/, async () => "a"]] })', /gave a promise/],
  "a substitution that gives nothing": ["configure: () => ({ substitutions: [[/word/, () => {}]] })", /gave no text/],
  "an async parallelismGroup": ['configure: () => ({ parallelismGroup: async () => "a" })', /gave a promise/],
  "a configure that throws": [`configure: ${BOOM}`, AT_THE_PLUGIN],
  "a command that gives nothing": ["commands: { echo: { run() {} } }", /no exit status/],
  "a command that throws": [`commands: { echo: { run: ${BOOM} } }`, AT_THE_PLUGIN],
  "a reporter that throws": [`reporters: [${BOOM}]`, AT_THE_PLUGIN],
  "an executor that throws": [`executor: { name: "e", shards: 1, run: ${BOOM} }`, AT_THE_PLUGIN],
};

for (const [name, [fields, wanted]] of Object.entries(CASES)) {
  Deno.test(`a plugin with ${name} fails the run`, async () => {
    using suite = folderWith({
      "plugin.ts": `export default { name: "p",\n${fields} };`,
      "lit.cfg.ts": 'import p from "./plugin.ts";\nexport default { suffixes: [".t"], plugins: [p] };',
      "a.t": "OWN: 1\nRUN: echo word\n",
    });
    const { code, output } = await run([...DLIT, "-v", "."], suite.dir);
    assert(code === 1 || code === 2, output);
    assertMatch(output, wanted);
  });
}
