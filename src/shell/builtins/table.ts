import type { Builtin } from "../invoke.ts";

type Load = () => Promise<Builtin>;

const state = () => import("./shell_state.ts");
const control = () => import("./control.ts");
const wrappers = () => import("./wrappers.ts");
const files = () => import("./files.ts");

/** Each builtin is loaded when a test first uses it. */
const COMMON: Record<string, Load> = {
  ":": async () => (await control()).succeed,
  "FileCheck": async () => (await import("./filecheck.ts")).fileCheck,
  "cat": async () => (await import("./cat.ts")).cat,
  "cd": async () => (await state()).cd,
  "count": async () => (await import("./count.ts")).count,
  "diff": async () => (await import("./diff.ts")).diff,
  "echo": async () => (await import("./echo.ts")).echo,
  "env": async () => (await wrappers()).env,
  "export": async () => (await state()).exportVariables,
  "false": async () => (await control()).fail,
  "mkdir": async () => (await files()).mkdir,
  "not": async () => (await wrappers()).not,
  "popd": async () => (await state()).popd,
  "pushd": async () => (await state()).pushd,
  "rm": async () => (await files()).rm,
  "split-file": async () => (await import("./split_file.ts")).splitFile,
  "true": async () => (await control()).succeed,
  "ulimit": async () => (await state()).ulimit,
  "umask": async () => (await state()).umask,
};

const BUILTINS = {
  lit: new Map(Object.entries<Load>({
    ...COMMON,
    "!": async () => (await wrappers()).negate,
    "@echo": COMMON.echo,
  })),
  posix: new Map(Object.entries<Load>({
    ...COMMON,
    break: async () => (await control()).breakLoop,
    continue: async () => (await control()).continueLoop,
    exit: async () => (await control()).exit,
    set: async () => (await state()).set,
    unset: async () => (await state()).unset,
  })),
};

const loaded = new Map<Load, Promise<Builtin>>();

export function findBuiltin(name: string, dialect: "lit" | "posix"): Promise<Builtin> | undefined {
  const load = BUILTINS[dialect].get(name);
  if (load && !loaded.has(load)) loaded.set(load, load());
  return load && loaded.get(load);
}
