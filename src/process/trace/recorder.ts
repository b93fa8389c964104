// Puts all that one test does, in its processes and in dlit's own thread, into one ordered stream.

import { AsyncLocalStorage } from "node:async_hooks";
import type { Exit } from "../../model/process.ts";
import { basename, dirname, join } from "../../text/paths.ts";
import type { Launch } from "../system.ts";
import type { Access, Action, Incident } from "./access.ts";
import { attributeWith, type Observer, unobserved } from "./observer.ts";
import { kindOf, settledAt, type Stamp } from "./stamps.ts";
import type { Log, Tracer } from "./tracer.ts";
import type { StartUp, Tracing } from "./tracing.ts";
import { walk } from "./walk.ts";

/** Whose work the running code does. `null` stands for nobody's, even while a config loads. */
const working = new AsyncLocalStorage<Recorder | null>();
/** Deno evaluates a module outside the context of the code that imported it. Configs load one at a time, though. */
let loading: Recorder | undefined;

/** The recorder of the test or config on whose behalf the calling code runs. */
export function currentRecorder(): Recorder | undefined {
  const recorder = working.getStore();
  return recorder === undefined ? loading : recorder ?? undefined;
}

attributeWith({ current: currentRecorder, run: (observer, work) => working.run(observer as Recorder ?? null, work) });

export class Recorder implements Observer {
  #log?: Log;
  #launches = 0;
  #hasLaunched = false;
  #folders = new Map<string, Stamp>();
  #startUps = new Set<StartUp>();
  #isOver = false;
  /** Code that runs in one go, such as one call of a builtin, counts as one program. This numbers them. */
  #turn = 0;
  #isInTurn = false;
  #lastPath?: string;

  constructor(private readonly tracer: Tracer, private readonly receive: (entry: Access | Incident) => void) {}

  /** Runs a test's work. */
  observe<T>(work: () => T): T {
    return working.run(this, work);
  }

  /** Runs work that imports modules. */
  async observeLoading<T>(work: () => Promise<T>): Promise<T> {
    const outer = loading;
    loading = this;
    try {
      return await this.observe(work);
    } finally {
      loading = outer;
    }
  }

  /** A link at the end of the path is followed only if `follows`. */
  note(action: Action, path: string, follows: boolean = action !== "remove" && action !== "create"): void {
    if (this.#isOver || path === "" || path.includes("\0")) return;
    unobserved(() => {
      this.#catchUp();
      const program = `/${this.#currentTurn()}`;
      for (const visit of walk(action, path, follows, this.#stampOf)) this.receive({ ...visit, program });
      if (action === "remove" || action === "replace") this.#folders.clear();
    });
    this.#lastPath = path;
  }

  /** Whether the code that is running has looked at this path a moment ago. */
  hasJustSeen(path: string): boolean {
    return this.#isInTurn && this.#lastPath === path;
  }

  /** Notes a folder and those above it that are missing, as `mkdir -p` makes them. */
  noteFolders(path: string): void {
    const { stampOf } = this.tracer;
    const missing = [];
    let folder = path;
    for (; !unobserved(() => stampOf(folder)) && dirname(folder) !== folder; folder = dirname(folder)) {
      missing.unshift(basename(folder));
    }
    this.note("create", folder, true);
    if (this.#isOver || missing.length === 0) return;
    let real = unobserved(() => walk("probe", folder, true, stampOf)).at(-1)!.path;
    for (const name of missing) {
      real = join(real, name);
      this.#noteMade("create", real);
    }
  }

  /** Notes a file or folder that has just been made under a name that was free. */
  noteTemporary(path: string): void {
    const real = unobserved(() => walk("probe", path, false, this.tracer.stampOf)).at(-1)!.path;
    this.#noteMade("replace", real);
  }

  report(incident: Incident): void {
    if (!this.#isOver) unobserved(() => this.receive(incident));
  }

  launch(launch: Launch, run: (launch: Launch) => Promise<Exit>): Promise<Exit> {
    this.#hasLaunched = true;
    if (!this.#isOver) this.#log ??= this.tracer.openLog();
    const log = this.#isOver ? undefined : this.#log;
    if (!log) {
      this.note("read", launch.program);
      this.report({ action: "untraced", detail: "" });
      return unobserved(() => run(launch));
    }
    const tracing: Tracing = {
      filter: log.filter,
      posixSpawn: (...args) => log.posixSpawn(...args),
      openSocket: () => log.openSocket(),
      startedUp: (startUp) => this.#noteStartUp(startUp),
    };
    this.#launches++;
    return unobserved(() => run({ ...launch, tracing }));
  }

  /** Delivers what is left. Call it once, when the work is over and its processes have been ended. */
  async finish(): Promise<void> {
    if (this.#log) {
      const traced = await this.#log.ended();
      this.#catchUp();
      this.#log.close();
      if (traced === undefined) this.report({ action: "survivor", detail: "" });
      else if (traced < this.#launches) this.report({ action: "untraced", detail: "" });
    }
    this.#isOver = true;
  }

  #catchUp(): void {
    for (const entry of this.#log?.take() ?? []) this.receive(entry);
  }

  /** Most of a path is the same folders again and again. They are remembered for as long as no process is about. */
  #stampOf = (path: string, isOnTheWay: boolean = false): Stamp => {
    if (!isOnTheWay || this.#hasLaunched) return this.tracer.stampOf(path);
    const stamp = this.#folders.get(path) ?? this.tracer.stampOf(path);
    if (kindOf(stamp) === "folder") this.#folders.set(path, stamp);
    return stamp;
  };

  #currentTurn(): number {
    if (!this.#isInTurn) {
      this.#isInTurn = true;
      this.#turn++;
      queueMicrotask(() => this.#isInTurn = false);
    }
    return this.#turn;
  }

  #noteMade(action: Action, path: string): void {
    const access = { action, path, stamp: "", program: `/${this.#currentTurn()}`, detail: "" };
    if (!this.#isOver) unobserved(() => this.receive(access));
  }

  /** The files are looked at now, which tells what the copy saw only if they have not changed since it started. */
  #noteStartUp(startUp: StartUp): void {
    if (this.#startUps.has(startUp) || this.#isOver) return;
    this.#startUps.add(startUp);
    const { listed = [], startedAt } = startUp;
    const paths = startUp.paths.filter((path) => dirname(path) !== this.tracer.folder);
    const visits = unobserved(() => [
      ...paths.flatMap((path) => walk("read", path, true, this.tracer.stampOf)),
      ...listed.flatMap((path) => walk("list", path, true, this.tracer.stampOf)),
    ]);
    for (const visit of visits) {
      const counts = visit.action === "list" || ["file", "link"].includes(kindOf(visit.stamp));
      if (counts && !/^\/(proc|sys)\//.test(visit.path) && settledAt(visit.stamp) > startedAt) {
        this.report({ action: "opaque", detail: `a resident copy that is older than ${visit.path}` });
      }
      unobserved(() => this.receive({ ...visit, program: "resident" }));
    }
  }
}
