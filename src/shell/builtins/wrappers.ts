// The builtins that run another command.

import { keyOf } from "../../process/environment.ts";
import { type Builtin, CannotRun, invoke, UnknownOption } from "../invoke.ts";
import { Fatal } from "../state.ts";
import { notProgram, reportCrash } from "./not_program.ts";

export const env: Builtin = {
  help: "env [-i] [-u NAME]... [NAME=VALUE]... [COMMAND...]",
  async run(call) {
    const args = [...call.args];
    let variables = { ...call.env };
    for (; args.length; args.shift()) {
      const equals = args[0].indexOf("=");
      if (args[0] === "-i") variables = {};
      else if (args[0] === "-u" && (args.length > 1 || call.host.dialect === "lit")) {
        delete variables[keyOf(variables, args.splice(1, 1)[0] ?? "")];
      } else if (args[0].startsWith("-") && (equals < 0 || call.host.dialect === "posix")) {
        throw new UnknownOption(args[0], true);
      } else if (equals < 0) return invoke(args, { ...call, env: variables });
      else variables[keyOf(variables, args[0].slice(0, equals))] = args[0].slice(equals + 1);
    }
    await call.stdout.write(Object.keys(variables).sort().map((name) => `${name}=${variables[name]}\n`).join(""));
    return 0;
  },
};

export const negate: Builtin = {
  help: "! COMMAND...",
  async run(call) {
    if (call.args.length === 0) throw new Fatal("!: expected a command");
    return (await invoke(call.args, call)).code ? 0 : 1;
  },
};

export const not: Builtin = {
  help: "not [--crash] COMMAND...",
  async run(call) {
    const start = call.args.findIndex((word) => word !== "not");
    if (start < 0 && call.host.dialect === "lit") throw new Fatal("not: expected a command");
    if (call.host.dialect === "posix" || call.args[start] === "--crash") {
      return notProgram(call.args, call.env, call.stderr, (argv, env, wantsCrash) => {
        const state = wantsCrash ? { ...call.state, limits: [...call.state.limits, "-c 0"] } : call.state;
        return invoke(argv, { ...call, env, state }).catch((error) => {
          throw error instanceof CannotRun ? new Error(error.message) : error;
        });
      });
    }

    // lit counts a chain of `not`s, and only a lone one minds a crash. Under a limit, lit sees none.
    const isLimited = call.state.limits.length > 0 || call.state.maxFileBytes !== undefined;
    const exit = await invoke(call.args.slice(start), call);
    if (start === 0 && exit.signal && !isLimited) return reportCrash(call.stderr, exit);
    return (exit.code !== 0) === (start % 2 === 0) ? 0 : 1;
  },
};
