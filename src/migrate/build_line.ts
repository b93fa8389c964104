// The line of a build script that fills in the TypeScript twin of a template.

import { attempt } from "../text/errors.ts";
import { basename, foldersAbove, join, relative, SEPARATOR } from "../text/paths.ts";
import { twinOf } from "./sources.ts";

export interface BuildLine {
  readonly template: string;
  /** The script that fills in the Python template, and the last line of its call there, if that was found. */
  readonly after?: { readonly file: string; readonly line: number };
  readonly text: string;
}

const CALL = /^[ \t]*\w*configure\w*\s*\((?:[^()]|\([^()]*\))*\)/gim;
const PYTHON_CONFIG = /\blit\.(?:[\w.]+\.)?(?:cfg|configured)(?:\.py)?(?:\.in)?(?![\w.])/g;
/** A template's build script is rarely further up than this. */
const FOLDERS_TO_SEARCH = 4;

/**
 * The project's own call with the twins' names, since the variables in a template are often set by the very function that
 * fills it in. It gives nothing if the build has the call already.
 */
export function buildLineFor(template: string, usesLlvmHeader: boolean): BuildLine | undefined {
  for (const folder of foldersAbove(template).slice(0, FOLDERS_TO_SEARCH)) {
    const file = join(folder, "CMakeLists.txt");
    const script = attempt(() => Deno.readTextFileSync(file)) ?? "";
    const callFor = (path: string) => {
      const written = RegExp.escape(relative(folder, path).replaceAll(SEPARATOR, "/"));
      const named = new RegExp(`(?:[\\s("]|\\}/)${written}["\\s)]`);
      return [...script.matchAll(CALL)].find(([call]) => named.test(call));
    };
    if (callFor(twinOf(template))) return;
    const call = callFor(template);
    if (!call) continue;
    const indent = /^[ \t]*/.exec(call[0])![0];
    const line = script.slice(0, call.index + call[0].length).split("\n").length;
    const text = call[0].replace(PYTHON_CONFIG, twinOf).replace(new RegExp(`^${indent}`, "gm"), "");
    return { template, after: { file, line }, text };
  }
  const name = basename(twinOf(template));
  const paths = `\${CMAKE_CURRENT_SOURCE_DIR}/${name} \${CMAKE_CURRENT_BINARY_DIR}/${name.replace(/\.in$/, "")}`;
  const text = usesLlvmHeader
    ? `configure_lit_site_cfg(${paths} MAIN_CONFIG \${CMAKE_CURRENT_SOURCE_DIR}/lit.cfg.ts)`
    : `configure_file(${paths} @ONLY)`;
  return { template, text };
}
