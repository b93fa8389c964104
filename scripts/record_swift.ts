// Records what swiftc says of the programs in tests/diagnostics/swift_cases.ts, so that their tests run without one.
//
//   deno run -A scripts/record_swift.ts

import { join } from "@std/path";
import { PROGRAMS, sourceOf } from "../tests/diagnostics/swift_cases.ts";

const cwd = await Deno.makeTempDir();

async function swiftc(...args: string[]): Promise<{ code: number; stdout: string; stderr: string }> {
  const { code, stdout, stderr } = await new Deno.Command("swiftc", { args, cwd }).output();
  return { code, stdout: new TextDecoder().decode(stdout), stderr: new TextDecoder().decode(stderr) };
}

/** The exit status, the text in the default style and in LLVM's, and the serialized diagnostics in base64. */
async function record(source: Uint8Array) {
  await Deno.writeFile(join(cwd, "a.swift"), source);
  const { code, stderr: text } = await swiftc("-typecheck", "a.swift");
  const map = ["-Xfrontend", "-supplementary-output-file-map", "-Xfrontend", "map.json"];
  const { stderr: llvmText } = await swiftc("-typecheck", "a.swift", "-diagnostic-style", "llvm", ...map);
  return { code, text, llvmText, serialized: (await Deno.readFile(join(cwd, "a.dia"))).toBase64() };
}

try {
  await Deno.writeTextFile(join(cwd, "map.json"), JSON.stringify({ "a.swift": { diagnostics: "a.dia" } }));
  const samples: Record<string, unknown> = {};
  for (const name of Object.keys(PROGRAMS)) samples[name] = await record(sourceOf(name));
  const version = (await swiftc("--version")).stdout.split("\n")[0];
  const path = new URL("../tests/diagnostics/swift_samples.json", import.meta.url);
  await Deno.writeTextFile(path, JSON.stringify({ version, samples }, null, 2) + "\n");
} finally {
  await Deno.remove(cwd, { recursive: true });
}
