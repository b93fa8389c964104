// Cheap evidence that files have not changed. It includes ctime, which unlike mtime no tool can set back.

import { SKIPPED_FOLDERS } from "../discovery/discover.ts";
import { statOf } from "../process/which.ts";
import { attempt } from "../text/errors.ts";
import { SEPARATOR } from "../text/paths.ts";

export interface Fingerprint {
  /** Differs whenever the thing does. */
  readonly text: string;
  /** A time, in milliseconds, after which it has not changed; `Infinity` if that cannot be known. */
  readonly settledAt: number;
}

/** A folder with more entries than this, such as /usr, is not worth reading. */
export const MAX_NAMED_ENTRIES = 20_000;

export const UNKNOWABLE: Fingerprint = { text: "unknowable", settledAt: Infinity };

/** One file; of a folder, only which names it holds. */
export function ofEntry(path: string, info: Deno.FileInfo | undefined = statOf(path)): Fingerprint {
  if (!info) return { text: attempt(() => Deno.readLinkSync(path)) ?? "absent", settledAt: 0 };
  if (!info.isFile && !info.isDirectory) return UNKNOWABLE;
  const [modified, changed] = [info.mtime?.getTime() ?? NaN, (info.ctime ?? info.mtime)?.getTime() ?? Infinity];
  // Deno gives ctime in whole seconds, so an mtime within that second is the better measure. It lags by a clock tick.
  const settledAt = modified > changed && modified < changed + 1000 ? modified + 10 : changed + 1000;
  return { text: `${info.ino}:${info.size}:${info.mode}:${modified}:${changed}`, settledAt };
}

/** Whether a path has the name of a folder that dlit or a version control system writes to. */
export function isScratch(path: string): boolean {
  return SKIPPED_FOLDERS.has(path.slice(path.lastIndexOf(SEPARATOR) + 1));
}

/** A file, or a folder with all that it holds but what `skip` names. Links are followed. */
export function ofTree(root: string, limit: number, skip: (path: string) => boolean = isScratch): Fingerprint {
  const parts: Fingerprint[] = [];
  const seen = new Set<string>();
  const pending = [root];
  for (let path; (path = pending.pop()) !== undefined;) {
    const info = statOf(path);
    if (!info?.isDirectory) {
      // A FIFO or a socket in a folder has no contents to go stale.
      const entry = info && !info.isFile && path !== root ? { text: "special", settledAt: 0 } : ofEntry(path, info);
      parts.push({ ...entry, text: `${path} ${entry.text}` });
      continue;
    }
    parts.push({ text: path, settledAt: 0 });
    if (seen.has(`${info.dev}:${info.ino}`)) continue;
    seen.add(`${info.dev}:${info.ino}`);
    const folder: string = path;
    for (const name of attempt(() => Array.from(Deno.readDirSync(folder), ({ name }) => name).sort()) ?? []) {
      if (!skip(folder + SEPARATOR + name)) pending.push(folder + SEPARATOR + name);
    }
    if (parts.length + pending.length > limit) return UNKNOWABLE;
  }
  return combined(parts);
}

export function combined(parts: readonly Fingerprint[]): Fingerprint {
  return {
    text: parts.map(({ text }) => text).join("\n"),
    settledAt: parts.reduce((latest, { settledAt }) => Math.max(latest, settledAt), 0),
  };
}

export async function digest(data: string | Uint8Array): Promise<string> {
  const bytes = typeof data === "string" ? new TextEncoder().encode(data) : data;
  return new Uint8Array(await crypto.subtle.digest("SHA-256", bytes as BufferSource), 0, 18).toBase64();
}

/** The same evidence in a few bytes, for one that many tests share. */
export async function shortened({ text, settledAt }: Fingerprint): Promise<Fingerprint> {
  return { text: text.length > 200 ? await digest(text) : text, settledAt };
}

/** Computes each value once. */
export function memoized<Key, Value>(compute: (key: Key) => Value): (key: Key) => Value {
  const known = new Map<Key, Value>();
  return (key) => {
    if (!known.has(key)) known.set(key, compute(key));
    return known.get(key)!;
  };
}
