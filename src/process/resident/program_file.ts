// What a program's file tells about whether it can be resident.

import { decode } from "../../text/encoding.ts";
import { systemReason } from "../../text/errors.ts";
import type { Obstacle } from "./obstacles.ts";

const SET_ID = 0o6000;
/** `\x7fELF`, 64 bits, little-endian. */
const MAGIC = "\x7fELF\x02\x01";
const MACHINE = Deno.build.arch === "x86_64" ? 62 : 183;
const PT_INTERP = 3, SEGMENT_SIZE = 56;

/**
 * The path of the program's dynamic loader, or what is in the way. A program that has changed since `runStart` is one
 * that tests build, and a running copy would keep them from writing its file again.
 */
export function inspectProgram(path: string, runStart: number): string | Obstacle {
  try {
    const { mode, ctime, isFile } = Deno.statSync(path);
    if (!isFile) return { cause: "script" };
    if (mode! & SET_ID) return { cause: "privileged" };
    if (ctime!.getTime() > runStart) return { cause: "changed", detail: path };
    using file = Deno.openSync(path);
    return loaderOf(file);
  } catch (error) {
    return { cause: "failed", detail: systemReason(error) };
  }
}

function loaderOf(file: Deno.FsFile): string | Obstacle {
  const read = (offset: number | bigint, size: number) => {
    const bytes = new Uint8Array(size);
    file.seekSync(offset, Deno.SeekMode.Start);
    file.readSync(bytes);
    return bytes;
  };
  const header = new DataView(read(0, 64).buffer);
  if (decode(read(0, MAGIC.length)) !== MAGIC || header.getUint16(18, true) !== MACHINE) return { cause: "script" };
  const segments = new DataView(read(header.getBigUint64(32, true), SEGMENT_SIZE * header.getUint16(56, true)).buffer);
  for (let at = 0; at < segments.byteLength; at += SEGMENT_SIZE) {
    if (segments.getUint32(at, true) !== PT_INTERP) continue;
    const [loader] = decode(read(segments.getBigUint64(at + 8, true), 4096)).split("\0");
    return loader.includes("/ld-linux") ? loader : { cause: "script" };
  }
  return { cause: "static" };
}
