import { assertEquals } from "@std/assert";
import { join } from "@std/path";
import { DLIT, LLVM, run } from "../harness.ts";

export const LIT = LLVM && join(LLVM, "lit");

export const dlit = (dir, ...args) => run([...DLIT, ...args], dir, { NO_COLOR: "1" });

export const read = (dir, name) => Deno.readTextFileSync(join(dir, name));

export const fixture = (name) => Deno.readTextFileSync(new URL(`fixtures/${name}`, import.meta.url));

/** Runs dlit, wants this exit status, and gives the output. */
export async function exits(status, dir, ...args) {
  const { code, output } = await dlit(dir, ...args);
  assertEquals(code, status, output);
  return output;
}

export function assertHas(text, ...parts) {
  assertEquals(parts.filter((part) => !text.includes(part)), [], text);
}
