// `dlit verify`.

import { verifyCommand } from "../diagnostics/command_line.ts";
import { execAlone } from "../process/exec.ts";
import { encode } from "../text/encoding.ts";

/** Verifies one file's diagnostics, and returns the exit status. */
export async function main(args: string[]): Promise<number> {
  const place = { cwd: Deno.cwd(), env: Deno.env.toObject() };
  let input: Promise<Uint8Array> | undefined;
  const { code, stdout, stderr } = await verifyCommand(args, {
    cwd: place.cwd,
    async run(command, env) {
      const stdin = command.includes("-") ? await (input ??= new Response(Deno.stdin.readable).bytes()) : undefined;
      return await execAlone(place, command, { env, stdin });
    },
  });
  await print(Deno.stdout, stdout);
  await print(Deno.stderr, stderr);
  return code;
}

async function print({ writable }: { writable: WritableStream<Uint8Array> }, text: string): Promise<void> {
  if (text) await writable.getWriter().write(encode(text));
}
