// Which of Python's modules and names a config can count on.

import { dottedName, elementsOf, type Of } from "./python.ts";

/** Importing one of these has no effect. Any other is the project's or a third party's, and may run any code. */
const KNOWN_MODULES = new Set(
  `lit __future__ abc argparse ast atexit base64 codecs collections configparser contextlib copy csv ctypes dataclasses
  datetime distutils enum errno fcntl filecmp fnmatch functools getpass glob hashlib importlib inspect io itertools json
  locale logging math multiprocessing operator os pathlib pipes pkgutil platform posixpath pprint pwd random re resource
  shlex shutil signal site socket stat string struct subprocess sys sysconfig tarfile tempfile textwrap threading time
  traceback types typing unittest urllib uuid warnings xml zipfile`.split(/\s+/),
);

/** Windows lacks these. */
const POSIX_MODULES = ["fcntl", "pwd", "resource"];

/** Python's built-in functions, and what lit or the header of a site config defines. Types in capitals are not listed. */
const GIVEN_NAMES = new Set(
  `abs aiter all anext any ascii bin bool breakpoint bytearray bytes callable chr classmethod compile complex copyright
  credits delattr dict dir divmod enumerate eval exec exit filter float format frozenset getattr globals hasattr hash help
  hex id input int isinstance issubclass iter len license list locals map max memoryview min next object oct open ord pow
  print property quit range repr reversed round set setattr slice sorted staticmethod str sum super tuple type vars zip
  config lit_config llvm_config path`.split(/\s+/),
);

/** Whether a name may have a value in a config that neither assigns nor imports it. */
export function mayBeGiven(name: string): boolean {
  return GIVEN_NAMES.has(name) || KNOWN_MODULES.has(name) || /^[A-Z_]/.test(name);
}

export function isKnown(module: string): boolean {
  return KNOWN_MODULES.has(module.split(".")[0]);
}

export function isAlwaysThere(module: string): boolean {
  return isKnown(module) && !POSIX_MODULES.includes(module);
}

export function modulesOf(node: Of<"Import" | "ImportFrom">): string[] {
  if (node.nodeType === "Import") return node.names.map(({ name }) => name);
  return [".".repeat(node.level ?? 0) + (node.module ?? "")];
}

/** Whether a handler names the exception of an import that fails. */
export function takesImportError({ type }: Of<"Try">["handlers"][number]): boolean {
  const exceptions = type ? elementsOf(type) ?? [type] : [];
  return exceptions.some((node) => /^(Import|ModuleNotFound)Error$/.test(dottedName(node) ?? ""));
}
