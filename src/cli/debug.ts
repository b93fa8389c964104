// `dlit debug`.

import { commandText, MAX_INPUT, type Stop } from "../debug/call.ts";
import { debugTest } from "../debug/debug.ts";
import { debuggerScript, findDebugger, shellScript } from "../debug/debuggers.ts";
import { splitWords } from "../filecheck/flags.ts";
import { startInForeground } from "../process/foreground.ts";
import { killedBy } from "../process/signals.ts";
import { killAllProcesses } from "../process/tree.ts";
import { statOf } from "../process/which.ts";
import { quote } from "../script/literal.ts";
import { encode } from "../text/encoding.ts";
import { UsageError } from "../text/errors.ts";
import { flag, type FlagGroups } from "../text/help.ts";
import { join } from "../text/paths.ts";
import { printNote } from "./display.ts";
import { Flags, helpText } from "./flags.ts";
import { withOneTest } from "./one_test.ts";
import { print, printError } from "./output.ts";
import { CONFIG_FLAGS, HELP_FLAG } from "./run_flags.ts";

const USAGE = `usage: dlit debug [FLAG]... TEST

Runs the test up to the command that fails, and starts that program under a debugger, with its arguments, environment, \
folder and standard input.
Exit status: that of the debugger or the shell, or 2 if there is nothing to debug.`;

export const FLAGS: FlagGroups = {
  Flags: [
    HELP_FLAG,
    flag("--debugger", "gdb, lldb, rr or any other, with its options; by default gdb or lldb", {
      value: "COMMAND",
      variable: "DLIT_DEBUGGER",
    }),
    flag("--shell", "Open a shell at that point, and no debugger"),
    flag("--line", "Stop at the RUN line on line N of the file, even if it passes", { value: "N" }),
    flag("--program", "Stop at this program, where a line or a test starts several", { value: "NAME" }),
    flag("--timeout", "Take the test to hang after this long, and debug the program that it waits for", {
      value: "SECONDS",
    }),
    flag("--clean", "Remove the test's old %t files first"),
    ...CONFIG_FLAGS,
  ],
};

/** `dlit debug [FLAG]... TEST` */
export async function main(args: string[]): Promise<number> {
  const flags = new Flags(args, FLAGS);
  if (flags.has("help")) {
    print(helpText(USAGE, FLAGS));
    return 0;
  }
  if (Deno.build.os === "windows") throw new UsageError("dlit debug needs /bin/sh, which Windows lacks");
  const user = Deno.env.toObject();
  const command = flags.has("shell") ? undefined : findDebugger(splitWords(flags.text("debugger") ?? ""), user);
  const line = flags.number("line", 1);
  const terminal = new SharedTerminal();

  await withOneTest("debug", flags, terminal.signal, (test, context) =>
    debugTest(test, context, {
      line,
      program: flags.text("program"),
      isForShell: !command,
      note: (message) => printNote(flags, "note", message),
      async visit(stop, isLineStart) {
        announce(stop, isLineStart, flags);
        const folder = context.workspace.dir;
        const script = command ? debuggerScript(command, stop, folder, user) : shellScript(stop, folder, user);
        Deno.writeFileSync(join(folder, "start.sh"), encode(`${script}\n`));
        await terminal.lendTo(["/bin/sh", join(folder, "start.sh")]);
      },
    }));
  return terminal.status;
}

function announce(stop: Stop, isLineStart: boolean, flags: Flags): void {
  if (stop.input && statOf(stop.input)!.size >= MAX_INPUT) {
    printNote(flags, "warning", `the program gets only the first ${MAX_INPUT >> 20} MiB of its input`);
  }
  if (flags.has("shell")) printNote(flags, "note", 'this shell has the test\'s folder and environment; "exit" ends it');
  printError(`$ cd ${quote(stop.cwd)}\n${isLineStart ? "" : `$ ${commandText(stop)}\n`}`);
}

/** Ctrl-C ends the test while that runs. While the debugger or the shell has the terminal, the key is theirs. */
class SharedTerminal {
  #stop = new AbortController();
  #guest?: ReturnType<typeof startInForeground>;
  readonly signal: AbortSignal = this.#stop.signal;
  /** The exit status for dlit. */
  status = 0;

  constructor() {
    for (const signal of ["SIGINT", "SIGQUIT", "SIGTERM", "SIGHUP"] as const) {
      Deno.addSignalListener(signal, () => this.#receive(signal));
    }
    addEventListener("unload", killAllProcesses);
  }

  async lendTo(argv: readonly string[]): Promise<void> {
    this.#guest = startInForeground(argv, {});
    this.status = (await this.#guest.exited).code;
    this.#guest = undefined;
  }

  #receive(signal: Deno.Signal): void {
    if (!this.#guest) {
      this.status = killedBy(signal).code;
      this.#stop.abort();
    } else if (signal === "SIGTERM" || signal === "SIGHUP") this.#guest.signal(signal);
  }
}
