import type { Exit } from "../model/process.ts";
import { offTheClock, sleep, within } from "./pace.ts";
import { findProcesses } from "./process_table.ts";
import { type Child, type Job, type Launch, type Outflow, system } from "./system.ts";

/** How long after a process ends something else may keep its output open. lit would wait for ever. */
const OUTPUT_GRACE_MS = 2000;
/** How long processes have to end after one signal, before they get a harder one. */
const KILL_GRACE_MS = 1000;

const busyTrees = new Set<ProcessTree>();

/** Kills every process of every test at once, for when dlit must exit now. */
export function killAllProcesses(): void {
  for (const tree of busyTrees) tree.kill();
}

/** Passes on a signal from the terminal, which reaches only dlit's own process group. */
export function signalAllProcesses(signal: Deno.Signal): void {
  for (const tree of busyTrees) tree.pass(signal);
}

/** What Ctrl-Z does: stops dlit and the tests' processes, until dlit is continued. */
export async function suspend(): Promise<void> {
  const { stopSelf = () => send(Deno.pid, "SIGSTOP") } = await system();
  suspendAllProcesses(stopSelf);
}

/** Suspends the tests' processes for as long as `stop` keeps dlit itself stopped. */
export function suspendAllProcesses(stop: () => void): void {
  signalAllProcesses("SIGTSTP");
  offTheClock(stop);
  signalAllProcesses("SIGCONT");
}

/** All the processes that one test starts, and those that they start. */
export class ProcessTree {
  #groups = new Set<number>();
  #jobs = new Set<Job>();
  #strays = new Set<number>();
  #outflows = new Set<Outflow>();
  #starting = new Set<Promise<unknown>>();
  #ending?: Promise<string[]>;
  #outputGrace: number;
  #wasInterrupted = false;

  /** Waiting for a process that a test left behind takes only a small share of its `timeout`, in seconds. */
  constructor(timeout: number = 0) {
    this.#outputGrace = Math.min(OUTPUT_GRACE_MS, timeout * 250 || Infinity);
  }

  /** Resolves when the process has ended and its output is delivered. It rejects if the process cannot start. */
  async run(launch: Launch): Promise<Exit> {
    if (launch.argv.some((word) => word.includes("\0"))) throw new Error("an argument holds a NUL byte");
    const starting = this.#start(launch);
    this.#starting.add(starting);
    const child = await starting.finally(() => this.#starting.delete(starting));

    const deliveries = child.outflows.map((outflow) => this.#deliver(outflow));
    const exit = await (launch.timeout === undefined ? child.exited : exitWithin(launch.timeout, child));
    // An empty group's number may soon be another test's.
    if (child.isGroupEmpty?.() ?? !send(-child.pid, 0)) this.#groups.delete(child.pid);
    if (child.outflows.some((outflow) => this.#outflows.has(outflow))) {
      const delivered = Promise.all(deliveries.map(({ done }) => done));
      if (child.outflows.every(({ from }) => from.isComplete)) await delivered;
      else while (!await within(this.#outputGrace, delivered) && deliveries.some(({ writing }) => writing));
    }
    return child.didNothing?.() && !this.#ending ? this.run({ ...launch, shortcut: undefined }) : exit;
  }

  /** Ends whatever still runs, with TERM and then KILL, and resolves to its commands. Nothing can start afterwards. */
  end(): Promise<string[]> {
    this.#ending ??= this.#terminate();
    return this.#ending;
  }

  kill(): void {
    this.#survivors();
    this.#signal("SIGKILL");
  }

  /** Sends a signal to each process group. After Ctrl-C or Ctrl-\, `end` first gives the processes time to react. */
  pass(signal: Deno.Signal): void {
    this.#wasInterrupted ||= signal === "SIGINT" || signal === "SIGQUIT";
    this.#signal(signal);
  }

  async #start(launch: Launch) {
    const { spawn } = await system();
    if (this.#ending) throw new Error("the test has ended");
    busyTrees.add(this);
    const child = await launch.shortcut?.(launch) ?? await spawn(launch);
    if (child.job) this.#jobs.add(child.job);
    else this.#groups.add(child.pid);
    for (const outflow of child.outflows) this.#outflows.add(outflow);
    return child;
  }

  #deliver(outflow: Outflow): { done: Promise<void>; writing: boolean } {
    const delivery = { done: Promise.resolve(), writing: false };
    delivery.done = (async () => {
      try {
        for (let chunk = await outflow.from.read(); chunk; chunk = await outflow.from.read()) {
          delivery.writing = true;
          await outflow.to.write(chunk);
          delivery.writing = false;
        }
      } catch { /* The reader has gone. Closing the pipe gives the process its SIGPIPE. */ }
      delivery.writing = false;
      outflow.from.close();
      this.#outflows.delete(outflow);
    })();
    return delivery;
  }

  async #terminate(): Promise<string[]> {
    if (this.#starting.size) await Promise.allSettled(this.#starting);
    const commands = this.#survivors();
    if (commands.length) {
      if (this.#wasInterrupted) await this.#grace();
      this.#signal("SIGTERM");
      this.#signal("SIGCONT");
      await this.#grace();
      this.kill();
    }
    for (const { from } of this.#outflows) from.close();
    for (const job of this.#jobs) job.close();
    busyTrees.delete(this);
    return commands;
  }

  /** Waits until nothing runs any more, or until the time for that is up. */
  async #grace(): Promise<void> {
    const deadline = performance.now() + KILL_GRACE_MS;
    for (let pause = 2; this.#survivors().length && performance.now() < deadline; pause *= 1.5) await sleep(pause);
  }

  /** The commands of what still runs. It remembers those that left their group, as their parents may die first. */
  #survivors(): string[] {
    if (this.#jobs.size > 0) return [...this.#jobs].flatMap((job) => job.programs());
    if (this.#groups.size === 0 && this.#outflows.size === 0) return [];
    const pipes = [...this.#outflows].flatMap(({ from }) => from.fd ?? []);
    const found = findProcesses(this.#groups, pipes, this.#strays);
    if (!found) return [...this.#groups].filter((group) => send(-group, 0)).map((group) => `process group ${group}`);
    this.#strays = new Set(found.filter(({ group }) => !this.#groups.has(group)).map(({ pid }) => pid));
    return found.map(({ command }) => command);
  }

  #signal(signal: Deno.Signal): void {
    for (const job of this.#jobs) job.kill();
    for (const group of this.#groups) send(-group, signal);
    for (const pid of this.#strays) send(pid, signal);
  }
}

/** Kills a child and its group unless it ends within so many seconds. */
async function exitWithin(seconds: number, child: Child): Promise<Exit> {
  if (await within(seconds * 1000, child.exited)) return await child.exited;
  if (child.job) child.job.kill();
  else send(-child.pid, "SIGKILL");
  return { ...await child.exited, timedOut: true };
}

/** Returns whether there was anything to signal. */
function send(target: number, signal: Deno.Signal | 0): boolean {
  try {
    Deno.kill(target, signal);
    return true;
  } catch {
    return false;
  }
}
