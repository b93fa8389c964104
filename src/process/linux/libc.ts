import { encode } from "../../text/encoding.ts";

const SPAWN = ["buffer", "buffer", "buffer", "buffer", "buffer", "buffer"] as const;

export const libc = Deno.dlopen("libc.so.6", {
  __errno_location: { parameters: [], result: "pointer" },
  strerror: { parameters: ["i32"], result: "pointer" },
  open: { parameters: ["buffer", "i32", "u32"], result: "i32" },
  close: { parameters: ["i32"], result: "i32" },
  // Counts fit in 32 bits here, and a 64-bit result would cost a BigInt for each call.
  read: { parameters: ["i32", "buffer", "usize"], result: "i32" },
  write: { parameters: ["i32", "buffer", "usize"], result: "i32" },
  fcntl: { parameters: ["i32", "i32", "i32"], result: "i32" },
  pipe2: { parameters: ["buffer", "i32"], result: "i32" },
  epoll_create1: { parameters: ["i32"], result: "i32" },
  epoll_ctl: { parameters: ["i32", "i32", "i32", "buffer"], result: "i32" },
  epoll_wait: { parameters: ["i32", "buffer", "i32", "i32"], result: "i32", nonblocking: true },
  epoll_wait_here: { name: "epoll_wait", parameters: ["i32", "buffer", "i32", "i32"], result: "i32" },
  syscall: { parameters: ["i32", "i32", "i32"], result: "i32" },
  kill: { parameters: ["i32", "i32"], result: "i32" },
  waitpid: { parameters: ["i32", "buffer", "i32"], result: "i32" },
  waitid: { parameters: ["i32", "i32", "buffer", "i32"], result: "i32" },
  raise: { parameters: ["i32"], result: "i32" },
  sigaction: { parameters: ["i32", "buffer", "buffer"], result: "i32" },
  pthread_sigmask: { parameters: ["i32", "buffer", "buffer"], result: "i32" },
  setpgid: { parameters: ["i32", "i32"], result: "i32" },
  getpgrp: { parameters: [], result: "i32" },
  tcgetpgrp: { parameters: ["i32"], result: "i32" },
  tcsetpgrp: { parameters: ["i32", "i32"], result: "i32" },
  sigfillset: { parameters: ["buffer"], result: "i32" },
  // It returns only once the child has called exec, so it runs on a thread of Deno's pool.
  posix_spawn: { parameters: SPAWN, result: "i32", nonblocking: true },
  posix_spawn_here: { name: "posix_spawn", parameters: SPAWN, result: "i32" },
  posix_spawnattr_init: { parameters: ["buffer"], result: "i32" },
  posix_spawnattr_setflags: { parameters: ["buffer", "i16"], result: "i32" },
  posix_spawnattr_setsigdefault: { parameters: ["buffer", "buffer"], result: "i32" },
  posix_spawn_file_actions_init: { parameters: ["buffer"], result: "i32" },
  posix_spawn_file_actions_destroy: { parameters: ["buffer"], result: "i32" },
  posix_spawn_file_actions_adddup2: { parameters: ["buffer", "i32", "i32"], result: "i32" },
  posix_spawn_file_actions_addchdir_np: { parameters: ["buffer", "buffer"], result: "i32" },
  posix_spawn_file_actions_addclosefrom_np: { parameters: ["buffer", "i32"], result: "i32", optional: true },
}).symbols;

/** With so few cores the main thread has time to spare, and handing a short call to another costs more than the call. */
export const HAS_FEW_CORES: boolean = navigator.hardwareConcurrency <= 4;

export const EPERM = 1, EINTR = 4, ENXIO = 6, EAGAIN = 11, ETXTBSY = 26, EPIPE = 32;
export const O_RDWR = 2, O_NONBLOCK = 0o4000, O_CLOEXEC = 0o2000000;
export const F_SETFL = 4;

const errnoCell = new Int32Array(Deno.UnsafePointerView.getArrayBuffer(libc.__errno_location()!, 4));

/** The error of the call just made. Read it before anything else. */
export function errno(): number {
  return errnoCell[0];
}

/** An error worded as Deno words its own. */
export function osError(number: number = errno()): Error {
  return new Error(`${Deno.UnsafePointerView.getCString(libc.strerror(number)!)} (os error ${number})`);
}

export function cString(text: string): Uint8Array<ArrayBuffer> {
  return encode(text + "\0") as Uint8Array<ArrayBuffer>;
}
