/**
 * `import()`, hidden from Deno's start-up. Deno reads every module that a literal `import("…")` could reach before it runs
 * anything, which for all of dlit takes longer than a small test. Name the module twice, to keep its types:
 * `lazily<typeof import("./a.ts")>(import.meta, "./a.ts")`.
 */
export function lazily<Module>(importer: ImportMeta, specifier: string): Promise<Module> {
  return import(importer.resolve(specifier));
}
