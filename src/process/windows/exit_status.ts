import type { Exit } from "../../model/process.ts";

const EXCEPTIONS = new Map([
  [0x80000003, "STATUS_BREAKPOINT"],
  [0xc0000005, "STATUS_ACCESS_VIOLATION"],
  [0xc000001d, "STATUS_ILLEGAL_INSTRUCTION"],
  [0xc0000094, "STATUS_INTEGER_DIVIDE_BY_ZERO"],
  [0xc00000fd, "STATUS_STACK_OVERFLOW"],
  [0xc0000135, "STATUS_DLL_NOT_FOUND"],
  [0xc0000139, "STATUS_ENTRYPOINT_NOT_FOUND"],
  [0xc0000374, "STATUS_HEAP_CORRUPTION"],
  [0xc0000409, "STATUS_STACK_BUFFER_OVERRUN"],
]);

/**
 * Windows has no signals: a process that crashes exits with the code of its exception, which takes a signal's place
 * here. Such codes start with 0x8000 or 0xC000, so `exit(-1)` is no crash.
 */
export function exitOf(status: number): Exit {
  const code = status >>> 0;
  if (code >>> 16 !== 0x8000 && code >>> 16 !== 0xc000) return { code };
  return { code, signal: EXCEPTIONS.get(code) ?? `0x${code.toString(16).toUpperCase()}` };
}
