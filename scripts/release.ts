// Builds a release from the last commit, and prints the paths of its two files: the sources as dlit-VERSION.tar.gz, and
// the npm package as dlit-VERSION.tgz. It needs git, tar and npm.
//
//   deno task release [FOLDER]      FOLDER is dist by default

import { join, resolve } from "@std/path";
import { ROOT, scratchFolder, succeed } from "./package/commands.ts";
import { buildPackage } from "./package/npm_package.ts";

/** What only dlit's own development needs. */
const LEFT_OUT = ["tests", "scripts/*.ts", ".*"];

export interface Release {
  /** The sources, in one folder named `name`. One commit always gives the same bytes. */
  readonly archive: string;
  readonly name: string;
  readonly npmPackage: string;
}

export async function buildRelease(folder: string): Promise<Release> {
  const git = (...args: string[]) => succeed(["git", ...args], { cwd: ROOT });
  const name = `dlit-${JSON.parse(git("show", "HEAD:deno.json")).version}`;
  const archive = resolve(folder, `${name}.tar.gz`);
  Deno.mkdirSync(folder, { recursive: true });
  git("archive", `--prefix=${name}/`, `--output=${archive}`, "HEAD", "--", ".", ...LEFT_OUT.map((part) => `:!${part}`));

  using scratch = scratchFolder("dlit-release-");
  succeed(["tar", "-xzf", archive], { cwd: scratch.path });
  return { archive, name, npmPackage: await buildPackage(join(scratch.path, name), resolve(folder)) };
}

if (import.meta.main) {
  const isChanged = succeed(["git", "status", "--porcelain"], { cwd: ROOT }) !== "";
  if (isChanged) console.error("warning: changes that are not committed are left out");
  const { archive, npmPackage } = await buildRelease(Deno.args[0] ?? join(ROOT, "dist"));
  console.log(`${archive}\n${npmPackage}`);
}
