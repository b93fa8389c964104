// The builtins that change the shell itself.

import type { Exit } from "../../model/process.ts";
import { withVariables } from "../../process/environment.ts";
import { pathFrom, statOf } from "../../process/which.ts";
import { IS_WINDOWS, isAbsolute, resolve } from "../../text/paths.ts";
import { type Builtin, runProgram, type ShellCall } from "../invoke.ts";
import { Fatal, variable } from "../state.ts";

/** A misused builtin fails the test in lit, and only the command in a POSIX shell. */
function refuse({ host }: ShellCall, name: string, reason: string): never {
  throw host.dialect === "lit" ? new Fatal(`${name}: ${reason}`) : new Error(reason);
}

/** For a form that bash has. */
function lack(call: ShellCall, name: string, reason: string): never {
  if (call.host.dialect === "lit") refuse(call, name, reason);
  throw new Fatal(`this shell lacks "${name} ${call.args.join(" ")}"; a config can set shell: "bash"`, "UNRESOLVED");
}

function changeFolder(call: ShellCall, name: string, args: readonly string[]): void {
  const { state, host: { dialect } } = call;
  const isPhysical = dialect === "posix" && args[0] === "-P";
  while (dialect === "posix" && /^-[-LP]$/.test(args[0])) args = args.slice(1);
  if (dialect === "posix" && (args.length === 0 || args[0] === "-")) {
    args = [variable(state, args.length ? "OLDPWD" : "HOME") ?? state.cwd];
  }
  if (args.length !== 1) refuse(call, name, "expected one folder");
  const [folder] = args;

  if (dialect === "lit") {
    // lit follows the links in a relative path, and notices a missing folder only when a program is to run there.
    const path = pathFrom(state.cwd, folder);
    state.cwd = isAbsolute(folder) || !statOf(path) ? path : Deno.realPathSync(path);
    return;
  }
  let path = isPhysical ? pathFrom(state.cwd, folder) : resolve(state.cwd, folder);
  if (!statOf(path)?.isDirectory) throw new Error(`${folder}: no such folder`);
  if (isPhysical) path = Deno.realPathSync(path);
  state.env = { ...state.env, OLDPWD: state.cwd, PWD: path };
  state.cwd = path;
}

export const cd: Builtin = {
  help: "cd FOLDER",
  run(call) {
    changeFolder(call, "cd", call.args);
    return 0;
  },
};

export const pwd: Builtin = {
  help: "pwd [-L|-P]",
  async run({ args, cwd, stdout }) {
    await stdout.write(`${args.at(-1) === "-P" ? Deno.realPathSync(cwd) : cwd}\n`);
    return 0;
  },
};

/** As in bash, the POSIX dialect's `pushd` and `popd` print the stack of folders. */
async function printFolders({ host, state, stdout }: ShellCall): Promise<number> {
  if (host.dialect === "lit") return 0;
  const home = variable(state, "HOME");
  const shorten = (path: string) => home && `${path}/`.startsWith(`${home}/`) ? `~${path.slice(home.length)}` : path;
  await stdout.write(`${[state.cwd, ...state.folders.toReversed()].map(shorten).join(" ")}\n`);
  return 0;
}

export const pushd: Builtin = {
  help: "pushd FOLDER",
  run(call) {
    changeFolder(call, "pushd", call.args);
    call.state.folders = [...call.state.folders, call.cwd];
    return printFolders(call);
  },
};

export const popd: Builtin = {
  help: "popd",
  run(call) {
    const { folders } = call.state;
    if (call.args.length || !folders.length) refuse(call, "popd", "expected no arguments, and an earlier pushd");
    changeFolder(call, "popd", folders.slice(-1));
    call.state.folders = folders.slice(0, -1);
    return printFolders(call);
  },
};

export const exportVariables: Builtin = {
  help: "export NAME[=VALUE]...",
  run(call) {
    const { args, state } = call;
    if (args.length === 0 || args[0].startsWith("-")) lack(call, "export", "expected NAME=VALUE");
    for (const argument of args) {
      const [name, ...pieces] = argument.split("=");
      const value = pieces.length ? pieces.join("=") : variable(state, name);
      if (value !== undefined) state.env = withVariables(state.env, { [name]: value });
      else state.toExport = [...state.toExport, name];
    }
    return 0;
  },
};

export const unset: Builtin = {
  help: "unset NAME...",
  run({ args, state }) {
    const removed = Object.fromEntries(args.map((name) => [name, null]));
    state.env = withVariables(state.env, removed);
    state.variables = withVariables(state.variables, removed);
    state.toExport = state.toExport.filter((name) => !args.includes(name));
    return 0;
  },
};

export const set: Builtin = {
  help: "set [-ex] [+ex] [-o pipefail] [+o pipefail]",
  run(call) {
    const { args, state } = call;
    for (let i = 0; i < args.length; i++) {
      const [, sign, letters, named] = /^([-+])([exv]*)(o?)$/.exec(args[i]) ?? [];
      const name = named ? args[++i] : undefined;
      if (!sign || named && name !== "pipefail" && name !== "errexit") {
        lack(call, "set", "unknown option");
      }
      if (letters.includes("e") || name === "errexit") state.errexit = sign === "-";
      if (name === "pipefail") state.pipefail = sign === "-";
    }
    return 0;
  },
};

function refuseOnWindows(name: string): void {
  if (IS_WINDOWS) throw new Fatal(`${name}: Windows has no such setting`);
}

export const umask: Builtin = {
  help: "umask OCTAL",
  run(call) {
    refuseOnWindows("umask");
    if (call.args.length === 0 && call.host.dialect === "posix") return runProgram(["/bin/sh", "-c", "umask"], call);
    if (!/^[0-7]{1,4}$/.test(call.args.join(" "))) lack(call, "umask", "expected one octal number");
    call.state.umask = parseInt(call.args[0], 8) & 0o777;
    return 0;
  },
};

export const ulimit: Builtin = {
  help: "ulimit -f|-n|-s|-v NUMBER|unlimited",
  run(call) {
    refuseOnWindows("ulimit");
    return call.host.dialect === "lit" ? limitAsLit(call) : limitAsBash(call);
  },
};

/** A later limit replaces an earlier one, even a lower one, and a file's size is in bytes. */
function limitAsLit(call: ShellCall): number {
  const { state, args } = call;
  const [, option, amount] = /^(-[fnsv]) (\d+|unlimited)$/.exec(args.join(" ")) ??
    refuse(call, "ulimit", `expected "${ulimit.help}"`);
  if (option === "-f") state.maxFileBytes = amount === "unlimited" ? undefined : Number(amount);
  else state.limits = [...state.limits.filter((limit) => !limit.startsWith(option)), `${option} ${amount}`];
  return 0;
}

/** A limit that the system refuses fails `ulimit` itself, and no later command. */
async function limitAsBash(call: ShellCall): Promise<number | Exit> {
  const text = call.args.join(" ");
  if (/^-[a-zA-Z]+$/.test(text)) return runProgram(["/bin/sh", "-c", `ulimit ${text}`], call);
  const [, option, amount] = /^((?:-[HS] )?-[a-zA-Z]+) (\d+|unlimited)$/.exec(text) ??
    lack(call, "ulimit", `expected "${ulimit.help}"`);
  // The limit is set through sh, which counts a file's size in blocks of 512 bytes. bash counts KiB.
  const inBlocks = option.endsWith("f") && amount !== "unlimited";
  const limits = [...call.state.limits, `${option} ${inBlocks ? Number(amount) * 2 : amount}`];
  const trial = await runProgram(["/bin/sh", "-c", ":"], { ...call, state: { ...call.state, limits } });
  if (trial.code !== 0) return 1;
  call.state.limits = limits;
  return 0;
}
