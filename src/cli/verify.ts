// `dlit verify`.

import { OPTIONS, verifyCommand } from "../diagnostics/command_line.ts";
import { execAlone } from "../process/exec.ts";
import type { FlagGroups } from "./flags.ts";
import { Interruption } from "./interruption.ts";
import { print, printError } from "./output.ts";

export const FLAGS: FlagGroups = {
  Flags: Object.entries(OPTIONS).map(([name, value]) => ({ spellings: [name], value, help: "" })),
};

/** Verifies one file's diagnostics, and returns the exit status. */
export async function main(args: string[]): Promise<number> {
  // It ends the compiler along with dlit.
  new Interruption();
  const place = { cwd: Deno.cwd(), env: Deno.env.toObject() };
  let input: Promise<Uint8Array> | undefined;
  const { code, stdout, stderr } = await verifyCommand(args, {
    cwd: place.cwd,
    async run(command, env) {
      if (!command.includes("-")) return await execAlone(place, command, { env });
      input ??= new Response(Deno.stdin.readable).bytes();
      return await execAlone(place, command, { env, stdin: await input });
    },
  });
  print(stdout);
  printError(stderr);
  return code;
}
