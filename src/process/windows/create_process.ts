// Neither of Deno's ways to start a process can put it into a job before it runs, or give two outputs one pipe.

import type { Environment } from "../../model/process.ts";
import { join, resolve } from "../../text/paths.ts";
import { withVariables } from "../environment.ts";
import type { Launch } from "../system.ts";
import { commandLine } from "./command_line.ts";
import { JobObject } from "./job.ts";
import { type Handle, kernel32, osError, THIS_PROCESS, wide } from "./kernel.ts";

const SUSPENDED = 0x4, UNICODE_ENVIRONMENT = 0x400, EXTENDED_STARTUP_INFO = 0x80000;
/** Ctrl-C then reaches dlit alone, which ends the tests and does not take their deaths for failures. */
const NEW_PROCESS_GROUP = 0x200;
const FLAGS = SUSPENDED | NEW_PROCESS_GROUP | UNICODE_ENVIRONMENT | EXTENDED_STARTUP_INFO;
const USE_STD_HANDLES = 0x100, HANDLE_LIST = 0x20002n, SAME_ACCESS = 2;

const SYSTEM_ROOT = Deno.env.get("SYSTEMROOT") ?? "C:\\Windows";
const CMD = join(SYSTEM_ROOT, "System32", "cmd.exe");

export interface Process {
  readonly pid: number;
  readonly handle: Handle;
  readonly job: JobObject;
}

/** Starts a process in a job of its own, with these handles as its input and its two outputs. */
export function createProcess({ program, argv, cwd, env }: Launch, stdio: readonly Handle[]): Process {
  const { application, text, variables } = commandLine(resolve(program), argv.slice(1), CMD);
  // Much of Windows does not start without SYSTEMROOT, so even `env -i` leaves it.
  const environment = environmentBlock(withVariables({ SYSTEMROOT: SYSTEM_ROOT }, { ...env, ...variables }));
  const [path, line, folder] = [application, text, resolve(cwd)].map(wide);
  using startup = new StartupInfo(stdio);
  // A PROCESS_INFORMATION: the process, its thread, and their ids.
  const started = new BigInt64Array(3);
  if (!kernel32.CreateProcessW(path, line, null, null, 1, FLAGS, environment, folder, startup.bytes, started)) {
    throw osError();
  }
  const [handle, thread, ids] = started;
  try {
    const job = new JobObject(handle);
    kernel32.ResumeThread(thread);
    return { pid: Number(ids & 0xffffffffn), handle, job };
  } catch (error) {
    kernel32.TerminateProcess(handle, 1);
    kernel32.CloseHandle(handle);
    throw error;
  } finally {
    kernel32.CloseHandle(thread);
  }
}

/** Windows wants the variables sorted by name, without regard to case. */
function environmentBlock(env: Environment): Uint16Array<ArrayBuffer> {
  const names = Object.keys(env).sort((a, b) => a.toUpperCase() < b.toUpperCase() ? -1 : 1);
  return wide(names.map((name) => `${name}=${env[name]}\0`).join(""));
}

/** A STARTUPINFOEXW that hands a process three handles and no others. Another test's pipe would else stay open in it. */
class StartupInfo {
  readonly bytes: Uint8Array<ArrayBuffer> = new Uint8Array(new ArrayBuffer(112));
  #attributes = new Uint8Array(new ArrayBuffer(256));
  #inherited = new BigInt64Array(new ArrayBuffer(24));

  constructor(stdio: readonly Handle[]) {
    const [attributes, inherited] = [this.#attributes, this.#inherited];
    kernel32.InitializeProcThreadAttributeList(attributes, 1, 0, BigUint64Array.of(BigInt(attributes.length)));
    const isReady =
      stdio.every((handle, i) =>
        kernel32.DuplicateHandle(THIS_PROCESS, handle, THIS_PROCESS, inherited.subarray(i), 0, 1, SAME_ACCESS)
      ) && kernel32.UpdateProcThreadAttribute(attributes, 0, HANDLE_LIST, inherited, 24n, null, null);
    if (!isReady) {
      const error = osError();
      this[Symbol.dispose]();
      throw error;
    }
    const view = new DataView(this.bytes.buffer);
    view.setUint32(0, this.bytes.length, true);
    view.setUint32(60, USE_STD_HANDLES, true);
    inherited.forEach((handle, i) => view.setBigInt64(80 + 8 * i, handle, true));
    view.setBigUint64(104, BigInt(Deno.UnsafePointer.value(Deno.UnsafePointer.of(attributes))), true);
  }

  [Symbol.dispose](): void {
    kernel32.DeleteProcThreadAttributeList(this.#attributes);
    for (const handle of this.#inherited) if (handle) kernel32.CloseHandle(handle);
  }
}
