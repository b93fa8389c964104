// Processes and files through Node's API, for macOS and the BSDs, and for runs on Linux without --allow-ffi.

import { type ChildProcess, spawn as nodeSpawn } from "node:child_process";
import * as fs from "node:fs";
import type { Readable, Writable } from "node:stream";
import { promisify } from "node:util";
import type { Exit, Sink, Source } from "../model/process.ts";
import { killedBy } from "./signals.ts";
import { BrokenPipe, Capture, copy, type Descriptor, NO_INPUT, NO_OUTPUT, toBytes } from "./streams.ts";
import { type Child, isDescriptor, type Launch, type OpenMode, type Outflow, type Outlet } from "./system.ts";
import { which } from "./which.ts";

const FLAGS = { read: "r", write: "w", append: "a" };

export async function open(path: string, mode: OpenMode, permissions: number): Promise<Descriptor> {
  const fd = await promisify(fs.open)(path, FLAGS[mode], permissions);
  let closed = false;
  return {
    fd,
    async read() {
      if (closed) return null;
      const buffer = new Uint8Array(1 << 16);
      const { bytesRead } = await promisify(fs.read)(fd, buffer, 0, buffer.length, null);
      return bytesRead ? buffer.slice(0, bytesRead) : null;
    },
    async write(chunk) {
      for (let rest = toBytes(chunk); rest.length > 0;) {
        if (closed) throw new BrokenPipe();
        rest = rest.subarray((await promisify(fs.write)(fd, rest)).bytesWritten);
      }
    },
    close() {
      if (!closed) fs.closeSync(fd);
      closed = true;
    },
  };
}

export async function spawn({ program, argv, cwd, env, stdin, stdout, stderr }: Launch): Promise<Child> {
  const stdioFor = (stream: Source | Sink) =>
    stream === NO_INPUT || stream === NO_OUTPUT ? "ignore" : isDescriptor(stream) ? stream.fd : "pipe";
  // Node gives each output a pipe of its own. So where the order of the writes counts, both get the input of a `cat`.
  const isLog = stdout instanceof Capture && stdout.isLog;
  const relay = stderr === stdout && !isLog && stdioFor(stdout) === "pipe" ? await startRelay() : undefined;
  try {
    const child = nodeSpawn(program, argv.slice(1), {
      argv0: argv[0],
      cwd,
      env: { ...env },
      detached: true,
      stdio: [stdioFor(stdin), relay?.stdin ?? stdioFor(stdout), relay?.stdin ?? stdioFor(stderr)],
    });
    const exited = new Promise<Exit>((resolve) =>
      child.once("exit", (code, signal) => resolve(signal ? killedBy(signal) : { code: code ?? 1 }))
    );
    const outflows: Outflow[] = [];
    if (relay) outflows.push({ from: relay.output, to: stdout });
    if (!relay && child.stdout) outflows.push({ from: sourceOf(child.stdout), to: stdout });
    if (!relay && child.stderr) outflows.push({ from: sourceOf(child.stderr), to: stderr });
    await started(child);
    if (child.stdin) feed(stdin, child.stdin);
    return { pid: child.pid!, exited, outflows };
  } catch (error) {
    relay?.output.close();
    throw error;
  } finally {
    relay?.stdin.destroy();
  }
}

/** Starts a `cat`. It ends by itself once nothing can write to it, or dlit stops reading. */
async function startRelay(): Promise<{ stdin: Writable; output: Outlet }> {
  const cat = nodeSpawn(which("cat", "/", undefined, true) ?? "cat", [], { stdio: ["pipe", "pipe", "ignore"] });
  const output = sourceOf(cat.stdout);
  await started(cat);
  return { stdin: cat.stdin, output };
}

function started(child: ChildProcess): Promise<unknown> {
  return new Promise((resolve, reject) => child.once("spawn", resolve).once("error", reject));
}

function sourceOf(stream: Readable): Outlet {
  // Node discards what nobody reads once the child has exited, unless the stream already has a listener.
  const chunks = stream.on("readable", () => {})[Symbol.asyncIterator]();
  return {
    read: () => chunks.next().then(({ value }) => value ? new Uint8Array(value) : null, () => null),
    close: () => void stream.destroy(),
  };
}

function feed(source: Source, stream: Writable): void {
  stream.on("error", () => {});
  const write = (chunk: Uint8Array | string) =>
    new Promise<void>((resolve, reject) => {
      stream.once("close", reject).write(chunk, (error) => {
        stream.off("close", reject);
        error ? reject(error) : resolve();
      });
    });
  copy(source, { write }).catch(() => {}).finally(() => stream.end());
}
