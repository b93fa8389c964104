// Wraps the functions through which code in dlit's own thread reaches files, programs and the network, so that the
// recorder hears of each call. That covers dlit's builtins, the shipped plugins and anyone else's, with no help from
// them.

import { attempt } from "../../text/errors.ts";
import { fromFileUrl } from "../../text/paths.ts";
import type { Action } from "./access.ts";
import { unobserved } from "./observer.ts";
import { currentRecorder, type Recorder } from "./recorder.ts";

/** Tells the recorder of a call that is about to be made. It may return a function that is to hear the result. */
type Effect = (recorder: Recorder, ...args: unknown[]) => ((result: unknown) => void) | void;
/** Effects by the name of a function. Each also stands for the function's twin that ends in "Sync". */
type Effects = Readonly<Record<string, Effect>>;

/** A number in place of a path is a file that was noted when it was opened. */
function pathOf(given: unknown): string {
  if (given instanceof URL) return attempt(() => fromFileUrl(given)) ?? "";
  return typeof given === "string" || given instanceof Uint8Array ? String(given) : "";
}

/** The effect of a function that does these things to the path at one place among its arguments. */
function at(place: number, actions: readonly Action[], follows?: boolean): Effect {
  return (recorder, ...args) => actions.forEach((action) => recorder.note(action, pathOf(args[place]), follows));
}

function both(first: Effect, second: Effect): Effect {
  return (...call) => {
    first(...call);
    second(...call);
  };
}

function option(options: unknown, name: string): unknown {
  return (options as Record<string, unknown> | undefined)?.[name];
}

function opaque(detail: string): Effect {
  return (recorder) => recorder.report({ action: "opaque", detail });
}

const network: Effect = (recorder) => recorder.report({ action: "network", detail: "" });
const read = at(0, ["read"]);
const alter = at(0, ["read", "modify"]);
const temporary: Effect = (recorder) => (path) => recorder.noteTemporary(pathOf(path));

/** The effect of a function that runs a program to its end, and returns what that printed. */
const answer: Effect = (recorder) => (result) => {
  const status = option(result, "code") ?? option(result, "status");
  const parts = [status, attempt(() => option(result, "stdout")), attempt(() => option(result, "stderr"))];
  const detail = (status === undefined ? [result] : parts).map(String).join("\0");
  recorder.report({ action: "answer", detail });
};
const start = opaque("a program that a plugin starts by itself");

/** What Deno and Node have under the same names. */
const COMMON: Effects = {
  readFile: read,
  stat: at(0, ["stat"]),
  lstat: at(0, ["stat"], false),
  copyFile: both(read, at(1, ["replace"])),
  rename: both(at(0, ["read", "remove"], false), at(1, ["replace"], false)),
  link: both(read, at(1, ["read", "create"], false)),
  symlink: at(1, ["read", "create"], false),
  truncate: alter,
  chmod: alter,
  chown: alter,
  mkdir(recorder, path, options) {
    if (option(options, "recursive")) return recorder.noteFolders(pathOf(path));
    // A caller that has not looked first fails if the folder is there.
    if (!recorder.hasJustSeen(pathOf(path))) recorder.note("read", pathOf(path), false);
    recorder.note("create", pathOf(path));
  },
};

const denoWrite: Effect = (recorder, path, _, options) => {
  if (option(options, "create") === false) read(recorder, path);
  const action = option(options, "createNew") ? "create" : option(options, "append") ? "modify" : "replace";
  recorder.note(action, pathOf(path));
};

const DENO: Effects = {
  ...COMMON,
  readTextFile: read,
  readDir: at(0, ["list"]),
  readLink: at(0, ["probe"], false),
  realPath: at(0, ["probe"]),
  writeFile: denoWrite,
  writeTextFile: denoWrite,
  create: at(0, ["replace"]),
  remove: at(0, ["remove"]),
  utime: alter,
  makeTempDir: temporary,
  makeTempFile: temporary,
  open(recorder, path, options) {
    const has = (name: string) => option(options, name);
    if (has("read") || !has("create") && !has("createNew")) read(recorder, path);
    if (!has("write") && !has("append")) return;
    recorder.note(has("createNew") ? "create" : has("truncate") ? "replace" : "modify", pathOf(path));
  },
  spawnAndWait: answer,
  spawn: start,
  run: start,
  // dlit itself opens the C library when a test first needs it.
  dlopen: (recorder, path) => path === "libc.so.6" ? undefined : opaque(`the library ${path}`)(recorder),
  ...Object.fromEntries(
    ["connect", "connectTls", "listen", "listenTls", "serve", "resolveDns"].map((name) => [name, network]),
  ),
};

const nodeOpen: Effect = (recorder, path, flags = "r") => {
  if (typeof flags === "function" || flags === "r" || flags === 0) return read(recorder, path);
  if (!/^(?:w|ax?$)/.test(String(flags))) return alter(recorder, path);
  recorder.note(/x/.test(String(flags)) ? "create" : /a/.test(String(flags)) ? "modify" : "replace", pathOf(path));
};

function unlessRecursive(effect: Effect): Effect {
  const recursive = opaque("a recursive readdir of node:fs");
  return (recorder, path, options) => (option(options, "recursive") ? recursive : effect)(recorder, path);
}

const NODE_FILES: Effects = {
  ...COMMON,
  access: at(0, ["probe"]),
  exists: at(0, ["probe"]),
  realpath: at(0, ["probe"]),
  readlink: at(0, ["probe"], false),
  readdir: unlessRecursive(at(0, ["list"])),
  opendir: unlessRecursive(at(0, ["list"])),
  createReadStream: read,
  openAsBlob: read,
  open: nodeOpen,
  writeFile: (recorder, path, _, options) => nodeOpen(recorder, path, option(options, "flag") ?? "w"),
  createWriteStream: (recorder, path, options) => nodeOpen(recorder, path, option(options, "flags") ?? "w"),
  appendFile: at(0, ["modify"]),
  rm: at(0, ["remove"]),
  rmdir: at(0, ["remove"]),
  unlink: at(0, ["remove"]),
  utimes: alter,
  // With a callback, the new folder goes unnoticed, and so a test that fills it is not cached.
  mkdtemp: temporary,
  cp: opaque("cp of node:fs"),
  glob: opaque("glob of node:fs"),
};

const NODE: Readonly<Record<string, Effects>> = {
  "node:fs": NODE_FILES,
  "node:fs/promises": NODE_FILES,
  "node:child_process": {
    ...Object.fromEntries(["exec", "execFile", "spawn", "fork"].map((name) => [name, start])),
    ...Object.fromEntries(["execSync", "execFileSync", "spawnSync"].map((name) => [name, answer])),
  },
};

/** Node's modules that reach the world, and whose calls are not followed one by one. */
const OPAQUE_MODULE = /^node:(?:cluster|dgram|dns|https?|http2|net|sqlite|tls|wasi|worker_threads)\b/;

export function isOpaqueModule(url: string): boolean {
  return OPAQUE_MODULE.test(url);
}

function wrap(owner: object, effects: Effects): void {
  const functions = owner as Record<string, (...args: unknown[]) => unknown>;
  const twins = Object.entries(effects).map(([name, effect]) => [`${name}Sync`, effect]);
  for (const [name, effect] of Object.entries<Effect>({ ...Object.fromEntries(twins), ...effects })) {
    if (typeof functions[name] !== "function") continue;
    // A proxy keeps the function's own properties, such as `realpath.native`.
    const value = new Proxy(functions[name], {
      construct(original, args, target) {
        const recorder = currentRecorder();
        if (recorder) effect(recorder, ...args);
        return Reflect.construct(original, args, target);
      },
      apply(original, self, args) {
        const recorder = currentRecorder();
        if (!recorder) return Reflect.apply(original, self, args);
        const hear = effect(recorder, ...args);
        // One of these functions may well call another.
        const call = () => Reflect.apply(original, self, args);
        const result = args.some((argument) => typeof argument === "function") ? call() : unobserved(call);
        if (hear && result instanceof Promise) result.then(hear, () => {});
        else hear?.(result);
        return result;
      },
    });
    Object.defineProperty(owner, name, { value, configurable: true, writable: true });
  }
}

/** The empty name stands for all the variables. */
function noteVariable(name: string | symbol): void {
  if (typeof name === "string") currentRecorder()?.report({ action: "variable", detail: name });
}

/** A copy of the environment counts for the variables that are read from it, and for whoever reads them. */
const VARIABLES: ProxyHandler<Record<string, string>> = {
  get(copy, name) {
    noteVariable(name);
    return Reflect.get(copy, name);
  },
  has(copy, name) {
    noteVariable(name);
    return Reflect.has(copy, name);
  },
  getOwnPropertyDescriptor(copy, name) {
    noteVariable(name);
    return Reflect.getOwnPropertyDescriptor(copy, name);
  },
  ownKeys(copy) {
    noteVariable("");
    return Reflect.ownKeys(copy);
  },
};

const wrapped = new Set<string>();

/** Wraps Deno's functions, for the rest of the process. Outside a recorder's work they do only what they did before. */
export function wrapDeno(isOwnModule: (path: string) => boolean): void {
  if (wrapped.has("deno")) return;
  wrapped.add("deno");
  wrap(Deno, DENO);
  wrap(Deno.Command.prototype, { output: answer, spawn: start });
  const variable: Effect = (_, name) => noteVariable(String(name));
  wrap(Deno.env, { get: variable, has: variable });
  const toObject = Deno.env.toObject.bind(Deno.env);
  Deno.env.toObject = () => currentRecorder() ? new Proxy(toObject(), VARIABLES) : toObject();
  wrap(globalThis, {
    WebSocket: network,
    Worker: (recorder, url) => isOwnModule(pathOf(url)) ? undefined : opaque("a plugin's worker")(recorder),
    fetch(recorder, target) {
      const url = target instanceof Request ? target.url : String(target);
      if (url.startsWith("file:")) read(recorder, new URL(url));
      else if (!/^(data|blob):/.test(url)) network(recorder);
    },
  });
}

/**
 * Wraps the functions of one of Node's modules, if it has any to wrap. A module's named exports cannot be changed, so it
 * returns the source of a module that exports the wrapped ones.
 */
export function wrapNodeModule(url: string): string | undefined {
  if (!Object.hasOwn(NODE, url)) return;
  const module = process.getBuiltinModule(url) as Record<string, unknown>;
  if (!wrapped.has(url)) {
    wrapped.add(url);
    wrap(module, NODE[url]);
    if (module.promises) wrapNodeModule(`${url}/promises`);
  }
  const names = Object.keys(module).filter((name) => name !== "default");
  return `const all = process.getBuiltinModule("${url}"); export default all; export const { ${names} } = all;`;
}
