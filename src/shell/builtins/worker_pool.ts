import type { TASKS } from "./worker.ts";

type Tasks = typeof TASKS;

/** An idle worker keeps a program alive, so none stays idle for long. */
const IDLE_MS = 2000;

const idle = new Map<Worker, ReturnType<typeof setTimeout>>();

/**
 * Runs a task on another thread, which `signal` ends. The buffers in `moved` go there and are not copied. There are never
 * more workers than tasks at one time.
 */
export function runInWorker<Task extends keyof Tasks>(
  task: Task,
  input: Parameters<Tasks[Task]>[0],
  signal: AbortSignal,
  moved: ArrayBuffer[] = [],
): Promise<ReturnType<Tasks[Task]>> {
  signal.throwIfAborted();
  const [worker = new Worker(new URL("./worker.ts", import.meta.url), { type: "module" })] = idle.keys();
  clearTimeout(idle.get(worker));
  idle.delete(worker);

  const { promise, resolve, reject } = Promise.withResolvers<ReturnType<Tasks[Task]>>();
  const abort = () => {
    worker.terminate();
    reject(signal.reason);
  };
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
  worker.postMessage({ task, input }, moved);
  return promise.finally(() => signal.removeEventListener("abort", abort));
}

function retire(worker: Worker): void {
  idle.delete(worker);
  worker.terminate();
}
