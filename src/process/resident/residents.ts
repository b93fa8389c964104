// Decides which programs have resident copies, and gives each call to one that fits.

import { attempt } from "../../text/errors.ts";
import { basename, dirname } from "../../text/paths.ts";
import { libc } from "../linux/libc.ts";
import { within } from "../pace.ts";
import { descriptorLimit } from "../process_table.ts";
import type { Child, Launch } from "../system.ts";
import { Copy, type Helper, MAX_SPARES, type SharedCode } from "./copy.ts";
import type { Obstacle } from "./obstacles.ts";
import { inspectProgram } from "./program_file.ts";
import { kindIn, memoryFile, Needs } from "./surroundings.ts";

/** A program usually gets its first copy at this call. Each further copy takes twice as many calls as the one before. */
const CALLS_FOR_A_COPY = 2;
/** A call waits this long for a copy that is starting. An ordinary start would only do the same work again. */
const PATIENCE_MS = 500;
/** A copy that has served this many calls has paid for itself. */
const CALLS_TO_PAY = 6;
/** A program with no more calls than this is said to be called too seldom, even if its calls also differ. */
const FEW_CALLS = 6;
/** A quicker start-up leaves too little to gain. */
const SLOW_START_MS = 2;
/** Forks of one process contend for locks in the kernel, so a copy with this many calls under way gets a twin. */
const CALLS_AT_ONCE = 16;
const MAX_COPIES = 48;
/** The share of the free memory, and of the limit on open files, that copies may take. */
const SHARE = 1 / 8;

/** The dynamic loader and malloc read these variables before the helper can see it. */
const LOADER_VARIABLE = /^(LD|GLIBC|MALLOC)_/;
/** These would come between the helper and the program. */
const MEDDLING_VARIABLES = ["LD_PRELOAD", "LD_AUDIT", "LD_DEBUG", "LD_PROFILE"];

/** A file, as it is called by one name and with one set of the loader's variables. */
interface Program {
  readonly path: string;
  /** Whether it lies beside a program whose copy has paid for itself, and so will probably be called again. */
  readonly isAmongTools: boolean;
  calls: number;
  served: number;
  copies: Copy[];
  /** Settles when the copy that is starting is ready or has ended, or when no call should wait for it any longer. */
  starting?: Promise<unknown>;
  /** How many copies it has had, not counting those that have paid for themselves and ended. */
  copiesStarted: number;
  /** What any of its copies has looked at. */
  readonly needs: Needs;
  /** How many calls have found no copy, by their signature. */
  readonly misses: Map<string, number>;
  /** It gets no further copy. */
  obstacle?: Obstacle;
}

/** What became of the calls of one run. */
export interface Tally {
  readonly calls: number;
  readonly served: number;
  /** The programs that were mostly started the ordinary way, the most often called first. */
  readonly passedOver: readonly { path: string; calls: number; obstacle: Obstacle }[];
}

/** The resident copies of one run. */
export class Residents {
  #programs = new Map<string, Program>();
  #copies = new Map<Copy, Program>();
  #paths = new Set<string>();
  /** The folders of the programs whose copies have paid for themselves. */
  #toolFolders = new Set<string>();
  #runStart = Date.now();
  #maxBytes = freeMemory() * SHARE;
  #maxCopies = Math.min(MAX_COPIES, (descriptorLimit() ?? Infinity) * 2 * SHARE / (1 + MAX_SPARES));
  #code: SharedCode = {
    fd: memoryFile("dlit-code"),
    maxMegabytes: Math.ceil(Math.min(this.#maxBytes / 2 ** 20, 4096)),
  };
  #hasEnded = false;

  constructor(private readonly helper: Helper) {}

  /**
   * Serves a call if a copy fits it, and may start a copy to that end. `names` are the only programs to serve, however
   * seldom they are called and however quickly they start.
   */
  async serve(asked: Launch, names: readonly string[] | undefined, onServed: () => void): Promise<Child | undefined> {
    const launch = asked.unwrapped ? { ...asked, ...asked.unwrapped } : asked;
    const program = this.#programOf(launch);
    program.calls++;
    if (this.#hasEnded || names && !names.includes(basename(launch.program))) return;

    let best = this.#leastBusyCopy(program, launch);
    if (!best || best.running >= CALLS_AT_ONCE) this.#considerCopy(program, launch, names !== undefined);
    if (!best && program.starting) {
      await program.starting;
      best = this.#leastBusyCopy(program, launch);
    }
    return best?.serve(launch, () => {
      program.served++;
      if (program.served === CALLS_TO_PAY) this.#toolFolders.add(dirname(program.path));
      onServed();
    });
  }

  /**
   * The kernel lets nobody write to the file of a running program. If a test's log shows that it has tried, this ends
   * the copies of the programs that the log names, and returns whether there were any.
   */
  makeWayFor(log: string): boolean {
    if (!log.includes("Text file busy")) return false;
    const inTheWay = [...this.#copies].filter(([, { path }]) => log.includes(basename(path)));
    for (const [copy, { path }] of inTheWay) {
      copy.end({ cause: "changed", detail: path });
      this.#forget(copy);
    }
    return inTheWay.length > 0;
  }

  /** Ends every copy. Later calls start the ordinary way. */
  end(): void {
    if (!this.#hasEnded) libc.close(this.#code.fd);
    this.#hasEnded = true;
    for (const copy of this.#copies.keys()) this.#forget(copy);
  }

  tally(): Tally {
    const programs = [...this.#programs.values()];
    const passedOver = programs.filter(({ calls, served, obstacle }) => obstacle || served < calls / 2)
      .map((program) => ({ path: program.path, calls: program.calls, obstacle: obstacleOf(program) }));
    return {
      calls: programs.reduce((sum, { calls }) => sum + calls, 0),
      served: programs.reduce((sum, { served }) => sum + served, 0),
      passedOver: passedOver.sort((a, b) => b.calls - a.calls),
    };
  }

  #programOf({ program: path, argv, env }: Launch): Program {
    let key = `${path}\0${argv[0]}`;
    for (const name in env) if (LOADER_VARIABLE.test(name)) key += `\0${name}=${env[name]}`;
    let program = this.#programs.get(key);
    if (!program) {
      // A file that is known under another key may get a new one in each test.
      const isAmongTools = this.#toolFolders.has(dirname(path)) && !this.#paths.has(path);
      this.#paths.add(path);
      const counts = { calls: 0, served: 0, copiesStarted: 0 };
      program = { path, isAmongTools, ...counts, copies: [], needs: new Needs(), misses: new Map() };
      const meddler = MEDDLING_VARIABLES.find((name) => env[name]);
      if (meddler) program.obstacle = { cause: "loader", detail: meddler };
      this.#programs.set(key, program);
    }
    return program;
  }

  #leastBusyCopy(program: Program, launch: Launch): Copy | undefined {
    let best: Copy | undefined;
    for (const copy of program.copies) {
      if (copy.state === "ended") this.#forget(copy);
      else if (copy.running < (best?.running ?? Infinity) && copy.fits(launch)) best = copy;
    }
    return best;
  }

  /** Counts a call that no copy was free for, and starts one once there have been enough such calls. */
  #considerCopy(program: Program, launch: Launch, isNamed: boolean): void {
    if (program.obstacle || program.copies.some(({ state }) => state === "starting")) return;
    const signature = program.needs.signature(launch.env, (fd) => kindIn(launch, fd));
    if (signature === undefined) return;
    const misses = (program.misses.get(signature) ?? 0) + 1;
    program.misses.set(signature, misses);
    if (misses < (isNamed || program.isAmongTools ? 1 : CALLS_FOR_A_COPY) * 2 ** program.copiesStarted) return;

    const loader = inspectProgram(program.path, this.#runStart);
    if (typeof loader !== "string") program.obstacle = loader;
    else program.starting = within(PATIENCE_MS, this.#startCopy(program, launch, loader, isNamed));
  }

  async #startCopy(program: Program, launch: Launch, loader: string, isNamed: boolean): Promise<void> {
    const copy = new Copy(loader, this.#code);
    program.copiesStarted++;
    program.copies = [...program.copies, copy];
    this.#copies.set(copy, program);
    this.#evict();
    await copy.start(launch, this.helper);
    program.needs.add(copy.needs);
    if (copy.startUpMs < SLOW_START_MS && !isNamed) copy.end({ cause: "quick" });
    if (copy.bytes > this.#maxBytes) copy.end({ cause: "large" });
    if (copy.state === "ended") this.#forget(copy);
    this.#evict();
  }

  /** Ends the copies that have gone unused for longest, until the rest are within bounds. */
  #evict(): void {
    let [count, bytes] = [0, 0];
    for (const copy of [...this.#copies.keys()].sort((a, b) => b.lastUsed - a.lastUsed)) {
      count++;
      bytes += copy.bytes;
      if (count > this.#maxCopies || bytes > this.#maxBytes) this.#forget(copy);
    }
  }

  #forget(copy: Copy): void {
    const program = this.#copies.get(copy);
    if (!program) return;
    copy.end();
    this.#copies.delete(copy);
    program.copies = program.copies.filter((other) => other !== copy);
    program.obstacle ??= copy.obstacle;
    if (copy.calls >= CALLS_TO_PAY) program.copiesStarted--;
  }
}

function obstacleOf({ obstacle, misses, needs, calls }: Program): Obstacle {
  if (obstacle) return obstacle;
  if (misses.size === 0) return { cause: "unlisted" };
  const varies = String(needs) !== "" && calls > FEW_CALLS;
  return varies ? { cause: "varies", detail: String(needs) } : { cause: "rare" };
}

/** The bytes that are free, within the limit of dlit's container if it has one. */
function freeMemory(): number {
  const numberIn = (file: string, pattern: RegExp) =>
    attempt(() => Number(pattern.exec(Deno.readTextFileSync(file))![1])) ?? Infinity;
  return Math.min(
    1024 * numberIn("/proc/meminfo", /^MemAvailable: *(\d+)/m),
    numberIn("/sys/fs/cgroup/memory.max", /^(\d+)/),
  );
}
