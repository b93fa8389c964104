import type { CommandOutput } from "../../filecheck/command.ts";
import type { CheckJob } from "./filecheck_job.ts";

/** An idle worker keeps a program alive, so none stays idle for long. */
const IDLE_MS = 2000;
/** Above this, the input is moved to the worker and not copied. */
const MOVE_BYTES = 8 << 20;

const idle = new Map<Worker, ReturnType<typeof setTimeout>>();

/** Runs a check on another thread, which `signal` ends. There are never more workers than checks at one time. */
export function runInWorker(job: CheckJob, signal: AbortSignal): Promise<CommandOutput> {
  signal.throwIfAborted();
  const [worker = new Worker(new URL("./filecheck_worker.ts", import.meta.url), { type: "module" })] = idle.keys();
  clearTimeout(idle.get(worker));
  idle.delete(worker);

  const { promise, resolve, reject } = Promise.withResolvers<CommandOutput>();
  const abort = () => (worker.terminate(), reject(signal.reason));
  signal.addEventListener("abort", abort);
  worker.onerror = (event) => {
    event.preventDefault();
    worker.terminate();
    reject(new Error(event.message));
  };
  worker.onmessage = ({ data }) => {
    idle.set(worker, setTimeout(() => retire(worker), IDLE_MS));
    resolve(data);
  };
  const { input } = job;
  worker.postMessage(job, input instanceof Error || input.length < MOVE_BYTES ? [] : [input.buffer as ArrayBuffer]);
  return promise.finally(() => signal.removeEventListener("abort", abort));
}

function retire(worker: Worker): void {
  idle.delete(worker);
  worker.terminate();
}
