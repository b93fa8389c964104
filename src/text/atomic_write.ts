import { attempt } from "./errors.ts";
import { basename, dirname, join, resolve } from "./paths.ts";

const MAX_LINKS = 40;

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
    if (existing?.mode) Deno.chmodSync(draft, existing.mode & 0o7777);
    Deno.renameSync(draft, target);
  } catch (error) {
    if (!inPlace) attempt(() => Deno.removeSync(draft));
    throw error;
  }
}

/** Where a path's links lead, even if nothing is there yet. */
function destinationOf(path: string): string {
  for (let hops = 0, next; (next = attempt(() => Deno.readLinkSync(path))) !== undefined; hops++) {
    if (hops === MAX_LINKS) throw new Error("Too many levels of symbolic links");
    path = resolve(Deno.realPathSync(dirname(path)), next);
  }
  return path;
}

/** An unused, hidden name beside a file. */
export function draftFor(path: string): string {
  return join(dirname(path), `.${basename(path)}.${Deno.pid}-${Math.random().toString(36).slice(2)}`);
}
