// Sets a suite up so that an editor knows the types of `dlit` and `dlit/plugins/*`.

import { DENO_CONFIGS, nearestFiles } from "../config/imports/import_config.ts";
import { mappedByProject } from "../config/imports/project.ts";
import { statOf } from "../process/which.ts";
import { dirname, join, relative, resolve, SEPARATOR } from "../text/paths.ts";
import { declarationPaths, writeDeclarations } from "./declarations.ts";

/** Where the declarations go. It is ignored by git, so they always describe the dlit that is installed here. */
const TYPES = join(".dlit", "types");

/** What to write and what to tell the user. */
export interface EditorSetUp {
  readonly files: Readonly<Record<string, string>>;
  readonly advice?: string;
}

/** Writes the declarations, unless the project depends on dlit already, and gives the files that point an editor at them. */
export async function setUpEditor(folder: string): Promise<EditorSetUp> {
  const config = resolve(folder, "lit.cfg.ts");
  const types = resolve(folder, TYPES);
  const mapped = mappedByProject("dlit", config);
  const isInstalled = nearestFiles(config, [join("node_modules", "dlit")]).length > 0;
  if (isInstalled || mapped && !mapped.endsWith(".d.ts")) return { files: {} };
  await writeDeclarations(types);
  if (mapped) return { files: {} };

  const pathsFrom = (base: string) =>
    Object.entries(declarationPaths()).map(([name, path]) =>
      [name, `./${relative(base, join(types, path)).replaceAll(SEPARATOR, "/")}`] as const
    );
  const [denoConfig] = nearestFiles(config, DENO_CONFIGS);
  if (denoConfig) return withImports(denoConfig, Object.fromEntries(pathsFrom(dirname(denoConfig))));

  // Deno's language server reads the first file, and TypeScript's own the second.
  const own = pathsFrom(folder);
  const paths = Object.fromEntries(own.map(([name, path]) => [name, [path]]));
  const compilerOptions = {
    strict: true,
    noEmit: true,
    module: "preserve",
    target: "esnext",
    allowImportingTsExtensions: true,
    paths,
  };
  const files = { [join(folder, "deno.json")]: asJson({ imports: Object.fromEntries(own) }) };
  const tsconfig = join(folder, "tsconfig.json");
  if (!statOf(tsconfig)) files[tsconfig] = asJson({ compilerOptions, include: ["**/lit.*cfg.ts"] });
  return { files };
}

/** A deno.json is rewritten only if nothing in it would be lost, such as a comment. */
function withImports(file: string, added: Readonly<Record<string, string>>): EditorSetUp {
  const text = Deno.readTextFileSync(file);
  try {
    const old = JSON.parse(text);
    const isPlain = !old.importMap && text.replace(/\s/g, "") === JSON.stringify(old).replace(/\s/g, "");
    if (isPlain) return { files: { [file]: asJson({ ...old, imports: { ...old.imports, ...added } }) } };
  } catch { /* It has comments. */ }
  return { files: {}, advice: `For types in your editor, add these to the imports of ${file}:\n${asJson(added)}` };
}

function asJson(value: unknown): string {
  return `${JSON.stringify(value, null, 2)}\n`;
}
