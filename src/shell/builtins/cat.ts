import type { Sink, Source } from "../../model/process.ts";
import { BrokenPipe, copy, toBytes } from "../../process/streams.ts";
import { pathFrom, statOf } from "../../process/which.ts";
import type { Builtin } from "../invoke.ts";
import { withInput } from "./input.ts";
import { parseOptions } from "./options.ts";

export const cat: Builtin = {
  help: "cat [-v] [FILE]...",
  async run(call) {
    const { options, operands } = parseOptions(call.args, { flags: ["-v", "--show-nonprinting"], fatal: false });
    const sink = options.size ? showingNonprinting(call.stdout) : call.stdout;
    let status = 0;
    for (const name of operands.length ? operands : ["-"]) {
      try {
        // `cat a >> a` doubles the file in lit; it must not chase its own output.
        const info = name === "-" || name.startsWith("/dev/") ? undefined : statOf(pathFrom(call.cwd, name));
        const size = info?.isFile && info.size || Infinity;
        await withInput(name, call, (source) => copy(upTo(size, source), sink));
      } catch (error) {
        if (error instanceof BrokenPipe) throw error;
        await call.stderr.write(`cat: ${name}: ${(error as Error).message}\n`);
        status = 1;
      }
    }
    return status;
  },
};

function upTo(size: number, source: Source): Source {
  return {
    async read() {
      const chunk = size > 0 && await source.read();
      if (!chunk) return null;
      size -= chunk.length;
      return size < 0 ? chunk.subarray(0, size) : chunk;
    },
  };
}

function showingNonprinting(sink: Sink): Sink {
  const shown = Array.from({ length: 256 }, (_, byte) => {
    const low = byte & 0x7f;
    if (byte === 9 || byte === 10) return String.fromCharCode(byte);
    const control = low < 32 || low === 127;
    return (byte > 127 ? "M-" : "") + (control ? "^" : "") + String.fromCharCode(control ? low ^ 64 : low);
  });
  return { write: (chunk) => sink.write(Array.from(toBytes(chunk), (byte) => shown[byte]).join("")) };
}
