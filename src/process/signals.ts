import type { Exit } from "../model/process.ts";

const NAMES =
  (Deno.build.os === "linux"
    ? "HUP INT QUIT ILL TRAP ABRT BUS FPE KILL USR1 SEGV USR2 PIPE ALRM TERM STKFLT CHLD CONT STOP TSTP TTIN TTOU URG " +
      "XCPU XFSZ VTALRM PROF WINCH IO PWR SYS"
    : "HUP INT QUIT ILL TRAP ABRT EMT FPE KILL BUS SEGV SYS PIPE ALRM TERM URG STOP TSTP CONT CHLD TTIN TTOU IO " +
      "XCPU XFSZ VTALRM PROF WINCH INFO USR1 USR2").split(" ").map((name) => `SIG${name}`);

/** The end of a process that a signal killed, from the signal's number or name. */
export function killedBy(signal: number | string): Exit {
  return typeof signal === "number"
    ? { code: 128 + signal, signal: NAMES[signal - 1] ?? `signal ${signal}` }
    : { code: 129 + NAMES.indexOf(signal), signal };
}

/** "exit status 3" or "signal SIGSEGV". */
export function describeExit({ code, signal }: Exit): string {
  return signal ? `signal ${signal}` : `exit status ${code}`;
}
