import type { Command } from "../../model/command.ts";

export const count: Command = {
  help: "count LINES",
  async run({ args, stdin, stderr }) {
    if (args.length !== 1 || !/^\s*[-+]?\d+$/.test(args[0])) {
      await stderr.write(`usage: count <expected line count>\n`);
      return 2;
    }
    let lines = 0;
    for (let chunk = await stdin.read(); chunk; chunk = await stdin.read()) {
      for (let at = chunk.indexOf(10); at >= 0; at = chunk.indexOf(10, at + 1)) lines++;
    }
    if (lines === Number(args[0])) return 0;
    await stderr.write(`Expected ${Number(args[0])} lines, got ${lines}.\n`);
    return 1;
  },
};
