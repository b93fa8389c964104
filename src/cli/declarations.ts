// The type declarations of dlit and its plugins, for editors and for the npm package.

import { execAlone } from "../process/exec.ts";
import { statOf } from "../process/which.ts";
import { UsageError } from "../text/errors.ts";
import { dirname, fromFileUrl, join, relative, SEPARATOR } from "../text/paths.ts";

/** The folder of the running copy's deno.json. */
const HOME = new URL("../../", import.meta.url);
/** Deno follows only an import that names the `.d.ts` file. tsc follows that too, but would call it an error. */
const NO_CHECK = "// @ts-nocheck\n";
const FIRST_LINE = /^(\/\/\/ <amd-module .*\n|\/\/ @ts-nocheck\n)?/;
const SPECIFIER = /(?<=\bfrom |\bimport\()"([^"]+)"/g;

/** Each name that a config may import, such as `dlit/plugins/llvm`, and its declaration file's path in the set. */
export function declarationPaths(): Record<string, string> {
  const { imports } = JSON.parse(Deno.readTextFileSync(new URL("deno.json", HOME)));
  const names = Object.keys(imports).filter((name) => /^dlit($|\/)/.test(name));
  return Object.fromEntries(names.map((name) => [name, `${name.slice("dlit/".length) || "mod"}.d.ts`]));
}

/** Writes the whole set into a folder. The npm package has it ready; from the sources, Deno derives it. */
export async function writeDeclarations(folder: string): Promise<void> {
  const ready = join(fromFileUrl(HOME), "types");
  if (statOf(ready)) return copyReachable(ready, folder);

  const scratch = Deno.makeTempDirSync({ prefix: "dlit-types-" });
  try {
    const sources = Object.values(declarationPaths()).map((path) => path.replace(/\.d\.ts$/, ".ts"));
    const command = [Deno.execPath(), "transpile", "--quiet", "--declaration", "--outdir", scratch, ...sources];
    const { code, stderr } = await execAlone({ cwd: fromFileUrl(HOME), env: Deno.env.toObject() }, command);
    if (code !== 0) throw new UsageError(`cannot derive dlit's types:\n${stderr}`);
    copyReachable(scratch, folder);
  } finally {
    Deno.removeSync(scratch, { recursive: true });
  }
}

/** Copies the declarations that the public ones lead to, each import spelled as a path that Deno and tsc both follow. */
function copyReachable(from: string, to: string): void {
  const entries = declarationPaths();
  const paths = new Set(Object.values(entries).map((path) => join(path)));
  for (const path of paths) {
    const text = Deno.readTextFileSync(join(from, path)).replace(
      /^(?![ \t]*\/?\*).*/gm,
      (line) =>
        line.replace(SPECIFIER, (whole, name: string) => {
          const target = name.startsWith(".")
            ? join(dirname(path), name.replace(/(\.d)?\.ts$/, ".d.ts"))
            : entries[name];
          if (!target) return whole;
          paths.add(join(target));
          return `"./${relative(dirname(path), target).replaceAll(SEPARATOR, "/")}"`;
        }),
    );
    Deno.mkdirSync(join(to, dirname(path)), { recursive: true });
    Deno.writeTextFileSync(join(to, path), text.replace(FIRST_LINE, NO_CHECK));
  }
}
