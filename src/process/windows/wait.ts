// Waits on Windows' own thread pool. Deno's has a few threads for each core, and a test may wait for any number of things.

import { type Handle, kernel32, osError } from "./kernel.ts";

const INFINITE = 0xffffffff;
const ONLY_ONCE = 8;

const waiting = new Map<bigint, () => void>();
let lastId = 0n;

/** It keeps Deno running only while it is referenced, which each wait does once. */
const callback = Deno.UnsafeCallback.threadSafe({ parameters: ["usize", "u8"], result: "void" }, (id) => {
  waiting.get(BigInt(id))?.();
});
callback.unref();

/** Resolves when a process has ended, or an event is set. */
export async function signaled(handle: Handle): Promise<void> {
  const id = ++lastId;
  const registration = new BigInt64Array(1);
  if (!kernel32.RegisterWaitForSingleObject(registration, handle, callback.pointer, id, INFINITE, ONLY_ONCE)) {
    throw osError();
  }
  callback.ref();
  await new Promise<void>((resolve) => waiting.set(id, resolve));
  waiting.delete(id);
  callback.unref();
  kernel32.UnregisterWait(registration[0]);
}
