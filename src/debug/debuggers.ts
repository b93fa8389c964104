// How a call is handed to a debugger or to a shell. Each way is a script for /bin/sh, which takes over the terminal.
//
// gdb and lldb run with the user's own environment, and so find their init files, and are told that of the program. Any
// other command runs in the program's place, with the program and its arguments after it. The test's limits are set
// on the debugger, from which the program inherits them.

import type { Environment } from "../model/process.ts";
import { which } from "../process/which.ts";
import { quote } from "../script/literal.ts";
import { decode, encode } from "../text/encoding.ts";
import { attempt, UsageError } from "../text/errors.ts";
import { basename, join } from "../text/paths.ts";
import { exportLines, type Stop } from "./call.ts";

/** Such as `gdb`, `gdb-multiarch`, `rust-gdb` and `arm-none-eabi-gdb`. */
const GDB = /(^|-)gdb(-|$)/;
const LLDB = /(^|-)lldb(-[\d.]+)?$/;

/** What an interactive program needs of the user's environment, where the test's has no value for it. */
const PERSONAL = ["TERM", "COLORTERM", "HOME", "USER", "LOGNAME", "DISPLAY", "WAYLAND_DISPLAY", "XAUTHORITY"];

/**
 * The words of the debugger's command, of which the first is the path of its program. Without `words` it is the first
 * that is installed of gdb and lldb. It throws a {@link UsageError} if it cannot be found.
 */
export function findDebugger(words: readonly string[], env: Environment): string[] {
  const names = words.length > 0 ? [words[0]] : Deno.build.os === "darwin" ? ["lldb", "gdb"] : ["gdb", "lldb"];
  const path = names.map((name) => which(name, Deno.cwd(), env.PATH)).find(Boolean);
  if (path) return [path, ...words.slice(1)];
  throw new UsageError(
    words.length > 0
      ? `the debugger ${words[0]} is not on the PATH`
      : "neither gdb nor lldb is on the PATH; name a debugger with --debugger, or use --shell",
  );
}

/** Writes what it takes to start a debugger into `folder`, and returns the script that does so. */
export function debuggerScript(command: readonly string[], stop: Stop, folder: string, user: Environment): string {
  const name = basename(command[0]);
  if (GDB.test(name)) return withGdb(command, stop, folder);
  if (LLDB.test(name)) return withLldb(command, stop);
  const enter = entrance({ ...stop, env: withPersonal(stop.env, user) }, folder, stop.input ?? "/dev/null");
  const run = (words: readonly string[]) =>
    `env -i ${text(["/bin/sh", enter, ...stop.limiter, ...words, stop.program, ...stop.args])}`;
  if (name !== "rr" || command.length > 1) return `exec ${run(command)}`;
  // The recording ends as the program does, so its exit status says nothing of rr.
  const trace = join(folder, "recording");
  const replay = text([command[0], "replay", trace]);
  return `${run([command[0], "record", "-o", trace])}\ntest -f ${quote(join(trace, "version"))} && exec ${replay}`;
}

/** The same for an interactive shell in the call's folder and environment. */
export function shellScript(stop: Stop, folder: string, user: Environment): string {
  const shell = user.SHELL || "/bin/sh";
  const enter = entrance({ ...stop, env: { ...withPersonal(stop.env, user), SHELL: shell } }, folder);
  return `exec env -i ${text(["/bin/sh", enter, ...stop.limiter, shell])}`;
}

function withGdb([gdb, ...options]: readonly string[], stop: Stop, folder: string): string {
  // The wrapper applies to each `run`, so the program gets its input afresh even if the user gives other arguments.
  const commands = join(folder, "commands.gdb");
  const enter = entrance(stop, folder, stop.input ?? "/dev/null");
  Deno.writeFileSync(
    commands,
    encode(`unset environment\nset startup-with-shell on\nset exec-wrapper /bin/sh ${quote(enter)}\n`),
  );
  const words = [gdb, "-x", commands, ...options.filter((word) => word !== "--args"), "--args", ...binaryCall(stop)];
  // gdb starts the wrapper through $SHELL, and quotes the arguments as a POSIX shell needs them.
  return `SHELL=/bin/sh exec ${text([...stop.limiter, ...words])}`;
}

function withLldb([lldb, ...options]: readonly string[], { env, cwd, input, ...stop }: Stop): string {
  const settings = [
    "target.inherit-env false",
    `target.env-vars ${Object.entries(env).map(([name, value]) => lldbWord(`${name}=${value}`)).join(" ")}`,
    `target.input-path ${lldbWord(input ?? "/dev/null")}`,
  ].flatMap((setting) => ["-O", `settings set -- ${setting}`]);
  const words = [lldb, ...settings, ...options.filter((word) => word !== "--"), "--", ...binaryCall(stop)];
  return `cd ${quote(cwd)} && exec ${text([...stop.limiter, ...words])}`;
}

function lldbWord(word: string): string {
  return `"${word.replace(/["\\`]/g, "\\$&")}"`;
}

/** A script that takes on a call's folder and environment, and then becomes the command in its arguments. */
function entrance({ cwd, env }: Stop, folder: string, input?: string): string {
  const path = join(folder, "enter.sh");
  const last = `exec "$@"${input ? ` < ${quote(input)}` : ""}`;
  const lines = [`cd ${quote(cwd)} || exit`, "unset OLDPWD", ...exportLines(env), last];
  Deno.writeFileSync(path, encode(`${lines.join("\n")}\n`));
  return path;
}

/** The program and its arguments. A debugger cannot load a script, so that comes after the interpreter of its `#!` line. */
function binaryCall({ program, args }: Pick<Stop, "program" | "args">): string[] {
  const start = attempt(() => {
    using file = Deno.openSync(program);
    const bytes = new Uint8Array(256);
    return decode(bytes.subarray(0, file.readSync(bytes) ?? 0));
  });
  const [, interpreter, option] = /^#![ \t]*(\S+)[ \t]*(.*?)\s*\n/.exec(start ?? "") ?? [];
  return [interpreter, option].filter(Boolean).concat(program, args);
}

function withPersonal(env: Environment, user: Environment): Environment {
  const personal = PERSONAL.filter((name) => user[name] !== undefined).map((name) => [name, user[name]]);
  return { ...Object.fromEntries(personal), ...env };
}

function text(words: readonly string[]): string {
  return words.map(quote).join(" ");
}
