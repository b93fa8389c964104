// Builds the npm package from a scratch copy of the sources.

import { copy } from "@std/fs";
import { basename, join, toFileUrl } from "@std/path";
import { bundle } from "./bundle.ts";
import { succeed } from "./commands.ts";

/** Deno's binaries. The package `deno` has the same ones, but adds an install script and a start through Node. */
const DENO_VERSION = "2.9.6";
const DENO_SYSTEMS = ["linux-x64-glibc", "linux-arm64-glibc", "darwin-x64", "darwin-arm64", "win32-x64", "win32-arm64"];

/** The copy at `root` is changed. Returns the path of the package, which is written into `folder`. */
export async function buildPackage(root: string, folder: string): Promise<string> {
  const { version, imports } = JSON.parse(Deno.readTextFileSync(join(root, "deno.json")));
  const staged = join(root, "package");
  const lib = join(staged, "lib");
  const own: typeof import("../../src/cli/declarations.ts") = await import(
    toFileUrl(join(root, "src/cli/declarations.ts")).href
  );
  await own.writeDeclarations(join(lib, "types"));
  const built = bundle(root, imports, lib);

  for (const dir of ["bin", "cmake"]) Deno.mkdirSync(join(staged, dir));
  for (const name of ["dlit", "start_deno.sh"]) {
    await copy(join(root, "scripts/package", name), join(staged, "bin", name));
  }
  await copy(join(root, "scripts/cmake/Dlit.cmake"), join(staged, "cmake/Dlit.cmake"));
  for (const name of ["README.md", "docs"]) await copy(join(root, name), join(staged, name));
  Deno.writeTextFileSync(join(staged, "THIRD_PARTY.txt"), built.packages.map(notice).join("\n\n"));

  writeJson(join(lib, "deno.json"), { version, imports: built.imports, lock: false, nodeModulesDir: "none" });
  const exports = Object.entries(own.declarationPaths()).map(([name, types]) => [
    name.replace("dlit", "."),
    { types: `./lib/types/${types}`, default: `./lib/${basename(built.imports[name])}` },
  ]);
  writeJson(join(staged, "package.json"), {
    name: "dlit",
    version,
    description: "Runs the tests that LLVM's lit and FileCheck run",
    type: "module",
    bin: { dlit: "bin/dlit" },
    exports: Object.fromEntries(exports),
    optionalDependencies: Object.fromEntries(DENO_SYSTEMS.map((system) => [`@deno/${system}`, DENO_VERSION])),
  });
  return join(folder, succeed(["npm", "pack", "--silent", `--pack-destination=${folder}`], { cwd: staged }).trim());
}

/** The name and the licence of a package that is built in. */
function notice(folder: string): string {
  const { name, version, license = "see its own page" } = JSON.parse(
    Deno.readTextFileSync(join(folder, "package.json")),
  );
  const texts = [...Deno.readDirSync(folder)].filter((file) => /^licen[cs]e/i.test(file.name))
    .map((file) => Deno.readTextFileSync(join(folder, file.name)));
  return [`${name} ${version} is built into lib/. Its licence: ${license}.`, ...texts].join("\n\n");
}

function writeJson(path: string, value: unknown): void {
  Deno.writeTextFileSync(path, `${JSON.stringify(value, null, 2)}\n`);
}
