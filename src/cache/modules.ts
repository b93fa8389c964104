// Which modules each config imports, as Deno resolves them. Module hooks hear of each import as it happens, so the
// graph includes import maps, packages and names that are computed.

import { registerHooks } from "node:module";
import { OWN_SOURCE } from "../config/sources.ts";
import { unobserved } from "../process/trace/observer.ts";
import type { Tracer } from "../process/trace/tracer.ts";
import { type Visit, walk } from "../process/trace/walk.ts";
import { wrapNodeModule } from "../process/trace/wrappers.ts";
import { attempt } from "../text/errors.ts";
import { dirname, fromFileUrl, isInside, join, toFileUrl } from "../text/paths.ts";

/** A static import of JSON, text or bytes. It is the one kind of import that Deno keeps from the hooks. */
const DATA_IMPORT = /\b(?:from|import)\s*(["'])([^"'\n]+)\1\s*with\s*\{/g;
/** A package that was fetched, and whose path names its version. */
const PACKAGE_FILE = /\/(?:node_modules|npm\/[^/]+\.[^/]+)\//;

export interface Module {
  /** Without a query. */
  readonly url: string;
  /** How its file was found when it was first imported. One that is no file has none. */
  readonly visits: readonly Visit[];
  readonly imports: Set<Module>;
  /** Whether all that it imports is known. It is not if the program had loaded the module before the hooks began. */
  isComplete: boolean;
}

/** A process loads each module once, so it has one graph. */
export class ModuleGraph {
  /** Grows whenever the graph does. A plugin may import more while a test runs. */
  version = 0;
  #modules = new Map<string, Module>();
  /** The source of each module that stands in for one of Node's, by its URL. */
  #standIns = new Map<string, string>();
  #hooks?: { deregister(): void };

  constructor(private readonly stampOf: Tracer["stampOf"]) {}

  /** Puts the hooks in front of all others, which may answer an import without passing it on. */
  listen(): void {
    this.#hooks?.deregister();
    this.#hooks = registerHooks({
      resolve: (specifier, context, next) => {
        const resolved = next(specifier, context);
        const importer = this.#modules.get(withoutQuery(context.parentURL ?? ""));
        if (!importer) return resolved;
        this.#link(importer, resolved.url);
        const source = unobserved(() => wrapNodeModule(resolved.url));
        if (!source || context.conditions.includes("require")) return resolved;
        const url = `${import.meta.url}?${resolved.url}`;
        this.#standIns.set(url, source);
        return { url, shortCircuit: true };
      },
      load: (url, context, next) => {
        const source = this.#standIns.get(url);
        if (source) return { source, format: "module", shortCircuit: true };
        const module = this.#modules.get(withoutQuery(url));
        if (module && url.startsWith("file:")) this.#noteLoad(module);
        return next(url, context);
      },
    });
  }

  /** A config file and all that it imports, apart from dlit. Call it once before the file is imported. */
  modulesOf(file: string): Module[] {
    const found = new Set([this.#module(toFileUrl(file).href)]);
    for (const { imports } of found) for (const module of imports) found.add(module);
    return [...found];
  }

  #module(url: string): Module {
    if (!this.#modules.has(url)) {
      const isFile = url.startsWith("file:");
      const visits = isFile ? unobserved(() => walk("read", fromFileUrl(url), true, this.stampOf)) : [];
      const isComplete = !isFile || PACKAGE_FILE.test(url) || url.endsWith(".json");
      this.#modules.set(url, { url, visits, imports: new Set(), isComplete });
    }
    return this.#modules.get(url)!;
  }

  #link(importer: Module, url: string): Module | undefined {
    if (url.startsWith("file:") && isOwnModule(fromFileUrl(url))) return;
    const module = this.#module(withoutQuery(url));
    if (!importer.imports.has(module)) this.version++;
    importer.imports.add(module);
    return module;
  }

  #noteLoad(module: Module): void {
    const text = unobserved(() => attempt(() => Deno.readTextFileSync(new URL(module.url)))) ?? "";
    module.isComplete = true;
    for (const [, , name] of text.matchAll(DATA_IMPORT)) {
      const isPlain = /^\.{0,2}\//.test(name) || URL.canParse(name);
      const data = isPlain ? this.#link(module, new URL(name, module.url).href) : undefined;
      if (data) data.isComplete = true;
      else if (!isPlain && !PACKAGE_FILE.test(module.url)) module.isComplete = false;
    }
  }
}

/** Whether a file is part of dlit. */
export function isOwnModule(path: string): boolean {
  return OWN_SOURCE.some((own) => isInside(path, own) || path === join(dirname(own), "mod.ts"));
}

function withoutQuery(url: string): string {
  return url.startsWith("file:") ? url.replace(/[?#].*/s, "") : url;
}
