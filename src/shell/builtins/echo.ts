import { unescape } from "../escapes.ts";
import type { Builtin } from "../invoke.ts";

export const echo: Builtin = {
  help: "echo [-n] [-e] WORD...",
  async run({ args, stdout, host, inPipeline }) {
    // lit has an echo of its own, but uses the system's in a pipeline.
    const style = host.dialect === "posix" ? "bash-echo" : inPipeline ? "echo" : "lit";
    const isOption = style === "lit" ? /^-[ne]$/ : /^-[neE]+$/;
    let start = 0;
    while (isOption.test(args[start])) start++;
    const options = args.slice(0, start).join("");
    const line = args.slice(start).join(" ");

    const escapes = options.lastIndexOf("e") > options.lastIndexOf("E");
    const { text, stopped } = escapes ? unescape(line, style) : { text: line, stopped: false };
    await stdout.write(stopped || options.includes("n") ? text : `${text}\n`);
    return 0;
  },
};
