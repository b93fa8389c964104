// `import`. Importing Python's or lit's own modules does nothing, and each use of them is translated where it stands.

import type { Of } from "../python.ts";
import { refuse } from "./code.ts";
import type { Unit } from "./unit.ts";

/** Any other module is the project's or a third party's, and importing it may run any code. */
const KNOWN_MODULES = new Set(
  `lit __future__ argparse collections contextlib copy ctypes dataclasses datetime distutils enum errno fcntl fnmatch
  functools getpass glob hashlib importlib inspect io itertools json locale logging math multiprocessing operator os pathlib
  pipes pkgutil platform posixpath pprint random re resource shlex shutil signal site socket stat string struct subprocess
  sys sysconfig tempfile textwrap threading time traceback types typing unittest uuid warnings`.split(/\s+/),
);

/** What `from … import *` brings, for the modules that configs import so. */
const EXPORTS: Readonly<Record<string, readonly string[]>> = {
  "lit.llvm.subst": ["ToolSubst", "FindTool"],
  "lit.formats": ["ShTest", "GoogleTest"],
};

export function importing(u: Unit, node: Of<"Import" | "ImportFrom">): string {
  const from = node.nodeType === "ImportFrom" ? ".".repeat(node.level ?? 0) + (node.module ?? "") : undefined;
  for (const { name, asname } of node.names) {
    if (from === undefined) u.aliases.set(asname ?? name.split(".")[0], asname ? name : name.split(".")[0]);
    else if (name !== "*") u.aliases.set(asname ?? name, `${from}.${name}`);
    else for (const each of EXPORTS[from] ?? refuse(`importing all of ${from}`)) u.aliases.set(each, `${from}.${each}`);
  }
  const modules = from === undefined ? node.names.map(({ name }) => name) : [from];
  const unknown = modules.find((module) => !KNOWN_MODULES.has(module.split(".")[0]));
  return unknown === undefined ? "" : refuse(`the Python module ${unknown}`);
}
