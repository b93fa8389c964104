import type { Builtin } from "../invoke.ts";
import { cat } from "./cat.ts";
import { breakLoop, continueLoop, exit, fail, succeed } from "./control.ts";
import { count } from "./count.ts";
import { diff } from "./diff.ts";
import { echo } from "./echo.ts";
import { fileCheck } from "./filecheck.ts";
import { mkdir, rm } from "./files.ts";
import { cd, exportVariables, popd, pushd, pwd, set, ulimit, umask, unset } from "./shell_state.ts";
import { splitFile } from "./split_file.ts";
import { env, negate, not } from "./wrappers.ts";

const COMMON: Record<string, Builtin> = {
  ":": succeed,
  "FileCheck": fileCheck,
  "cat": cat,
  "cd": cd,
  "count": count,
  "diff": diff,
  "echo": echo,
  "env": env,
  "export": exportVariables,
  "false": fail,
  "mkdir": mkdir,
  "not": not,
  "popd": popd,
  "pushd": pushd,
  "rm": rm,
  "split-file": splitFile,
  "true": succeed,
  "ulimit": ulimit,
  "umask": umask,
};

const BUILTINS = {
  lit: new Map(Object.entries<Builtin>({
    ...COMMON,
    "!": negate,
    "@echo": echo,
  })),
  posix: new Map(Object.entries<Builtin>({
    ...COMMON,
    break: breakLoop,
    continue: continueLoop,
    exit: exit,
    pwd: pwd,
    set: set,
    unset: unset,
  })),
};

export function findBuiltin(name: string, dialect: "lit" | "posix"): Builtin | undefined {
  return BUILTINS[dialect].get(name);
}
