import { basename } from "../../text/paths.ts";
import type { Job } from "../system.ts";
import { fromWide, type Handle, kernel32, osError } from "./kernel.ts";

const PROCESS_ID_LIST = 3, EXTENDED_LIMITS = 9;
/** A crash ends the process at once, with no dialogue box; and however dlit ends, the processes end with it. */
const DIE_ON_UNHANDLED_EXCEPTION = 0x400, KILL_ON_CLOSE = 0x2000;
const QUERY_AND_WAIT = 0x101000;
const MAX_LISTED = 256;

/** A job object: Windows puts every descendant of its processes into it, and none can leave. */
export class JobObject implements Job {
  #handle: Handle = kernel32.CreateJobObjectW(null, null);

  /** The process must be suspended, so that it has started no other yet. */
  constructor(process: Handle) {
    if (!this.#handle) throw osError();
    // A JOBOBJECT_EXTENDED_LIMIT_INFORMATION, which has its flags at byte 16.
    const limits = new Uint32Array(36);
    limits[4] = DIE_ON_UNHANDLED_EXCEPTION | KILL_ON_CLOSE;
    const isReady = kernel32.SetInformationJobObject(this.#handle, EXTENDED_LIMITS, limits, limits.byteLength) &&
      kernel32.AssignProcessToJobObject(this.#handle, process);
    if (isReady) return;
    const error = osError();
    this.close();
    throw error;
  }

  programs(): string[] {
    if (!this.#handle) return [];
    // Two counts, and then the ids, of 64 bits each.
    const list = new Uint32Array(2 + 2 * MAX_LISTED);
    kernel32.QueryInformationJobObject(this.#handle, PROCESS_ID_LIST, list, list.byteLength, null);
    return Array.from({ length: list[1] }, (_, i) => liveProgram(list[2 + 2 * i]) ?? []).flat()
      // Windows itself starts this one for a program that has no console yet.
      .filter((path) => basename(path).toLowerCase() !== "conhost.exe");
  }

  kill(): void {
    if (this.#handle) kernel32.TerminateJobObject(this.#handle, 1);
  }

  close(): void {
    if (this.#handle) kernel32.CloseHandle(this.#handle);
    this.#handle = 0n;
  }
}

/** The path of a process's program, unless it has ended. */
function liveProgram(pid: number): string | undefined {
  const process = kernel32.OpenProcess(QUERY_AND_WAIT, 0, pid);
  if (!process) return;
  try {
    if (kernel32.WaitForSingleObject(process, 0) === 0) return;
    const path = new Uint16Array(1024);
    const length = Uint32Array.of(path.length);
    return kernel32.QueryFullProcessImageNameW(process, 0, path, length) ? fromWide(path, length[0]) : `pid ${pid}`;
  } finally {
    kernel32.CloseHandle(process);
  }
}
