import type { Environment, Exit } from "../model/process.ts";
import { keyOf } from "../process/environment.ts";

/** What one shell's commands can change. Every value is replaced, never changed, so a spread makes a subshell. */
export interface ShellState {
  cwd: string;
  env: Environment;
  /** The variables that are not exported. */
  variables: Environment;
  /** The names that `export` was given before they had a value. */
  toExport: readonly string[];
  /** The stack of `pushd`. */
  folders: readonly string[];
  umask?: number;
  /** The arguments of each `ulimit` so far. */
  limits: readonly string[];
  /** The `ulimit -f` of lit's dialect. */
  maxFileBytes?: number;
  pipefail: boolean;
  errexit: boolean;
  /** `$?` */
  status: number;
}

export function newState(cwd: string, env: Environment, pipefail: boolean): ShellState {
  return { cwd, env, variables: {}, toExport: [], folders: [], limits: [], pipefail, errexit: false, status: 0 };
}

export function variable(state: ShellState, name: string): string | undefined {
  const key = keyOf(state.env, name);
  if (Object.hasOwn(state.env, key)) return state.env[key];
  return Object.hasOwn(state.variables, name) ? state.variables[name] : undefined;
}

/** An exported variable stays exported. */
export function assign(state: ShellState, name: string, value: string): void {
  const key = keyOf(state.env, name);
  if (Object.hasOwn(state.env, key) || state.toExport.includes(name)) state.env = { ...state.env, [key]: value };
  else state.variables = { ...state.variables, [name]: value };
}

/** Unwinds the interpreter. */
export abstract class Unwind extends Error {}

/** Fails the test whatever `not` or `||` surrounds the command, as lit does for one that it cannot run. */
export class Fatal extends Unwind {
  constructor(message: string, readonly status: "FAIL" | "UNRESOLVED" = "FAIL") {
    super(message);
  }
}

/** `exit`, `break` or `continue`. */
export class Jump extends Unwind {
  constructor(readonly kind: "exit" | "break" | "continue", readonly exit: Exit, readonly loops: number = 1) {
    super(kind);
  }
}
