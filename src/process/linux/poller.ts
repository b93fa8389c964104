// One epoll set serves every pipe and process, so that -j 256 holds a single thread of Deno's small pool.

import { giveWay } from "../pace.ts";
import { EPERM, errno, HAS_FEW_CORES, libc, O_CLOEXEC, osError } from "./libc.ts";

export const READABLE = 1, WRITABLE = 4;

const ONESHOT = 1 << 30, ADD = 1, DELETE = 2, MODIFY = 3;
/** `struct epoll_event` is packed on x86-64 alone. In 32-bit words: its size, and where its data starts. */
const [EVENT_SIZE, DATA] = Deno.build.arch === "x86_64" ? [3, 1] : [4, 2];
const MAX_EVENTS = 256;
/** After the last waiter is cancelled, the call that is still waiting keeps the program alive for this long. */
const WAIT_MS = 100;
/**
 * With few cores, a wait on Deno's pool costs more than waiting on the main thread. That thread waits for a millisecond at a
 * time, so that timers and signals get their turn. After this many such waits for nothing, it leaves waiting to the pool.
 */
const WAITS_HERE = HAS_FEW_CORES ? 20 : 0;

const epoll = libc.epoll_create1(O_CLOEXEC);
if (epoll < 0) throw osError();

const request = new Int32Array(new ArrayBuffer(4 * EVENT_SIZE));
const events = new Int32Array(MAX_EVENTS * EVENT_SIZE);
const waiters = new Map<number, PromiseWithResolvers<void>>();
const registered = new Set<number>();
let polling = false;

/** Resolves when the descriptor is ready, has hung up or is forgotten. It may resolve early. */
export function ready(fd: number, wanted: number): Promise<void> {
  request[0] = wanted | ONESHOT;
  request[DATA] = fd;
  if (libc.epoll_ctl(epoll, registered.has(fd) ? MODIFY : ADD, fd, request) < 0) {
    // epoll refuses what is always ready, such as /dev/zero.
    return errno() === EPERM ? Promise.resolve() : Promise.reject(osError());
  }
  registered.add(fd);
  return waitFor(fd);
}

/**
 * Resolves only when `wake` or `close` is called for the descriptor. It is out of the set meanwhile, since each write to
 * a pipe in the set costs the writer a look at that set.
 */
export function woken(fd: number): Promise<void> {
  if (registered.delete(fd)) libc.epoll_ctl(epoll, DELETE, fd, request);
  return waitFor(fd);
}

function waitFor(fd: number): Promise<void> {
  const waiter = waiters.getOrInsertComputed(fd, () => Promise.withResolvers());
  if (!polling) poll();
  return waiter.promise;
}

/** Closes a descriptor that `ready` may have been given. */
export function close(fd: number): void {
  libc.close(fd);
  registered.delete(fd);
  wake(fd);
}

/** Wakes whoever waits for a descriptor. */
export function wake(fd: number): void {
  waiters.get(fd)?.resolve();
  waiters.delete(fd);
}

async function poll(): Promise<void> {
  polling = true;
  for (let vainWaits = 0; waiters.size > 0;) {
    const count = vainWaits < WAITS_HERE ? await waitHere() : await libc.epoll_wait(epoll, events, MAX_EVENTS, WAIT_MS);
    vainWaits = count > 0 ? 0 : vainWaits + 1;
    for (let i = 0; i < count; i++) wake(events[i * EVENT_SIZE + DATA]);
  }
  polling = false;
}

/** Lets all that can run do so, and then waits for a millisecond at most. It gives the number of events. */
async function waitHere(): Promise<number> {
  await giveWay();
  return waiters.size > 0 ? libc.epoll_wait_here(epoll, events, MAX_EVENTS, 1) : 0;
}
