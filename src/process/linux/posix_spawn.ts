// Deno.Command cannot hand a child a file or one pipe for two outputs, and node:child_process forks the whole heap to
// give a child its own process group.

import { encode } from "../../text/encoding.ts";
import { sleep } from "../pace.ts";
import type { Launch } from "../system.ts";
import { cString, ETXTBSY, HAS_FEW_CORES, libc, osError } from "./libc.ts";

const SET_GROUP = 2, SET_DEFAULT_SIGNALS = 4, SET_SIGNAL_MASK = 8;

/** A new process group, with no signal ignored or blocked, whatever dlit's own are. */
const attributes = new Uint8Array(1024);
const allSignals = new Uint8Array(128);
libc.posix_spawnattr_init(attributes);
libc.sigfillset(allSignals);
libc.posix_spawnattr_setsigdefault(attributes, allSignals);
libc.posix_spawnattr_setflags(attributes, SET_GROUP | SET_DEFAULT_SIGNALS | SET_SIGNAL_MASK);

const KEPT_ACTIONS = 32;
const encoder = new TextEncoder();

/** The memory for one call of `posix_spawn`. It is reused, as typed arrays are slow to make. */
class Call {
  readonly pid = new Int32Array(new ArrayBuffer(4));
  readonly argv = new StringTable();
  readonly env = new StringTable();
  /** The numbers of descriptors recur, so the same few sets of actions do. */
  #actions = new Map<string, Uint8Array<ArrayBuffer>>();

  /** The actions that give a child these descriptors and this folder. */
  actionsFor(stdio: readonly number[], cwd: string): Uint8Array<ArrayBuffer> {
    const purpose = `${stdio} ${cwd}`;
    const known = this.#actions.get(purpose);
    if (known) return known;
    if (this.#actions.size === KEPT_ACTIONS) {
      for (const actions of this.#actions.values()) libc.posix_spawn_file_actions_destroy(actions);
      this.#actions.clear();
    }
    const actions = new Uint8Array(128);
    libc.posix_spawn_file_actions_init(actions);
    stdio.forEach((fd, target) => libc.posix_spawn_file_actions_adddup2(actions, fd, target));
    libc.posix_spawn_file_actions_addclosefrom_np?.(actions, stdio.length);
    libc.posix_spawn_file_actions_addchdir_np(actions, cString(cwd));
    this.#actions.set(purpose, actions);
    return actions;
  }
}

/** C strings, and a null-terminated array of pointers to them. */
class StringTable {
  strings = new Uint8Array(0);
  /** Each pointer is its low half and then its high half, which spares making a BigInt for it. */
  pointers = new Uint32Array(0);
  #address = 0;

  set(texts: readonly string[]): void {
    const text = texts.join("\0") + "\0";
    if (this.strings.length < 3 * text.length) {
      this.strings = new Uint8Array(4096 + 6 * text.length);
      this.#address = Number(Deno.UnsafePointer.value(Deno.UnsafePointer.of(this.strings)));
    }
    if (text.isWellFormed()) encoder.encodeInto(text, this.strings);
    else this.strings.set(encode(text));

    if (this.pointers.length < 2 * texts.length + 2) this.pointers = new Uint32Array(256 + 4 * texts.length);
    for (let i = 0, at = 0; i <= texts.length; i++, at = this.strings.indexOf(0, at) + 1) {
      const address = i < texts.length ? this.#address + at : 0;
      this.pointers[2 * i] = address;
      this.pointers[2 * i + 1] = address / 2 ** 32;
    }
  }
}

const spareCalls: Call[] = [];

/** Starts a process with these descriptors as 0, 1, 2 and so on, and resolves to its id. */
export async function posixSpawn(
  launch: Pick<Launch, "program" | "argv" | "cwd" | "env" | "tracing">,
  stdio: readonly number[],
  thread: "this thread" | "any thread" = "any thread",
): Promise<number> {
  const { program, argv, cwd, env, tracing } = launch;
  const call = spareCalls.pop() ?? new Call();
  call.argv.set(argv);
  call.env.set(Object.keys(env).map((name) => `${name}=${env[name]}`));
  const actions = call.actionsFor(stdio, cwd);
  const args = [call.pid, cString(program), actions, attributes, call.argv.pointers, call.env.pointers] as const;

  const spawn = HAS_FEW_CORES || thread === "this thread" ? libc.posix_spawn_here : libc.posix_spawn;
  const start = () => tracing ? tracing.posixSpawn(...args) : spawn(...args);
  let error = await start();
  // Another test's child may, for an instant before its exec, hold a script that a builtin has just written.
  for (let attempt = 0; error === ETXTBSY && attempt < 20; attempt++) {
    await sleep(5);
    error = await start();
  }
  spareCalls.push(call);
  if (error) throw osError(error);
  return call.pid[0];
}
