// Pairs of connected Unix sockets, whose messages keep their bounds and can carry descriptors.

import { decode } from "../../text/encoding.ts";
import { EAGAIN, errno, O_CLOEXEC, osError } from "../linux/libc.ts";

const calls = Deno.dlopen("libc.so.6", {
  socketpair: { parameters: ["i32", "i32", "i32", "buffer"], result: "i32" },
  sendmsg: { parameters: ["i32", "buffer", "i32"], result: "i32" },
  recvmsg: { parameters: ["i32", "buffer", "i32"], result: "i32" },
}).symbols;

const AF_UNIX = 1, SOCK_SEQPACKET = 5, SOL_SOCKET = 1, SCM_RIGHTS = 1;
const MSG_DONTWAIT = 0x40, MSG_NOSIGNAL = 0x4000, MSG_CMSG_CLOEXEC = 0x40000000;

/** The bytes of the message that is sent next, or was received last. */
export const payload: Uint8Array<ArrayBuffer> = new Uint8Array(1 << 16);

// A `struct msghdr`, its one `struct iovec` and its one `struct cmsghdr`, in 32-bit words.
const [message, part, rights] = [14, 4, 12].map((words) => new Int32Array(new ArrayBuffer(4 * words)));
const PARTS = 4, PART_COUNT = 6, RIGHTS = 8, RIGHTS_SIZE = 10, PART_SIZE = 2, FIRST_DESCRIPTOR = 4;
storeAddress(message, PARTS, part);
storeAddress(message, RIGHTS, rights);
storeAddress(part, 0, payload);
message[PART_COUNT] = 1;

function storeAddress(words: Int32Array, index: number, target: BufferSource): void {
  new BigUint64Array(words.buffer)[index / 2] = Deno.UnsafePointer.value(Deno.UnsafePointer.of(target));
}

export function socketPair(): [number, number] {
  const ends = new Int32Array(2);
  if (calls.socketpair(AF_UNIX, SOCK_SEQPACKET | O_CLOEXEC, 0, ends) < 0) throw osError();
  return [ends[0], ends[1]];
}

/** Sends the first `size` bytes of {@link payload} without waiting, and returns whether that worked. */
export function send(socket: number, size: number, descriptors: readonly number[] = []): boolean {
  const rightsSize = 4 * (FIRST_DESCRIPTOR + descriptors.length);
  rights.set([rightsSize, 0, SOL_SOCKET, SCM_RIGHTS, ...descriptors]);
  message[RIGHTS_SIZE] = descriptors.length > 0 ? rightsSize : 0;
  part[PART_SIZE] = size;
  return calls.sendmsg(socket, message, MSG_DONTWAIT | MSG_NOSIGNAL) === size;
}

/** What the helper sends: a word, a space and a text. */
export interface Message {
  readonly word: string;
  readonly text: string;
  readonly descriptor?: number;
}

/** The next message; `null` if the other end is closed; or nothing if none has come yet. */
export function receive(socket: number): Message | null | undefined {
  message[RIGHTS_SIZE] = rights.byteLength;
  part[PART_SIZE] = payload.length;
  const size = calls.recvmsg(socket, message, MSG_DONTWAIT | MSG_CMSG_CLOEXEC);
  if (size <= 0) return size < 0 && errno() === EAGAIN ? undefined : null;
  const line = decode(payload.subarray(0, size));
  const space = line.indexOf(" ");
  const descriptor = message[RIGHTS_SIZE] > 0 ? rights[FIRST_DESCRIPTOR] : undefined;
  return { word: line.slice(0, space), text: line.slice(space + 1), descriptor };
}
