import type { Source } from "dlit";

const MAX_INPUT = 256 << 20;

/** All of a builtin's standard input. It throws if there is no end to that. */
export async function readAll(stdin: Source): Promise<Uint8Array> {
  const chunks: Uint8Array<ArrayBuffer>[] = [];
  let size = 0;
  for (let chunk = await stdin.read(); chunk; chunk = await stdin.read()) {
    size += chunk.length;
    if (size > MAX_INPUT) throw new Error(`the input is over the limit of ${MAX_INPUT >> 20} MiB`);
    chunks.push(chunk.slice());
  }
  return await new Blob(chunks).bytes();
}
