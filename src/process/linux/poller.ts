// One epoll set serves every pipe and process, so that -j 256 holds a single thread of Deno's small pool.

import { EPERM, errno, HAS_FEW_CORES, libc, O_CLOEXEC, osError } from "./libc.ts";

export const HUNG_UP = 0, READABLE = 1, WRITABLE = 4;

const ONESHOT = 1 << 30, ADD = 1, MODIFY = 3;
/** `struct epoll_event` is packed on x86-64 alone. In 32-bit words: its size, and where its data starts. */
const [EVENT_SIZE, DATA] = Deno.build.arch === "x86_64" ? [3, 1] : [4, 2];
const MAX_EVENTS = 256;
/** After the last waiter is cancelled, the call that is still waiting keeps the program alive for this long. */
const WAIT_MS = 100;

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
  const waiter = waiters.get(fd) ?? Promise.withResolvers<void>();
  waiters.set(fd, waiter);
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
  while (waiters.size > 0) {
    let count = 0;
    if (HAS_FEW_CORES) {
      // Once all that can run has run, wait here for a millisecond: one event is often followed closely by the next.
      await new Promise((resolve) => setImmediate(resolve));
      if (waiters.size === 0) break;
      count = libc.epoll_wait_here(epoll, events, MAX_EVENTS, 1);
    }
    if (count <= 0) count = await libc.epoll_wait(epoll, events, MAX_EVENTS, WAIT_MS);
    for (let i = 0; i < count; i++) wake(events[i * EVENT_SIZE + DATA]);
  }
  polling = false;
}
