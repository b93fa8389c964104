// A project is the folder of the nearest deno.json or package.json above a file. This reads the names that it maps.

import { parse as parseJsonc } from "@std/jsonc/parse";
import { statOf } from "../../process/which.ts";
import { describeError, UsageError } from "../../text/errors.ts";
import { dirname, join, resolve, toFileUrl } from "../../text/paths.ts";
import { DENO_CONFIGS, nearestFiles } from "./import_config.ts";

type Imports = Readonly<Record<string, string>>;

/** The fields of a deno.json or an import map that bear on imports. */
interface DenoConfig {
  readonly name?: string;
  readonly exports?: string | Imports;
  readonly imports?: Imports;
  readonly scopes?: Readonly<Record<string, Imports>>;
  readonly importMap?: string;
  readonly workspace?: readonly string[] | { readonly members?: readonly string[] };
  readonly links?: readonly string[];
}

const configs = new Map<string, DenoConfig>();

/** The URL that the importer's deno.json gives a name, or else the deno.json of its workspace. */
export function mappedByProject(name: string, importer: string): string | undefined {
  const [own, ...above] = nearestFiles(importer, DENO_CONFIGS);
  if (!own) return;
  const root = above.find((file) => read(file).workspace);
  for (const file of root ? [own, root] : [own]) {
    const target = mappedBy(file, name, toFileUrl(importer).href);
    const local = exportedByMember(file, target ?? name);
    if (local ?? target) return local ?? target;
  }
}

function mappedBy(file: string, name: string, importer: string): string | undefined {
  const { importMap, imports, scopes = {} } = read(file);
  if (importMap && !imports) return mappedBy(resolve(dirname(file), importMap), name, importer);
  const base = toFileUrl(file);
  const scoped = Object.keys(scopes).filter((scope) => importer.startsWith(new URL(scope, base).href));
  for (const map of [...longestFirst(scoped).map((scope) => scopes[scope]), imports ?? {}]) {
    const key = longestFirst(Object.keys(map)).find((key) => covers(key, map[key], name));
    if (key === undefined) continue;
    // "npm:/a/" is how a URL spells the prefix "npm:a/".
    return new URL(map[key], base).href.replace(/^(npm|jsr):\//, "$1:") + name.slice(key.length);
  }
}

/** A key that ends in a slash is a prefix. Deno also takes the name of a package as one. */
function covers(key: string, target: string, name: string): boolean {
  if (key.endsWith("/")) return name.startsWith(key);
  return name === key || /^(npm|jsr):/.test(target) && name.startsWith(`${key}/`);
}

/** The file behind a name such as `@team/tools/paths`, if a workspace member or a linked package exports it. */
function exportedByMember(file: string, specifier: string): string | undefined {
  const { workspace = [], links = [] } = read(file);
  const members = "length" in workspace ? workspace : workspace.members ?? [];
  const name = specifier.replace(/^jsr:(@[^/]+\/[^/@]+)(@[^/]*)?/, "$1");
  for (const folder of [".", ...members, ...links].flatMap((member) => foldersAt(resolve(dirname(file), member)))) {
    const member = DENO_CONFIGS.map((config) => join(folder, config)).find(statOf);
    const { name: own, exports = {} } = member ? read(member) : {};
    if (!own || !`${name}/`.startsWith(`${own}/`)) continue;
    const target = (typeof exports === "string" ? { ".": exports } : exports)[`.${name.slice(own.length)}`];
    if (target) return toFileUrl(resolve(folder, target)).href;
  }
}

/** A member such as `packages/*` stands for each folder there. */
function foldersAt(path: string): string[] {
  if (!path.endsWith("*")) return [path];
  const parent = dirname(path);
  return statOf(parent) ? Array.from(Deno.readDirSync(parent), ({ name }) => join(parent, name)) : [];
}

function longestFirst(texts: readonly string[]): string[] {
  return texts.toSorted((a, b) => b.length - a.length);
}

function read(file: string): DenoConfig {
  if (!configs.has(file)) {
    try {
      configs.set(file, parseJsonc(Deno.readTextFileSync(file).replace(/^\ufeff/, "").trim() || "{}") as DenoConfig);
    } catch (error) {
      throw new UsageError(`${file}: ${describeError(error)}`);
    }
  }
  return configs.get(file)!;
}
