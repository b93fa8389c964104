import { TransientError } from "./client.ts";

const FIRST_PAUSE_MS = 500;
const LONGEST_PAUSE_MS = 30_000;

export interface Patience {
  /** For how long to keep trying. */
  readonly milliseconds: number;
  /** Ends the trying early. */
  readonly signal?: AbortSignal;
  /** Hears of the first error. */
  onError?(error: Error): void;
}

/** Calls `action` again after each {@link TransientError}, with a pause that doubles. */
export async function withBackOff<T>(action: () => Promise<T>, patience: Patience): Promise<T> {
  const deadline = Date.now() + patience.milliseconds;
  for (let pause = FIRST_PAUSE_MS;; pause = Math.min(2 * pause, LONGEST_PAUSE_MS)) {
    try {
      return await action();
    } catch (error) {
      if (!(error instanceof TransientError) || Date.now() + pause > deadline) throw error;
      if (pause === FIRST_PAUSE_MS) patience.onError?.(error);
      await sleep(pause, patience.signal);
      if (patience.signal?.aborted) throw error;
    }
  }
}

/** Resolves early if the signal aborts. */
export function sleep(milliseconds: number, signal?: AbortSignal): Promise<void> {
  const { promise, resolve } = Promise.withResolvers<void>();
  const wake = () => {
    clearTimeout(timer);
    signal?.removeEventListener("abort", wake);
    resolve();
  };
  const timer = setTimeout(wake, signal?.aborted ? 0 : milliseconds);
  signal?.addEventListener("abort", wake);
  return promise;
}
