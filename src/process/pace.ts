const SLICE_MS = 15;

let sliceEnd = 0;
let pauses = 0;
let pause: Promise<void> | undefined;

/**
 * Lets timers, signals and other tests have their turn, if this thread has been busy for a while. Work that never
 * waits for the system, such as a chain of builtins, would otherwise starve them and defeat `--timeout`.
 */
export function pace(): Promise<void> | undefined {
  if (performance.now() < sliceEnd) return;
  // A timer idles for a millisecond, but the first setImmediate takes Deno ten to load, which a short run would feel.
  const schedule: (then: () => void) => unknown = ++pauses > 10 ? setImmediate : setTimeout;
  return pause ??= new Promise((resolve) =>
    schedule(() => {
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
