// C++20 modules that a test imports, which have to be compiled before it is.

import type { Keyword, Located, Script } from "dlit";

export const MODULE_DEPENDENCIES: Keyword = { name: "MODULE_DEPENDENCIES:", kind: "space-list" };

/** The folder that holds `NAME.cppm` for each module. A config defines it. */
export const MODULE_DIR = "%{module-dir}";

/** The modules of a test, in the order in which to compile them. `std` comes first, and `std.compat` needs it. */
export function modulesOf(script: Script): Located<string>[] {
  const written = (script.keywords[MODULE_DEPENDENCIES.name] ?? []) as readonly Located<string>[];
  const standard = written.find(({ value }) => value === "std" || value === "std.compat");
  const all = standard ? [{ ...standard, value: "std" }, ...written] : written;
  return all.filter(({ value }, i) => all.findIndex((other) => other.value === value) === i);
}

export function isModuleName(name: string): boolean {
  return /^[A-Za-z_]\w*(\.[A-Za-z_]\w*)*$/.test(name);
}

/** The flags with which a test imports its modules, and links their code. */
export function moduleFlags(script: Script): string[] {
  return modulesOf(script).flatMap(({ value }) => [importFlag(value), `%T/${value}.pcm`]);
}

/** Compiles a module, which may import the `earlier` ones. Those of the standard library have reserved names. */
export function precompileCommand(name: string, earlier: readonly string[], compileFlags: string): string {
  return [
    `%{cxx} %{flags} ${compileFlags} -Wno-reserved-module-identifier -Wno-reserved-user-defined-literal`,
    ...earlier.map(importFlag),
    `--precompile ${MODULE_DIR}/${name}.cppm -o %T/${name}.pcm`,
  ].join(" ");
}

function importFlag(name: string): string {
  return `-fmodule-file=${name}=%T/${name}.pcm`;
}
