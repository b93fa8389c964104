import type { Builtin } from "../invoke.ts";
import { Jump } from "../state.ts";

export const succeed: Builtin = { help: "true", run: () => 0 };

export const fail: Builtin = { help: "false", run: () => 1 };

export const exit: Builtin = {
  help: "exit [STATUS]",
  run({ args: [status], state }) {
    const code = status === undefined ? state.status : /^-?\d+$/.test(status) ? Number(status) & 0xff : 2;
    throw new Jump("exit", { code });
  },
};

function leaveLoop(kind: "break" | "continue"): Builtin {
  return {
    help: `${kind} [LOOPS]`,
    run({ args }) {
      throw new Jump(kind, { code: 0 }, Number(args[0] ?? 1));
    },
  };
}

export const breakLoop: Builtin = leaveLoop("break");
export const continueLoop: Builtin = leaveLoop("continue");
