import { MAX_TEST_BYTES } from "../script/directives.ts";
import { decodeFile, encodingOf } from "../text/encoding.ts";
import { attempt } from "../text/errors.ts";

const SNIFFED_BYTES = 1024;

/** The text of a file that may be anything; nothing for a binary, or for what cannot be read. */
export function textIfAny(path: string): string | undefined {
  return attempt(() => {
    const { isFile, size } = Deno.statSync(path);
    if (!isFile || size > MAX_TEST_BYTES) return;
    using file = Deno.openSync(path);
    const start = new Uint8Array(Math.min(size, SNIFFED_BYTES));
    file.readSync(start);
    if (start.includes(0) && !encodingOf(start).startsWith("utf-16")) return;
    return decodeFile(size > SNIFFED_BYTES ? Deno.readFileSync(path) : start);
  });
}
