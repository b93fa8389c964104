// Builds the release archive, dlit-VERSION.tar.gz, from the last commit, and prints its path.
//
//   deno run -A scripts/release.ts [FOLDER]      FOLDER is dist by default

import { fromFileUrl, join, resolve } from "@std/path";

export const ROOT: string = fromFileUrl(new URL("..", import.meta.url));

/** What only dlit's own development needs. */
const LEFT_OUT = ["tests", "scripts/*.ts", ".*"];

/** Runs a command, and gives its standard output. It throws if the command fails. */
export function succeed([program, ...args]: readonly string[], options: Deno.CommandOptions = {}): string {
  const { code, stdout, stderr } = new Deno.Command(program, { args, ...options }).outputSync();
  const [output, errors] = [stdout, stderr].map((bytes) => new TextDecoder().decode(bytes));
  if (code !== 0) throw new Error(`${[program, ...args].join(" ")} exited with status ${code}\n${output}${errors}`);
  return output;
}

/** One commit always gives the same bytes. The archive holds one folder, of the same name. */
export function buildArchive(folder: string): { path: string; name: string } {
  const git = (...args: string[]) => succeed(["git", ...args], { cwd: ROOT });
  const name = `dlit-${JSON.parse(git("show", "HEAD:deno.json")).version}`;
  const path = resolve(folder, `${name}.tar.gz`);
  Deno.mkdirSync(folder, { recursive: true });
  git("archive", `--prefix=${name}/`, `--output=${path}`, "HEAD", "--", ".", ...LEFT_OUT.map((part) => `:!${part}`));
  return { path, name };
}

if (import.meta.main) {
  const isChanged = succeed(["git", "status", "--porcelain"], { cwd: ROOT }) !== "";
  if (isChanged) console.error("warning: changes that are not committed are left out");
  console.log(buildArchive(Deno.args[0] ?? join(ROOT, "dist")).path);
}
