import { dirname, join } from "@std/path";

/** Writes a file in one step, by way of a draft in `scratch`, unless it already has these contents. */
export async function replaceFile(path: string, bytes: Uint8Array, scratch: string = dirname(path)): Promise<void> {
  const old = await Deno.readFile(path).catch(() => undefined);
  if (old?.length === bytes.length && old.every((byte, i) => byte === bytes[i])) return;
  const draft = join(scratch, `.${crypto.randomUUID()}`);
  try {
    await Deno.writeFile(draft, bytes);
    await renameOver(draft, path);
  } catch (error) {
    await Deno.remove(draft).catch(() => {});
    throw error;
  }
}

/** Windows refuses to replace a file that another process has open, so there it tries for about four seconds. */
async function renameOver(draft: string, path: string): Promise<void> {
  for (let pause = 1; Deno.build.os === "windows" && pause <= 2048; pause *= 2) {
    if (await Deno.rename(draft, path).then(() => true, () => false)) return;
    await new Promise((resolve) => setTimeout(resolve, pause));
  }
  await Deno.rename(draft, path);
}
