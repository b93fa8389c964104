import { dirname, join } from "@std/path";

/** Writes a file in one step, by way of a draft in `scratch`, unless it already has these contents. */
export async function replaceFile(path: string, bytes: Uint8Array, scratch: string = dirname(path)): Promise<void> {
  const old = await Deno.readFile(path).catch(() => undefined);
  if (old?.length === bytes.length && old.every((byte, i) => byte === bytes[i])) return;
  const draft = join(scratch, `.${crypto.randomUUID()}`);
  try {
    await Deno.writeFile(draft, bytes);
    await Deno.rename(draft, path);
  } catch (error) {
    await Deno.remove(draft).catch(() => {});
    throw error;
  }
}
