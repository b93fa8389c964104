/**
 * `import()`, hidden from Deno's start-up. Deno reads every module that a literal `import("…")` could reach before it runs
 * anything, which for all of dlit takes longer than a small test. Name the module twice, to keep its types:
 * `lazily<typeof import("./a.ts")>(import.meta, "./a.ts")`.
 */
export function lazily<Module>(importer: ImportMeta, specifier: string): Promise<Module> {
  return import(importer.resolve(specifier));
}

/** A module for synchronous code that seldom needs it. Run that code through {@link loadingAsNeeded}. */
export class OnDemand<Module> {
  #module?: Module;

  constructor(private readonly importer: ImportMeta, private readonly specifier: string) {}

  get module(): Module {
    if (this.#module === undefined) throw new NotLoaded(this, this.specifier);
    return this.#module;
  }

  /** For whoever has imported the module already. */
  provide(module: Module): void {
    this.#module = module;
  }

  async load(): Promise<void> {
    this.provide(await lazily(this.importer, this.specifier));
  }
}

class NotLoaded extends Error {
  constructor(readonly wanted: { load(): Promise<void> }, specifier: string) {
    super(`${specifier} is not loaded yet`);
  }
}

/** Starts `work` again each time that it reaches for an {@link OnDemand} module. So it must change nothing outside itself. */
export async function loadingAsNeeded<T>(work: () => T): Promise<T> {
  for (;;) {
    try {
      return work();
    } catch (error) {
      if (!(error instanceof NotLoaded)) throw error;
      await error.wanted.load();
    }
  }
}
