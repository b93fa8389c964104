// Module hooks that give a config, and all that it imports, the imports of its own project.

import { isBuiltin, registerHooks } from "node:module";
import { resolve as resolveAsNode } from "import-meta-resolve";
import { statOf } from "../../process/which.ts";
import { attempt } from "../../text/errors.ts";
import { fromFileUrl, isInside } from "../../text/paths.ts";
import { OWN_SOURCE } from "../sources.ts";
import { isCommonJs, moduleFor } from "./common_js.ts";
import { hookedModules, nearestFiles } from "./import_config.ts";
import { mappedByProject } from "./project.ts";

/** The package and the path in a name such as `npm:yaml@2/util`. */
const NPM_SPECIFIER = /^npm:(@?[^@]+?)(?:@[^/]*)?(\/.*)?$/;
const IMPORTED_NAME = /\b(?:from|import)\s*(?:\(\s*)?["']([^"'\n]+)["']/g;
/** Ends the URL of the module that stands for a CommonJS file. */
const AS_MODULE = "?commonjs";

let isInstalled = false;
const prepared = new Set<string>();

/** Makes the imports of a module resolve as its project says. */
export async function prepareImports(url: string): Promise<void> {
  if (!isInstalled) installHooks();
  if (prepared.has(url) || url.includes("/node_modules/")) return;
  prepared.add(url);
  // Deno fetches no package that only a hook has named, so each is imported by its full name first. If that fails,
  // so will the real import, which then says where it stands.
  for (const [, name] of attempt(() => Deno.readTextFileSync(new URL(url)))?.matchAll(IMPORTED_NAME) ?? []) {
    const target = /^dlit($|\/)/.test(name) ? undefined : attempt(() => resolveInProject(name, url));
    if (target?.startsWith("file:")) await prepareImports(target);
    else if (target) await import(target).catch(() => {});
  }
}

function installHooks(): void {
  isInstalled = true;
  registerHooks({
    resolve(specifier, context, byDeno) {
      const { parentURL, conditions } = context;
      const isOurs = parentURL?.startsWith("file:") && !conditions.includes("require");
      const url = isOurs ? resolveInProject(specifier, parentURL!) : undefined;
      if (!url?.startsWith("file:")) return byDeno(url ?? specifier, context);
      return { url: isCommonJs(url) ? url + AS_MODULE : url, shortCircuit: true };
    },
    load(url, context, byDeno) {
      if (url.startsWith("file:")) hookedModules.add(fromFileUrl(url));
      if (!url.endsWith(AS_MODULE)) return byDeno(url, context);
      return { source: moduleFor(fromFileUrl(url)), format: "module", shortCircuit: true };
    },
  });
}

/** The URL or the package name that an import stands for, or nothing if Deno is to resolve it. */
function resolveInProject(specifier: string, parentUrl: string): string | undefined {
  const importer = fromFileUrl(parentUrl);
  if (OWN_SOURCE.some((own) => isInside(importer, own)) || isInDenoCache(importer)) return;
  // A second copy of dlit would not share the first one's state, whatever version the project names.
  if (/^dlit($|\/)/.test(specifier)) return import.meta.resolve(specifier);
  if (/^\.{0,2}\//.test(specifier)) return new URL(specifier, parentUrl).href;
  if (URL.canParse(specifier)) return;

  const mapped = mappedByProject(specifier, importer);
  if (mapped && !mapped.startsWith("npm:")) return mapped;
  if (!mapped && isBuiltin(specifier)) return `node:${specifier}`;
  const installed = attempt(() => resolveAsNode(mapped?.replace(NPM_SPECIFIER, "$1$2") ?? specifier, parentUrl));
  if (installed ?? mapped) return installed ?? mapped;
  if (isImportOfDlit(specifier)) return;
  throw new Error(
    `cannot import "${specifier}" in ${importer}: no deno.json above it maps that name, and no node_modules has it`,
  );
}

/** What dlit's own deno.json maps, such as `@std/path`, is there for every config. */
function isImportOfDlit(specifier: string): boolean {
  const url = attempt(() => import.meta.resolve(specifier));
  return url !== undefined && (!url.startsWith("file:") || statOf(fromFileUrl(url)) !== undefined);
}

/** Deno resolves the imports of the packages that it has fetched. Each lies beside a `registry.json`. */
function isInDenoCache(path: string): boolean {
  return nearestFiles(path, ["registry.json"]).length > 0;
}
