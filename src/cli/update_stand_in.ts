// A stand-in as a program, for a judge that bash or `sh -c` starts during an update.

import { execAlone } from "../process/exec.ts";
import { join } from "../text/paths.ts";
import { CALLS_FILE, SITE_FILE } from "../update/recording.ts";
import type { Site } from "../update/sites.ts";
import { standIn } from "../update/stand_in.ts";
import { print, printError } from "./output.ts";

/** `folder` describes the site, and receives the record of the call. */
export function main(folder: string, args: readonly string[]): Promise<number> {
  const site: Site = JSON.parse(Deno.readTextFileSync(join(folder, SITE_FILE)));
  const place = { cwd: Deno.cwd(), env: Deno.env.toObject() };
  let stdin: Promise<Uint8Array> | undefined;
  const read = (name: string) =>
    name === "-" ? stdin ??= new Response(Deno.stdin.readable).bytes() : Deno.readFile(name);
  const write = (stdout: string, stderr: string) => {
    print(stdout);
    printError(stderr);
    return Promise.resolve();
  };
  return standIn(site, {
    ...place,
    args,
    read,
    write,
    run: async (command, env) =>
      execAlone(place, command, { env, stdin: command.includes("-") ? await read("-") : undefined }),
    async runReal(args, bytes) {
      const input = bytes ?? (args.includes("-") ? await read("-") : undefined);
      const { code, stdout, stderr } = await execAlone(place, [...site.program, ...args], { stdin: input });
      await write(stdout, stderr);
      return code;
    },
    record: (call) => Deno.writeTextFileSync(join(folder, CALLS_FILE), `${JSON.stringify(call)}\n`, { append: true }),
  });
}
