// The thread of read_ahead.ts.

import { decodeFile } from "../text/encoding.ts";
import { attempt } from "../text/errors.ts";

/** A larger file is left to the main thread, which bounds what waits in between. */
const MAX_BYTES = 256 << 10;

function textOf(path: string): string | undefined {
  const { isFile, size } = Deno.statSync(path);
  return isFile && size <= MAX_BYTES ? decodeFile(Deno.readFileSync(path)) : undefined;
}

const port = self as unknown as MessagePort;
port.onmessage = ({ data: [index, paths] }: MessageEvent<[number, string[]]>) =>
  port.postMessage([index, paths.map((path) => attempt(() => textOf(path)))]);
