// FileCheck on an input whose machine-specific paths have been replaced by names such as SOURCE_DIR.

import { type Command, decodeText, encodeText } from "dlit";
import { readAll } from "../compile/input.ts";

export const SANITIZING_FILECHECK = "sanitizing-FileCheck";

/** The command behind `%FileCheck` where the option `sanitize` is given. */
export const sanitizingFileCheck: Command = {
  help: `${SANITIZING_FILECHECK} [NAME=PATH]... -- ARGUMENT...`,
  async run({ args, stdin, stdout, stderr, exec }) {
    const input = await readAll(stdin);
    const end = args.indexOf("--");
    // A build folder often lies inside the source folder, so the longest path goes first.
    const names = args.slice(0, end).map((pair) => /^(.*?)=(.*)$/s.exec(pair)!).sort((a, b) =>
      b[2].length - a[2].length
    );
    let text = decodeText(input);
    for (const [, name, path] of names) text = text.replaceAll(path, name);

    const result = await exec(["FileCheck", ...args.slice(end + 1)], { stdin: encodeText(text) });
    await stdout.write(result.stdout);
    await stderr.write(result.stderr);
    return result.code;
  },
};
