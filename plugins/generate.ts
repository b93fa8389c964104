/**
 * Tests that write tests: the RUN lines of `x.gen.EXT` print a split-file stream, and each part becomes a test.
 *
 * ```ts
 * import compile from "dlit/plugins/compile";
 * import generate from "dlit/plugins/generate";
 *
 * export default { plugins: [compile(), generate()] };
 * ```
 *
 * @module
 */

import {
  decodeText,
  encodeText,
  literal,
  type Plugin,
  type Script,
  splitParts,
  type SubTest,
  type TestContext,
  type TestResult,
} from "dlit";
import { join } from "@std/path";
import { madeStep } from "./compile/substitutions.ts";
import { removeIfThere, syncFolder } from "./generate/files.ts";
import { PartNames } from "./generate/names.ts";
import { replaceFile } from "./shared/replace_file.ts";
import { statOf } from "./shared/stat.ts";
import { modeOf } from "./test_modes/mode.ts";

/** The most that one generator may print. */
const MAX_BYTES = 256 << 20;

/** Adds the `.gen` format. */
export default function generate(): Plugin {
  return {
    name: "generate",
    formats: [{
      name: "generate",
      matches: (path) => /\.gen\.[\w+]+$/.test(path),
      expand,
      run: () => ({ status: "UNRESOLVED", output: "A generator is not itself a test." }),
    }],
  };
}

async function expand(file: TestContext): Promise<SubTest[] | TestResult> {
  const chunks: Uint8Array<ArrayBuffer>[] = [];
  let size = 0;
  const streamPath = file.tempPath.replace(/(\.tmp)?$/, ".stdout");
  const replay = replayOf(file, streamPath);
  const result = await file.runScript({
    script: replay,
    onStdout(bytes) {
      size += bytes.length;
      if (size <= MAX_BYTES) chunks.push(bytes.slice());
    },
  });
  if (result.status !== "PASS") {
    if (!replay) await removeIfThere(streamPath);
    return result;
  }

  const unresolved = (reason: string): TestResult => ({ status: "UNRESOLVED", output: `${file.path}: ${reason}` });
  if (size > MAX_BYTES) return unresolved(`the generator printed more than the limit of ${MAX_BYTES >> 20} MiB`);
  const stream = await new Blob(chunks).bytes();
  await replaceFile(streamPath, stream);

  const parts = splitParts(decodeText(stream), streamPath);
  const names = new PartNames();
  for (const { name, line } of parts) {
    const problem = names.claim(name);
    if (problem) return { status: "UNRESOLVED", output: `${streamPath}:${line}: the name "${name}" ${problem}` };
  }
  const tests = parts.filter(({ name }) =>
    !name.split("/").some((step) => step === "Inputs" || file.config.excludes.includes(step))
  );
  if (tests.length === 0) {
    file.warn('the generator printed no test; a part starts with a line such as "//--- a.pass.cpp"');
  }

  const folder = file.tempPath.replace(/(\.tmp)?$/, ".generated");
  await syncFolder(folder, new Map(parts.map(({ name, text }) => [name, encodeText(text)])));
  return tests.map(({ name }) => ({ name, path: join(folder, name) }));
}

/** In run-only, the tests are those that were built, and this machine may lack what the generator needs. */
function replayOf(file: TestContext, streamPath: string): Script | undefined {
  if (modeOf(file.config) !== "run-only" || !statOf(streamPath)) return undefined;
  return { ...file.readScript(), steps: [madeStep("RUN", `cat ${literal(streamPath)}`)] };
}
