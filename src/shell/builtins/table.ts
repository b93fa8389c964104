import { lazily } from "../../text/lazy.ts";
import type { Builtin } from "../invoke.ts";
import { echo } from "./echo.ts";

type Place = Builtin | [module: string, name: string];

/** A builtin is loaded when a test first uses it, unless that would cost more than the builtin does. */
const COMMON: Record<string, Place> = {
  ":": ["./control.ts", "succeed"],
  "FileCheck": ["./filecheck.ts", "fileCheck"],
  "cat": ["./cat.ts", "cat"],
  "cd": ["./shell_state.ts", "cd"],
  "count": ["./count.ts", "count"],
  "diff": ["./diff.ts", "diff"],
  "echo": echo,
  "env": ["./wrappers.ts", "env"],
  "export": ["./shell_state.ts", "exportVariables"],
  "false": ["./control.ts", "fail"],
  "mkdir": ["./files.ts", "mkdir"],
  "not": ["./wrappers.ts", "not"],
  "popd": ["./shell_state.ts", "popd"],
  "pushd": ["./shell_state.ts", "pushd"],
  "rm": ["./files.ts", "rm"],
  "split-file": ["./split_file.ts", "splitFile"],
  "true": ["./control.ts", "succeed"],
  "ulimit": ["./shell_state.ts", "ulimit"],
  "umask": ["./shell_state.ts", "umask"],
};

const BUILTINS = {
  lit: new Map(Object.entries<Place>({
    ...COMMON,
    "!": ["./wrappers.ts", "negate"],
    "@echo": COMMON.echo,
  })),
  posix: new Map(Object.entries<Place>({
    ...COMMON,
    break: ["./control.ts", "breakLoop"],
    continue: ["./control.ts", "continueLoop"],
    exit: ["./control.ts", "exit"],
    set: ["./shell_state.ts", "set"],
    unset: ["./shell_state.ts", "unset"],
  })),
};

const loaded = new Map<Place, Promise<Builtin>>();

export function findBuiltin(name: string, dialect: "lit" | "posix"): Builtin | Promise<Builtin> | undefined {
  const place = BUILTINS[dialect].get(name);
  if (!Array.isArray(place)) return place;
  if (!loaded.has(place)) {
    loaded.set(place, lazily<Record<string, Builtin>>(import.meta, place[0]).then((module) => module[place[1]]));
  }
  return loaded.get(place);
}
