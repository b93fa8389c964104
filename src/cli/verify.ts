// `dlit verify`.

import { verifyCommand } from "../diagnostics/command_line.ts";
import { execAlone } from "../process/exec.ts";
import { Interruption } from "./interruption.ts";
import { helpWidth, print, printError } from "./output.ts";

export { FLAGS } from "../diagnostics/command_line.ts";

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
  }, helpWidth());
  print(stdout);
  printError(stderr);
  return code;
}
