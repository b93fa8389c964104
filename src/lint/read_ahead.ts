// Reading is a fifth of the work on a large suite, and needs no config, so another thread can do it.

const BATCH = 200;
/** With fewer files, starting a thread costs more than it saves. */
const MIN_FILES = 2500;
const BATCHES_AHEAD = 3;

/**
 * The items in order, in batches, each with its file's text if that has been read. The caller reads the others itself, and
 * so meets their errors.
 */
export async function* readAhead<Item extends { readonly path: string }>(
  items: readonly Item[],
): AsyncGenerator<[Item, string | undefined][]> {
  const batches = Array.from(
    { length: Math.ceil(items.length / BATCH) },
    (_, i) => items.slice(i * BATCH, (i + 1) * BATCH),
  );
  const isWorthwhile = items.length >= MIN_FILES && navigator.hardwareConcurrency > 1;
  const worker = isWorthwhile
    ? new Worker(new URL("./read_worker.ts", import.meta.url), { type: "module" })
    : undefined;
  const arrived = new Map<number, (string | undefined)[]>();
  worker?.addEventListener("message", ({ data: [index, texts] }) => arrived.set(index, texts));
  worker?.addEventListener("error", (event) => event.preventDefault());
  try {
    for (const [index, batch] of batches.entries()) {
      const ahead = batches[index + BATCHES_AHEAD];
      if (ahead) worker?.postMessage([index + BATCHES_AHEAD, ahead.map(({ path }) => path)]);
      // It never waits for the thread, which may be starting, starved or dead.
      if (worker && !arrived.has(index)) await new Promise((resolve) => setImmediate(resolve));
      const texts = arrived.get(index);
      for (const passed of arrived.keys()) if (passed <= index) arrived.delete(passed);
      yield batch.map((item, i) => [item, texts?.[i]]);
    }
  } finally {
    worker?.terminate();
  }
}
