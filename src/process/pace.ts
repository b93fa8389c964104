const SLICE_MS = 15;
/** Deno takes 10 ms to load its timers, which a run shorter than this is spared. */
const FIRST_SLICE_MS = 100;
/** A timer for any longer would fire at once. */
const MAX_TIMER_MS = 2 ** 31 - 1;

let sliceEnd: number | undefined;
let pause: Promise<void> | undefined;

/**
 * Lets timers, signals and other tests have their turn, if this thread has been busy for a while. Work that never
 * waits for the system, such as a chain of builtins, would otherwise starve them and defeat `--timeout`.
 */
export function pace(): Promise<void> | undefined {
  sliceEnd ??= performance.now() + FIRST_SLICE_MS;
  return performance.now() < sliceEnd ? undefined : giveWay();
}

/** Lets timers, signals and other tests have their turn now. `pace` then has no reason to pause for a while. */
export function giveWay(): Promise<void> {
  pause ??= new Promise((resolve) =>
    setImmediate(() => {
      pause = undefined;
      sliceEnd = performance.now() + SLICE_MS;
      resolve();
    })
  );
  return pause;
}

let suspendedMs = 0;

/** Calls `stop`, which returns when dlit is continued, and keeps the time in between off the clocks of `after`. */
export function offTheClock(stop: () => void): void {
  const began = performance.now();
  stop();
  suspendedMs += performance.now() - began;
}

/** Does `action` once dlit has run for so long, not counting the time that it is suspended. The result cancels it. */
export function after(milliseconds: number, action: () => void): () => void {
  const runningTime = () => performance.now() - suspendedMs;
  const deadline = runningTime() + milliseconds;
  let timer = setTimeout(function check() {
    const left = deadline - runningTime();
    if (left < 1) action();
    else timer = setTimeout(check, Math.min(left, MAX_TIMER_MS));
  }, Math.min(milliseconds, MAX_TIMER_MS));
  return () => clearTimeout(timer);
}

/** Resolves to whether `work` settled within the time. */
export function within(milliseconds: number, work: Promise<unknown>): Promise<boolean> {
  return new Promise((resolve) => {
    const cancel = after(milliseconds, () => resolve(false));
    const settled = () => {
      cancel();
      resolve(true);
    };
    work.then(settled, settled);
  });
}

export function sleep(milliseconds: number): Promise<void> {
  return new Promise((resolve) => setTimeout(resolve, milliseconds));
}
