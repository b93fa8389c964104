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

import { decodeText, encodeText, type Plugin, splitParts, type SubTest, type TestContext, type TestResult } from "dlit";
import { dirname, join } from "@std/path";
import { PartNames } from "./generate/names.ts";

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
  const result = await file.runScript({
    onStdout: (bytes) => void ((size += bytes.length) <= MAX_BYTES && chunks.push(bytes.slice())),
  });
  if (result.status !== "PASS") return result;

  const unresolved = (reason: string): TestResult => ({ status: "UNRESOLVED", output: `${file.path}: ${reason}` });
  if (size > MAX_BYTES) return unresolved(`the generator printed more than the limit of ${MAX_BYTES >> 20} MiB`);
  const stream = await new Blob(chunks).bytes();
  const streamPath = file.tempPath.replace(/(\.tmp)?$/, ".stdout");
  await Deno.writeFile(streamPath, stream);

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
    return unresolved('the generator printed no test; a part starts with a line such as "//--- a.pass.cpp"');
  }

  const folder = file.tempPath.replace(/(\.tmp)?$/, ".generated");
  await Deno.remove(folder, { recursive: true }).catch((error) => {
    if (!(error instanceof Deno.errors.NotFound)) throw error;
  });
  for (const { name, text } of parts) {
    await Deno.mkdir(dirname(join(folder, name)), { recursive: true });
    await Deno.writeFile(join(folder, name), encodeText(text));
  }
  return tests.map(({ name }) => ({ name, path: join(folder, name) }));
}
