import { lazily } from "../../text/lazy.ts";
import { compileNative, type NativeFailure } from "../native.ts";
import { system } from "../system.ts";
import type { Helper } from "./copy.ts";
import type { Residents } from "./residents.ts";

/** The helper is a program and a library. These are the source of each, and its flags for the compiler. */
export const HELPER_PARTS = [
  { source: new URL("./launcher.c", import.meta.url), flags: [] },
  { source: new URL("./library.c", import.meta.url), flags: ["-shared", "-fPIC", "-Wl,-z,initfirst,-z,now"] },
] as const;

/** Compiles the helper if this is its first use. */
export async function compileHelper(): Promise<Helper | NativeFailure> {
  if (Deno.build.os === "linux" && !("spawnWith" in await system())) {
    return { cause: "unsupported-system", reason: "it needs glibc, and Deno's --allow-ffi" };
  }
  const [launcher, library] = await Promise.all(HELPER_PARTS.map(({ source, flags }) => compileNative(source, flags)));
  if ("cause" in launcher) return launcher;
  if ("cause" in library) return library;
  return { launcher: launcher.path, library: library.path };
}

/** An empty set of copies, or why there can be none. */
export async function openResidents(): Promise<Residents | NativeFailure> {
  const helper = await compileHelper();
  if ("cause" in helper) return helper;
  // This loads the C library, which only now is known to be there.
  const { Residents } = await lazily<typeof import("./residents.ts")>(import.meta, "./residents.ts");
  return new Residents(helper);
}
