// Each program of a test has a process group of its own, so that dlit can end it with all that it started. To the
// terminal that makes it a background job, which the kernel stops when it reads the terminal or sets its modes. dlit
// then does what a shell does: it lends that group the terminal and continues it. The loan is brief, so that Ctrl-C
// still reaches dlit; a read that has begun goes on after it.

import { suspendAllProcesses } from "../tree.ts";
import { cString, libc, O_CLOEXEC, O_NONBLOCK, O_RDWR } from "./libc.ts";

const SIGINT = 2, SIGQUIT = 3, SIGCHLD = 17, SIGCONT = 18, SIGTSTP = 20, SIGTTIN = 21, SIGTTOU = 22;
const SIG_IGN = 1n, SIG_BLOCK = 0, SIG_SETMASK = 2;
const ANY_CHILD = 0, WNOHANG = 1, WSTOPPED = 2;
/** Where `siginfo_t` has the process and the signal that stopped it, in 32-bit words. */
const INFO_PID = 4, INFO_STATUS = 6;
/** How often dlit looks for stopped children, and so also how long a loan lasts. */
const TICK_MS = 50;

/** Negative if dlit has no terminal. */
const terminal = libc.open(cString("/dev/tty"), O_RDWR | O_CLOEXEC | O_NONBLOCK, 0);
const children = new Set<number>();
/** The children that wait for the terminal, each with the signal that stopped it. */
const waiting = new Map<number, number>();
let borrower: number | undefined;
let ticker: ReturnType<typeof setInterval> | undefined;

/** A `struct sigaction`. Its first word is the handler, and all zeroes ask for the default. */
const newAction = () => new BigUint64Array(32);

/** A process that inherits an ignored SIGCHLD is not told how its children end. This takes back the default. */
export function keepExitStatuses(): void {
  const action = newAction();
  libc.sigaction(SIGCHLD, null, action);
  if (action[0] === SIG_IGN) libc.sigaction(SIGCHLD, newAction(), null);
}

/** Unlike SIGSTOP, the default of SIGTSTP does nothing where there is no shell that could continue dlit. */
export function stopSelf(): void {
  const listener = newAction();
  takeBack();
  libc.sigaction(SIGTSTP, newAction(), listener);
  libc.raise(SIGTSTP);
  libc.sigaction(SIGTSTP, listener, null);
}

export function childStarted(pid: number): void {
  if (terminal < 0) return;
  children.add(pid);
  if (ticker !== undefined) return;
  ticker = setInterval(tick, TICK_MS);
  addEventListener("unload", takeBack);
}

/** `signal` is the one that ended it, or 0. */
export function childEnded(pid: number, signal: number): void {
  children.delete(pid);
  waiting.delete(pid);
  if (pid !== borrower) return;
  takeBack();
  if (signal === SIGINT || signal === SIGQUIT) passToOwnJob(signal);
}

function tick(): void {
  const lastBorrower = borrower;
  takeBack();
  const info = new Int32Array(32);
  while (libc.waitid(ANY_CHILD, 0, info, WSTOPPED | WNOHANG) === 0 && info[INFO_PID] !== 0) {
    const [pid, signal] = [info[INFO_PID], info[INFO_STATUS]];
    if (children.has(pid) && (signal === SIGTTIN || signal === SIGTTOU)) waiting.set(pid, signal);
    if (pid === lastBorrower && signal === SIGTSTP) passToOwnJob(signal);
  }
  const [next] = waiting;
  if (next) lend(...next);
  if (children.size > 0) return;
  clearInterval(ticker);
  ticker = undefined;
}

function lend(pid: number, stoppedBy: number): void {
  waiting.delete(pid);
  if (libc.tcgetpgrp(terminal) !== libc.getpgrp()) {
    // dlit is in the background itself. As with any job, all of it stops until the shell brings it forward.
    suspendAllProcesses(() => passToOwnJob(stoppedBy));
    return;
  }
  borrower = pid;
  libc.tcsetpgrp(terminal, pid);
  libc.kill(-pid, SIGCONT);
}

function takeBack(): void {
  if (borrower === undefined) return;
  borrower = undefined;
  // During a loan dlit is in the background, and would be stopped for this unless it blocks SIGTTOU.
  const [all, before] = [new Uint8Array(128), new Uint8Array(128)];
  libc.sigfillset(all);
  libc.pthread_sigmask(SIG_BLOCK, all, before);
  libc.tcsetpgrp(terminal, libc.getpgrp());
  libc.pthread_sigmask(SIG_SETMASK, before, null);
}

/** Sends dlit's own process group a signal that the terminal sent to a child alone. */
function passToOwnJob(signal: number): void {
  libc.kill(0, signal);
}
