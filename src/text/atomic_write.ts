import { attempt, errorNumber } from "./errors.ts";
import { basename, dirname, IS_WINDOWS, join, resolve } from "./paths.ts";

const MAX_LINKS = 40;
/** Windows' errors for a denied access, a sharing violation and a lock. */
const IN_USE = [5, 32, 33];
/** The pauses between tries double up to this one, so they come to about four seconds. */
const LAST_PAUSE_MS = 2048;

/**
 * Replaces a file in one step, so that a reader, a second run or `kill -9` finds the old contents or the new. The file
 * keeps its mode, and a link to it stays a link. A device or a FIFO, such as /dev/stdout, is simply written to.
 */
export function writeAtomically(path: string, content: Uint8Array | Iterable<Uint8Array>): void {
  const existing = attempt(() => Deno.statSync(path));
  const inPlace = existing && !existing.isFile;
  const target = inPlace ? path : destinationOf(path);
  const draft = inPlace ? target : draftFor(target);
  try {
    using file = Deno.openSync(draft, { write: true, createNew: !inPlace });
    for (let chunk of content instanceof Uint8Array ? [content] : content) {
      while (chunk.length > 0) chunk = chunk.subarray(file.writeSync(chunk));
    }
    if (inPlace) return;
    if (existing?.mode && !IS_WINDOWS) Deno.chmodSync(draft, existing.mode & 0o7777);
    renameOver(draft, target);
  } catch (error) {
    if (!inPlace) attempt(() => Deno.removeSync(draft));
    throw error;
  }
}

/** Windows refuses to replace a file that another process has open, as a virus scanner or an editor briefly does. */
function renameOver(draft: string, target: string): void {
  for (let pause = 1;; pause *= 2) {
    try {
      return Deno.renameSync(draft, target);
    } catch (error) {
      if (!IS_WINDOWS || !IN_USE.includes(errorNumber(error)!) || pause > LAST_PAUSE_MS) throw error;
    }
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, pause);
  }
}

/** Where a path's links lead, even if nothing is there yet. */
function destinationOf(path: string): string {
  for (let hops = 0; hops <= MAX_LINKS; hops++) {
    const next = attempt(() => Deno.readLinkSync(path));
    if (next === undefined) return path;
    path = resolve(Deno.realPathSync(dirname(path)), next);
  }
  throw new Error("Too many levels of symbolic links");
}

/** An unused, hidden name beside a file. */
export function draftFor(path: string): string {
  return join(dirname(path), `.${basename(path)}.${Deno.pid}-${Math.random().toString(36).slice(2)}`);
}
