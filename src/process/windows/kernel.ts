// The calls of Windows that dlit uses. The offsets of structures in this folder are those of a 64-bit process.

/** Names a file, pipe, process, job or event. */
export type Handle = bigint;

const TRANSFER = ["isize", "isize", "pointer", "pointer", "buffer", "buffer", "u32", "pointer", "pointer"] as const;

export const kernel32 = Deno.dlopen("kernel32.dll", {
  GetLastError: { parameters: [], result: "u32" },
  FormatMessageW: { parameters: ["u32", "pointer", "u32", "u32", "buffer", "u32", "pointer"], result: "u32" },
  CloseHandle: { parameters: ["isize"], result: "i32" },
  DuplicateHandle: { parameters: ["isize", "isize", "isize", "buffer", "u32", "i32", "u32"], result: "i32" },
  CreateFileW: { parameters: ["buffer", "u32", "u32", "pointer", "u32", "u32", "isize"], result: "isize" },
  CreateNamedPipeW: { parameters: ["buffer", "u32", "u32", "u32", "u32", "u32", "u32", "pointer"], result: "isize" },
  CancelIoEx: { parameters: ["isize", "pointer"], result: "i32" },
  CreateEventW: { parameters: ["pointer", "i32", "i32", "pointer"], result: "isize" },
  WaitForSingleObject: { parameters: ["isize", "u32"], result: "u32" },
  RegisterWaitForSingleObject: { parameters: ["buffer", "isize", "function", "usize", "u32", "u32"], result: "i32" },
  UnregisterWait: { parameters: ["isize"], result: "i32" },
  InitializeProcThreadAttributeList: { parameters: ["buffer", "u32", "u32", "buffer"], result: "i32" },
  UpdateProcThreadAttribute: {
    parameters: ["buffer", "u32", "usize", "buffer", "usize", "pointer", "pointer"],
    result: "i32",
  },
  DeleteProcThreadAttributeList: { parameters: ["buffer"], result: "void" },
  CreateProcessW: {
    parameters: ["buffer", "buffer", "pointer", "pointer", "i32", "u32", "buffer", "buffer", "buffer", "buffer"],
    result: "i32",
  },
  ResumeThread: { parameters: ["isize"], result: "u32" },
  TerminateProcess: { parameters: ["isize", "u32"], result: "i32" },
  GetExitCodeProcess: { parameters: ["isize", "buffer"], result: "i32" },
  OpenProcess: { parameters: ["u32", "i32", "u32"], result: "isize" },
  QueryFullProcessImageNameW: { parameters: ["isize", "u32", "buffer", "buffer"], result: "i32" },
  CreateJobObjectW: { parameters: ["pointer", "pointer"], result: "isize" },
  SetInformationJobObject: { parameters: ["isize", "i32", "buffer", "u32"], result: "i32" },
  QueryInformationJobObject: { parameters: ["isize", "i32", "buffer", "u32", "pointer"], result: "i32" },
  AssignProcessToJobObject: { parameters: ["isize", "isize"], result: "i32" },
  TerminateJobObject: { parameters: ["isize", "u32"], result: "i32" },
}).symbols;

/**
 * These return their status. `ReadFile` and `WriteFile` leave it in the thread's last error, which Deno may overwrite
 * before dlit can ask; so that is used only to word a message.
 */
export const ntdll = Deno.dlopen("ntdll.dll", {
  NtReadFile: { parameters: TRANSFER, result: "u32" },
  NtReadFileOnThread: { name: "NtReadFile", parameters: TRANSFER, result: "u32", nonblocking: true },
  NtWriteFile: { parameters: TRANSFER, result: "u32" },
  RtlNtStatusToDosError: { parameters: ["u32"], result: "u32" },
}).symbols;

export const INVALID_HANDLE: Handle = -1n;
export const THIS_PROCESS: Handle = -1n;

const FROM_SYSTEM = 0x1000, IGNORE_INSERTS = 0x200;

/** An error worded as Deno words its own. Without a number, it is that of the call just made. */
export function osError(number: number = kernel32.GetLastError()): Error {
  const text = new Uint16Array(512);
  const length = kernel32.FormatMessageW(FROM_SYSTEM | IGNORE_INSERTS, null, number, 0, text, text.length, null);
  const message = number && fromWide(text, length).replace("%1", "The file").replace(/\.?\s*$/, "");
  return new Error(`${message || "Windows gave no reason"} (os error ${number})`);
}

/** Text as Windows takes it: UTF-16, and ended by a zero. */
export function wide(text: string): Uint16Array<ArrayBuffer> {
  const units = new Uint16Array(text.length + 1);
  for (let i = 0; i < text.length; i++) units[i] = text.charCodeAt(i);
  return units;
}

export function fromWide(units: Uint16Array, length: number): string {
  return new TextDecoder("utf-16le").decode(units.subarray(0, length));
}
