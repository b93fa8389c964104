const SLICE_MS = 15;
/** Deno takes 10 ms to load its timers, which a run shorter than this is spared. */
const FIRST_SLICE_MS = 100;

let sliceEnd: number | undefined;
let pause: Promise<void> | undefined;

/**
 * Lets timers, signals and other tests have their turn, if this thread has been busy for a while. Work that never
 * waits for the system, such as a chain of builtins, would otherwise starve them and defeat `--timeout`.
 */
export function pace(): Promise<void> | undefined {
  sliceEnd ??= performance.now() + FIRST_SLICE_MS;
  if (performance.now() < sliceEnd) return;
  return pause ??= new Promise((resolve) =>
    setImmediate(() => {
      pause = undefined;
      sliceEnd = performance.now() + SLICE_MS;
      resolve();
    })
  );
}

/** Resolves to whether `work` settled within the time. */
export function within(milliseconds: number, work: Promise<unknown>): Promise<boolean> {
  return new Promise((resolve) => {
    const timer = setTimeout(() => resolve(false), milliseconds);
    const settled = () => (clearTimeout(timer), resolve(true));
    work.then(settled, settled);
  });
}

export function sleep(milliseconds: number): Promise<void> {
  return new Promise((resolve) => setTimeout(resolve, milliseconds));
}
