// dlit's side of one resident copy. launcher.c and library.c are the other.
//
// While a copy starts, it sends these messages:
//   path PATH        start-up has looked at this path
//   variable NAME    start-up has read this variable
//   descriptor N     start-up has asked what kind of file this standard descriptor is
//   took N           start-up is over, and took N microseconds
//   ready N          the copy takes orders, and holds N bytes of its own
// or else one of the words of obstacles.ts. It answers each order to fork with "spare PID" and that spare's own socket,
// on which dlit sends one call. The spare says "started" just before main, or "changed PATH", or nothing if it fails.

import { encode } from "../../text/encoding.ts";
import { systemReason } from "../../text/errors.ts";
import { EINTR, errno, libc } from "../linux/libc.ts";
import { close, READABLE, ready } from "../linux/poller.ts";
import { posixSpawn } from "../linux/posix_spawn.ts";
import { spawnWith } from "../linux/system.ts";
import { within } from "../pace.ts";
import type { Child, Launch } from "../system.ts";
import type { StartUp } from "../trace/tracing.ts";
import { isCause, type Obstacle } from "./obstacles.ts";
import { type Message, payload, receive, send, socketPair } from "./sockets.ts";
import { kindIn, Needs, standIn } from "./surroundings.ts";

/** The paths of launcher.c and library.c, once they are compiled. */
export interface Helper {
  readonly launcher: string;
  readonly library: string;
}

/** A file in memory in which copies keep their code as huge pages, and how large it may grow. */
export interface SharedCode {
  readonly fd: number;
  readonly maxMegabytes: number;
}

/** A fork of the copy that waits for its call. It is dlit's own child. */
interface Spare {
  readonly pid: number;
  readonly socket: number;
}

const SIGKILL = 9;
/** A copy that takes longer than this to fork is stuck. */
const FORK_TIMEOUT_MS = 5000;
/** A copy keeps one spare at first, and another each time that a call has had to wait, up to this many. */
export const MAX_SPARES = 4;

/** Making huge pages of a large tool's code costs about what it then saves in this many calls. */
const CALLS_FOR_HUGE_PAGES = 20;
/** The order for a spare. Any other number is the order for huge pages, and their limit. */
const FORK = 0;

/** `struct call` in library.c. */
const header = new Int32Array(payload.buffer, 0, 5);
const encoder = new TextEncoder();

/** One process of a program that is stopped just before `main`, and forks for each call. */
export class Copy {
  state: "starting" | "ready" | "ended" = "starting";
  /** Why it has ended, if that lies with the program. */
  obstacle?: Obstacle;
  readonly needs: Needs = new Needs();
  startUpMs = 0;
  bytes = 0;
  /** How many calls it has been given, how many of them are under way, and when the last one began. */
  calls = 0;
  running = 0;
  lastUsed: number = performance.now();

  #pid?: number;
  #socket = -1;
  #signature?: string;
  #startUp: StartUp & { paths: string[] };
  #spares: Spare[] = [];
  /** How many spares it has been told to fork and has not delivered, and how many calls wait for one. */
  #ordered = 0;
  #waiting = 0;
  #reserve = 1;

  /** `loader` is the path of the program's dynamic loader. */
  constructor(loader: string, private readonly code: SharedCode) {
    this.#startUp = { startedAt: Date.now(), paths: [loader] };
  }

  /** Starts the program as `launch` would. It resolves once the copy is ready or has ended, and never rejects. */
  async start(launch: Launch, helper: Helper): Promise<void> {
    const kinds = [0, 1, 2].map((fd) => kindIn(launch, fd));
    const inherited: number[] = [];
    try {
      for (const kind of kinds) inherited.push(standIn(kind));
      const [ours, theirs] = socketPair();
      this.#socket = ours;
      inherited.push(theirs);
      const argv = [helper.launcher, helper.library, launch.program, launch.argv[0], ...assignments(launch)];
      // The copy dies with the thread that starts it, so that must not be one of a pool.
      this.#pid = await posixSpawn(
        { program: helper.launcher, argv, cwd: "/", env: {} },
        [...inherited, this.code.fd],
        "this thread",
      );
    } catch (error) {
      this.end({ cause: "failed", detail: systemReason(error) });
    } finally {
      for (const fd of inherited) libc.close(fd);
    }
    while (this.state === "starting") {
      await ready(this.#socket, READABLE);
      this.#readMessages();
    }
    this.#signature = this.needs.signature(launch.env, (fd) => kinds[fd]);
    this.#orderSpares();
  }

  /** Whether it is ready, and an ordinary start-up for this call would do what its own did. */
  fits(launch: Launch): boolean {
    return this.state === "ready" && this.#signature !== undefined &&
      this.#signature === this.needs.signature(launch.env, (fd) => kindIn(launch, fd));
  }

  /** Hands a call to a spare, if one is to be had. `onServed` hears, when the call has ended, that `main` ran. */
  async serve(launch: Launch, onServed: () => void): Promise<Child | undefined> {
    this.lastUsed = performance.now();
    this.running++;
    const spare = await this.#takeSpare();
    const child = spare && await spawnWith(launch, (stdio) => sendCall(spare, launch, stdio)).catch(() => undefined);
    this.calls++;
    if (this.calls === CALLS_FOR_HUGE_PAGES) this.#order(this.code.maxMegabytes);
    if (!child) {
      if (spare) dismiss(spare);
      this.running--;
      return;
    }
    launch.tracing?.startedUp(this.#startUp);
    let hasStarted = false;
    const exited = child.exited.finally(() => {
      this.running--;
      const answer = receive(spare.socket);
      libc.close(spare.socket);
      hasStarted = answer?.word === "started";
      if (hasStarted) onServed();
      else if (answer) this.#hear(answer);
      // The call's core is free until dlit has made the next call, so this is the cheapest time for a fork.
      this.#orderSpares();
    });
    return { ...child, exited, didNothing: () => !hasStarted };
  }

  /** Ends the copy and its spares. The calls that are under way go on. */
  end(obstacle?: Obstacle): void {
    if (this.state === "ended") return;
    this.state = "ended";
    this.obstacle = obstacle;
    // The watcher, and each spare that has no call, are in the copy's process group.
    if (this.#pid) killAndReap(-this.#pid);
    for (const { socket } of this.#spares.splice(0)) libc.close(socket);
    if (this.#socket >= 0) close(this.#socket);
  }

  /** The next spare, in a process group of its own; or nothing if the copy ends first. */
  async #takeSpare(): Promise<Spare | undefined> {
    if (this.#spares.length === 0) this.#readMessages();
    if (this.#spares.length === 0) this.#reserve = Math.min(MAX_SPARES, this.#reserve + 1);
    this.#waiting++;
    while (this.#spares.length === 0 && this.state === "ready") {
      this.#orderSpares();
      const hasAnswered = this.state === "ready" && await within(FORK_TIMEOUT_MS, ready(this.#socket, READABLE));
      if (hasAnswered) this.#readMessages();
      else this.end();
    }
    this.#waiting--;
    const spare = this.#spares.shift();
    if (spare) libc.setpgid(spare.pid, spare.pid);
    return spare;
  }

  #orderSpares(): void {
    while (this.state === "ready" && this.#spares.length + this.#ordered < this.#reserve + this.#waiting) {
      this.#order(FORK);
      this.#ordered++;
    }
  }

  #order(order: number): void {
    header[0] = order;
    if (this.state === "ready" && !send(this.#socket, header.BYTES_PER_ELEMENT)) this.end();
  }

  /** Hears the messages that have come, up to the last that is due. */
  #readMessages(): void {
    while (this.state === "starting" || this.state === "ready" && this.#ordered > 0) {
      const message = receive(this.#socket);
      if (message === undefined) return;
      if (message) this.#hear(message);
      else this.end(this.state === "starting" ? { cause: "ends" } : undefined);
    }
  }

  #hear({ word, text, descriptor }: Message): void {
    if (word === "spare") {
      this.#ordered--;
      // The socket is lost if dlit has too many files open.
      if (descriptor === undefined) this.end();
      else this.#spares.push({ pid: Number(text), socket: descriptor });
    } else if (word === "path") this.#startUp.paths.push(text);
    else if (word === "variable") this.needs.variables.add(text);
    else if (word === "descriptor") this.needs.descriptors.add(Number(text));
    else if (word === "took") this.startUpMs = Number(text) / 1000;
    else if (word === "ready") {
      this.bytes = Number(text);
      this.state = "ready";
    } else if (isCause(word)) this.end({ cause: word, detail: text });
  }
}

function assignments({ env }: Launch): string[] {
  return Object.keys(env).map((name) => `${name}=${env[name]}`);
}

/** Gives the spare's process id. It throws if the call cannot be sent. */
function sendCall({ pid, socket }: Spare, launch: Launch, stdio: readonly number[]): number {
  const { argv, cwd, tracing, unwrapped } = launch;
  const variables = assignments(launch);
  const filter = tracing?.filter ?? new Uint8Array();
  header.set([argv.length, variables.length, filter.length, unwrapped?.umask ?? -1, unwrapped?.dumpsNoCore ? 1 : 0]);
  payload.set(filter, header.byteLength);
  const textStart = header.byteLength + filter.length;
  const size = textStart + encodeAt(textStart, `${cwd}\0${argv.join("\0")}\0${variables.join("\0")}\0`);

  const tracer = tracing ? [tracing.openSocket()] : [];
  const isSent = size < payload.length && send(socket, size, [...stdio, ...tracer]);
  for (const fd of tracer) libc.close(fd);
  if (!isSent) throw new Error("the call cannot be sent");
  return pid;
}

/** Writes a text into the payload, and gives its size in bytes, which is infinite if it does not fit. */
function encodeAt(offset: number, text: string): number {
  const room = payload.subarray(offset);
  if (text.isWellFormed()) {
    const { read, written } = encoder.encodeInto(text, room);
    return read === text.length ? written : Infinity;
  }
  const bytes = encode(text);
  room.set(bytes.subarray(0, room.length));
  return bytes.length;
}

function dismiss({ pid, socket }: Spare): void {
  killAndReap(pid);
  libc.close(socket);
}

/** `target` is a child of dlit, or the negative of a process group that holds only such children. */
function killAndReap(target: number): void {
  libc.kill(target, SIGKILL);
  while (libc.waitpid(target, null, 0) > 0 || errno() === EINTR);
}
