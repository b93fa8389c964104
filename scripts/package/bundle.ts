// Turns a scratch copy of the sources into one flat folder of JavaScript, with every dependency built in.

import { walkSync } from "@std/fs";
import { dirname, join, relative } from "@std/path";
import { succeed } from "./commands.ts";

const ESBUILD = "esbuild@0.28.2";
const ESBUILD_FLAGS = [
  ...["--bundle", "--splitting", "--format=esm", "--platform=node", "--main-fields=module,main", "--target=esnext"],
  ...["--sourcemap", "--minify-whitespace", "--charset=utf8", "--log-level=error"],
];
/** All that a plain run loads. */
const CORE = ["mod.ts", "src/cli/run.ts"];
/** The code of mod.ts moves to a shared file, where `import.meta.main` is false, so its entry starts the program. */
const PROGRAM = 'import { main } from "./src/cli/main.ts";\nif (import.meta.main) main();';
/** Only dlit's own tests import these. */
const FOR_TESTS = ["fast-check"];

/** The two ways in which the sources name a file that is found at run time, and that a bundler cannot see. */
const LAZY_IMPORT = /(?<=\(\s*import\.meta,\s*")\.[^"]*(?=")/g;
const OWN_URL = /(?<=new URL\(\s*")\.[^"]*(?=",\s*import\.meta\.url)/g;
const LITERAL_IMPORT = /(?<!typeof )\bimport\("([^"]+)"\)/g;
const DOC_COMMENT = /^ *\/\*\*[^]*?\*\/$/gm;
/** The package with its version, the package alone, and the path in it. */
const NPM_TARGET = /^npm:((@?[^@]+)@[^/]+)(.*)$/;

export interface Bundle {
  /** The file in the bundle's folder for each name that a config may import. */
  readonly imports: Record<string, string>;
  /** The folders of the npm packages that were built in. */
  readonly packages: string[];
}

/** `importMap` is that of deno.json. The copy at `root` is changed. */
export function bundle(root: string, importMap: Readonly<Record<string, string>>, outDir: string): Bundle {
  const mapped = Object.entries(importMap).filter(([name]) => !FOR_TESTS.includes(name));
  const packages = new Set(mapped.flatMap(([, target]) => NPM_TARGET.exec(target)?.[1] ?? []));
  succeed(["npm", "install", "--silent", "--ignore-scripts", "--prefix", root, ESBUILD, ...packages]);

  const modules = mapped.map(([name, target]) => ({ name, module: target.replace(NPM_TARGET, "$2$3") }));
  const imports = Object.fromEntries(modules.map(({ name, module }) => [name, `./${flatName(module)}.js`]));
  const own = new Set(modules.map(({ module }) => module).filter((module) => module.startsWith(".")));
  const foreign = modules.filter(({ module }) => !own.has(module));

  Deno.mkdirSync(outDir, { recursive: true });
  for (const folder of ["src", "plugins"]) {
    for (const { path, name } of walkSync(join(root, folder), { includeDirs: false })) {
      // A C file looks for its headers beside itself, by their own names.
      if (path.endsWith(".h")) Deno.copyFileSync(path, join(outDir, name));
      if (!path.endsWith(".ts")) continue;
      for (const file of redirect(root, path, imports)) {
        if (file.endsWith(".ts")) own.add(file);
        else Deno.copyFileSync(join(root, file), join(outDir, flatName(file)));
      }
    }
  }

  // `deno task` imports this one, and so cannot use mod.js.
  Deno.writeTextFileSync(join(root, "program.ts"), 'import { main } from "./src/cli/main.ts";\nmain();\n');
  own.add("./program.ts");
  const esbuild = (entries: readonly string[], ...flags: string[]) =>
    succeed(["node_modules/.bin/esbuild", ...entries, ...ESBUILD_FLAGS, ...flags, `--outdir=${outDir}`], { cwd: root });
  esbuild(
    Array.from(own, (module) => entryFor(root, module)),
    ...modules.map(({ name, module }) => `--alias:${name}=${module}`),
  );
  // Configs get copies of their own. Shared ones would cut the code that every run loads into many more files.
  esbuild(foreign.map(({ module }) => `${flatName(module)}=${module}`), "--chunk-names=shared-[hash]");
  return { imports, packages: [...packages].map((name) => join(root, "node_modules", name.replace(/@[^@]+$/, ""))) };
}

/**
 * Writes the entry point for a module, and returns its name. esbuild makes a file for each set of entries that share code.
 * Since every entry imports the whole core, the core becomes one file and not sixty, which Deno loads much faster.
 */
function entryFor(root: string, module: string): string {
  const hasDefault = /^export default /m.test(Deno.readTextFileSync(join(root, module)));
  const lines = [
    ...CORE.map((file) => `import "./${file}";`),
    `export * from "${module}";`,
    hasDefault ? `export { default } from "${module}";` : "",
    module === "./mod.ts" ? PROGRAM : "",
  ];
  const entry = `${flatName(module)}.entry.ts`;
  Deno.writeTextFileSync(join(root, entry), lines.join("\n"));
  return `${flatName(module)}=${entry}`;
}

/** Points a source file's run-time references into the bundle, and returns the files that they name. */
function redirect(root: string, path: string, imports: Bundle["imports"]): string[] {
  const named: string[] = [];
  const inBundle = (specifier: string): string => {
    if (specifier.endsWith("/")) return "./";
    const file = `./${relative(root, join(dirname(path), specifier))}`;
    named.push(file);
    return `./${flatName(file)}${file.endsWith(".ts") ? ".js" : ""}`;
  };
  const code = Deno.readTextFileSync(path)
    // A comment may hold an example. Each line keeps its number, for the source maps.
    .replace(DOC_COMMENT, (comment) => comment.replace(/.+/g, ""))
    .replace(LAZY_IMPORT, inBundle)
    .replace(OWN_URL, inBundle)
    // Deno reads at each start all that a literal `import()` can reach.
    .replace(LITERAL_IMPORT, (whole, name: string) => {
      const file = name.startsWith(".") ? inBundle(name) : imports[name];
      return file ? `import(import.meta.resolve("${file}"))` : whole;
    });
  Deno.writeTextFileSync(path, code);
  return named;
}

/** `./src/cli/run.ts` becomes `src-cli-run`. A file that is no module keeps its extension. */
function flatName(file: string): string {
  return file.replace(/^\.\/|\.[jt]s$/g, "").replaceAll("/", "-");
}
