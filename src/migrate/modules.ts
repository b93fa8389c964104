// Which Python modules a config can count on.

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
