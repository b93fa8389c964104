// Command lines for dlit to suggest to the user.

import { shortPath } from "../config/load.ts";
import { which } from "../process/which.ts";
import { quoteForTyping } from "../script/literal.ts";
import { attempt } from "../text/errors.ts";
import { fromFileUrl, join } from "../text/paths.ts";
import type { Flags } from "./flags.ts";
import { SUBCOMMANDS } from "./subcommands.ts";

/** The flags that change what a test does. `dlit debug` has the first of them. */
const KEPT_FLAGS = ["path", "config-prefix", "timeout", "clean"];
const VALGRIND_FLAGS = ["vg", "vg-leak", "vg-arg"];

/** The command that shows the whole log of the test at `path`, or debugs it, under the same settings as this run. */
export function commandFor(verb: "-v" | "debug", path: string, flags: Flags): string {
  const params = flags.all("param").map((param) => `-D${param}`);
  const kept = (verb === "debug" ? KEPT_FLAGS : [...KEPT_FLAGS, ...VALGRIND_FLAGS])
    .flatMap((name) => flags.all(name).map((value) => `--${name}${value && `=${value}`}`));
  return [...launcher(), verb, ...params, ...kept, asOperand(shortPath(path))].map(quoteForTyping).join(" ");
}

/** The words with which the user can start dlit again. */
export function launcher(): string[] {
  const installed = which("dlit", Deno.cwd(), Deno.env.get("PATH"));
  if (installed && attempt(() => Deno.readTextFileSync(installed))?.includes(Deno.mainModule)) return ["dlit"];
  // In the npm package, this code lies in lib/ and the command in bin/.
  const packaged = attempt(() => Deno.realPathSync(join(import.meta.dirname!, "../bin/dlit")));
  if (packaged) return [installed && Deno.realPathSync(installed) === packaged ? "dlit" : shortPath(packaged)];
  const deno = Deno.execPath().includes("_npx") ? ["npx", "-y", `deno@${Deno.version.deno}`] : ["deno"];
  const isLocal = Deno.mainModule.startsWith("file:");
  return [...deno, "run", "-A", isLocal ? shortPath(fromFileUrl(Deno.mainModule)) : Deno.mainModule];
}

/** A path as the command line needs it, so that it is taken for no flag, `@FILE` or subcommand. */
export function asOperand(path: string): string {
  return /^[-@]/.test(path) || Object.hasOwn(SUBCOMMANDS, path) ? `./${path}` : path;
}
