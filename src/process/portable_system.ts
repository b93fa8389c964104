// Processes and files through Node's API, for systems other than Linux and for runs without --allow-ffi.

import { spawn as nodeSpawn } from "node:child_process";
import * as fs from "node:fs";
import type { Readable, Writable } from "node:stream";
import { promisify } from "node:util";
import type { Exit, Sink, Source } from "../model/process.ts";
import { killedBy } from "./signals.ts";
import { BrokenPipe, Capture, copy, type Descriptor, NO_INPUT, NO_OUTPUT, toBytes } from "./streams.ts";
import { type Child, isDescriptor, type Launch, type OpenMode, type Outflow, type Outlet } from "./system.ts";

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
  // Node cannot give two outputs one pipe, so a shell does.
  const isLog = stdout instanceof Capture && stdout.isLog;
  const merge = stderr === stdout && !isLog && stdioFor(stdout) === "pipe" && Deno.build.os !== "windows";
  const child = nodeSpawn(
    merge ? "/bin/sh" : program,
    merge ? ["-c", 'exec "$0" "$@" 2>&1', program, ...argv.slice(1)] : argv.slice(1),
    {
      argv0: merge ? "sh" : argv[0],
      cwd,
      env: { ...env },
      detached: Deno.build.os !== "windows",
      stdio: [stdioFor(stdin), stdioFor(stdout), merge ? "ignore" : stdioFor(stderr)],
    },
  );
  const exited = new Promise<Exit>((resolve) =>
    child.once("exit", (code, signal) => resolve(signal ? killedBy(signal) : { code: code ?? 1 }))
  );
  const outflows: Outflow[] = [];
  if (child.stdout) outflows.push({ from: sourceOf(child.stdout), to: stdout });
  if (child.stderr) outflows.push({ from: sourceOf(child.stderr), to: stderr });
  await new Promise((resolve, reject) => child.once("spawn", resolve).once("error", reject));
  if (child.stdin) feed(stdin, child.stdin);
  return { pid: child.pid!, exited, outflows };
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
