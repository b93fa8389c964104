// The files that a config is written in, as far as their text tells.

import type { ResolvedConfig } from "../model/config.ts";
import { statOf } from "../process/which.ts";
import { attempt } from "../text/errors.ts";
import { dirname, fromFileUrl, resolve } from "../text/paths.ts";

const LOCAL_IMPORT = /\b(?:from|import)\s*\(?\s*["']((?:\.{0,2}\/|file:)[^"'\n]+)["']/g;

/** The folders of dlit's own code, if it is in files. */
export const OWN_SOURCE: readonly string[] = import.meta.url.startsWith("file:")
  ? [new URL("../", import.meta.url), new URL("../../plugins/", import.meta.url)].map((url) =>
    resolve(fromFileUrl(url))
  )
  : [];

/** The text of each config file of a folder, and of each module that they import by its path. */
export function configSources({ layers }: ResolvedConfig): Map<string, string> {
  const texts = new Map(layers.map(({ file }) => [file, ""]));
  for (const file of texts.keys()) {
    const text = attempt(() => Deno.readTextFileSync(file)) ?? "";
    texts.set(file, text);
    for (const [, specifier] of text.matchAll(LOCAL_IMPORT)) {
      const path = specifier.startsWith("file:") ? fromFileUrl(specifier) : resolve(dirname(file), specifier);
      if (!texts.has(path) && statOf(path)?.isFile) texts.set(path, "");
    }
  }
  return texts;
}
