// FileCheck on an input whose machine-specific paths have been replaced by names such as SOURCE_DIR.

import { type Command, decodeText, encodeText } from "dlit";

export const SANITIZING_FILECHECK = "sanitizing-FileCheck";

const MAX_INPUT = 256 << 20;

/** The command behind `%FileCheck` where the option `sanitize` is given. */
export const sanitizingFileCheck: Command = {
  help: `${SANITIZING_FILECHECK} [NAME=PATH]... -- ARGUMENT...`,
  async run({ args, stdin, stdout, stderr, exec }) {
    const chunks: Uint8Array<ArrayBuffer>[] = [];
    for (let size = 0, chunk; (chunk = await stdin.read());) {
      if ((size += chunk.length) > MAX_INPUT) throw new Error(`the input is over the limit of ${MAX_INPUT >> 20} MiB`);
      chunks.push(chunk.slice());
    }
    const end = args.indexOf("--");
    // A build folder often lies inside the source folder, so the longest path goes first.
    const names = args.slice(0, end).map((pair) => /^(.*?)=(.*)$/s.exec(pair)!).sort((a, b) =>
      b[2].length - a[2].length
    );
    let text = decodeText(await new Blob(chunks).bytes());
    for (const [, name, path] of names) text = text.replaceAll(path, name);

    const result = await exec(["FileCheck", ...args.slice(end + 1)], { stdin: encodeText(text) });
    await stdout.write(result.stdout);
    await stderr.write(result.stderr);
    return result.code;
  },
};
