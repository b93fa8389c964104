// dlit ships no binary. The few parts that must be native are C files, which are compiled here on first use.

import { draftFor } from "../text/atomic_write.ts";
import { concat, encode } from "../text/encoding.ts";
import { attempt, describeError } from "../text/errors.ts";
import { basename, isAbsolute, join } from "../text/paths.ts";
import { execAlone } from "./exec.ts";
import { statOf, which } from "./which.ts";

/** Why one of dlit's C files cannot be used on this machine. */
export interface NativeFailure {
  readonly cause: "unsupported-system" | "no-private-folder" | "no-compiler" | "compile-failed";
  /** The same for a person, as a clause that can follow a colon. */
  readonly reason: string;
}

/** A compiled file, or why there is none. */
export type Native = { readonly path: string } | NativeFailure;

const COMPILERS = ["cc", "gcc", "clang"];
const OWN_HEADER = /^#include "(.+)"$/m;
const WRITABLE_BY_OTHERS = 0o022;

/**
 * Compiles a C file with `-O2` and `flags`, unless an earlier run has done so. The result is kept under the hash of the
 * source, its own headers and the flags, in a folder that only the user can write.
 */
export async function compileNative(source: URL, flags: readonly string[] = []): Promise<Native> {
  if (Deno.build.os !== "linux" || Deno.build.env !== "gnu") {
    return { cause: "unsupported-system", reason: "it needs Linux with glibc" };
  }
  const folder = privateFolder();
  if (!folder) {
    return { cause: "no-private-folder", reason: "there is no cache folder that only this user can write" };
  }
  try {
    const code = encode(await withHeaders(source));
    const path = join(folder, `${basename(source.pathname, ".c")}-${await hashOf(code, flags)}`);
    return isPrivate(statOf(path)) ? { path } : await compile(code, flags, folder, path);
  } catch (error) {
    return { cause: "compile-failed", reason: `its helper cannot be compiled: ${describeError(error)}` };
  }
}

/** The text of a C file, with that of each header in quotes in its place. The files may be on a server, as dlit may. */
async function withHeaders(source: URL): Promise<string> {
  const text = source.protocol === "file:" ? Deno.readTextFileSync(source) : await (await fetch(source)).text();
  const parts = text.split(OWN_HEADER).map((part, index) => index % 2 ? withHeaders(new URL(part, source)) : part);
  return (await Promise.all(parts)).join("");
}

async function compile(code: Uint8Array, flags: readonly string[], folder: string, path: string): Promise<Native> {
  const env = Deno.env.toObject();
  const compiler = COMPILERS.find((name) => which(name, folder, env.PATH));
  if (!compiler) {
    return { cause: "no-compiler", reason: `it needs a C compiler, and the PATH has none of ${COMPILERS.join(", ")}` };
  }
  // Runs that start together each write a draft, and any of the drafts may win.
  const draft = draftFor(path);
  try {
    const argv = [compiler, "-O2", "-o", draft, "-x", "c", "-", ...flags];
    const { code: status, stdout } = await execAlone({ cwd: folder, env }, argv, { stdin: code, mergeOutput: true });
    if (status !== 0) {
      return { cause: "compile-failed", reason: `${compiler} cannot compile its helper:\n${stdout.trimEnd()}` };
    }
    Deno.chmodSync(draft, 0o700);
    Deno.renameSync(draft, path);
    return { path };
  } finally {
    attempt(() => Deno.removeSync(draft));
  }
}

/** A home folder may be shared by machines of several kinds, so the kind is part of the hash. */
async function hashOf(code: Uint8Array, flags: readonly string[]): Promise<string> {
  const bytes = concat([encode(JSON.stringify([Deno.build.target, flags])), code]);
  return new Uint8Array(await crypto.subtle.digest("SHA-256", bytes as BufferSource), 0, 16).toHex();
}

/** The user's cache folder; or, for a user who has none that is safe, one among the temporary files. */
function privateFolder(): string | undefined {
  const [cache, home, temporary] = ["XDG_CACHE_HOME", "HOME", "TMPDIR"].map((name) => Deno.env.get(name));
  const candidates = [
    cache && join(cache, "dlit"),
    home && join(home, ".cache", "dlit"),
    join(temporary || "/tmp", `dlit-native-${userId()}`),
  ];
  return candidates.find((folder) => {
    // LD_PRELOAD cannot name a file whose path has a space or a colon.
    if (!folder || !isAbsolute(folder) || /[ :]/.test(folder)) return false;
    attempt(() => Deno.mkdirSync(folder, { recursive: true, mode: 0o700 }));
    const info = attempt(() => Deno.lstatSync(folder));
    return info?.isDirectory && isPrivate(info);
  });
}

function isPrivate(info: Deno.FileInfo | undefined): boolean {
  return info !== undefined && info.uid === userId() && (info.mode! & WRITABLE_BY_OTHERS) === 0;
}

/** Nothing without `--allow-sys`, and then no folder counts as private. */
function userId(): number | undefined {
  return attempt(() => Deno.uid() ?? undefined);
}
