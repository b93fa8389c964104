// A stamp is what `lstat` says of a file, as text. While a file's stamp is the same, so are its contents, unless it was
// written twice within one tick of the file system's clock.

import { attempt } from "../../text/errors.ts";

/** "MODE INODE SIZE MODIFIED CHANGED", with the times in seconds; or the empty string if there is no such file. */
export type Stamp = string;

export type Kind = "absent" | "file" | "folder" | "link" | "special";

const KINDS: Readonly<Record<number, Kind>> = { 0o10: "file", 0o04: "folder", 0o12: "link" };
/** Linux takes the times of files from a clock that ticks at least a hundred times a second. */
const TICK_MS = 12;
/** Some file systems keep whole seconds, and FAT only every other one. */
const COARSE_TICK_MS = 2000;

export function kindOf(stamp: Stamp): Kind {
  return stamp ? KINDS[parseInt(stamp) >> 12] ?? "special" : "absent";
}

export function permissionsOf(stamp: Stamp): number {
  return parseInt(stamp) & 0o7777;
}

/** When a file's contents were last written, and when anything about it last changed, in seconds. */
export function timesOf(stamp: Stamp): { modified: number; changed: number } {
  const [modified, changed] = stamp.split(" ").slice(3).map(Number);
  return { modified, changed };
}

/** The time, as `Date.now()` gives it, after which any further change to the file would show in its stamp. */
export function settledAt(stamp: Stamp): number {
  const changed = stamp.slice(stamp.lastIndexOf(" ") + 1);
  return Number(changed) * 1000 + (/\.0*[1-9]/.test(changed) ? TICK_MS : COARSE_TICK_MS);
}

/** A stamp from Deno's own `lstat`, for where the tracer's library is not to be had. */
export function portableStamp(path: string): Stamp {
  const info = attempt(() => Deno.lstatSync(path));
  if (!info) return "";
  const type = info.isFile ? 0o10 : info.isDirectory ? 0o04 : info.isSymlink ? 0o12 : 0o01;
  const modified = info.mtime?.getTime() ?? Infinity;
  const changed = info.ctime?.getTime() ?? modified;
  // Deno gives the time of the last change in whole seconds, so a write within that second is the better measure.
  const last = modified > changed && modified < changed + 1000 ? modified : changed;
  return `${type << 12 | (info.mode ?? 0) & 0o7777} ${info.ino} ${info.size} ${modified / 1000} ${last / 1000}`;
}
