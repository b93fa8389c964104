// Runs a command on a pseudo-terminal of tmux's, and reads its screen as a person would see it.

import { join } from "@std/path";
import { which } from "../src/process/which.ts";
import { quote } from "../src/script/literal.ts";
import { until } from "./harness.ts";

export const TMUX = which("tmux", ".", Deno.env.get("PATH"));

/**
 * Starts `argv` in `cwd`, on a server of its own. Declare it with `using`. When the command ends, the line `[exit N]`
 * follows its output.
 */
export function terminal(argv, cwd, { columns = 100, rows = 30, env = {} } = {}) {
  const folder = Deno.makeTempDirSync();
  const tmux = (...args) => {
    const { stdout, stderr, success } = new Deno.Command(TMUX, {
      args: ["-u", "-f", "/dev/null", "-S", join(folder, "socket"), ...args],
      env: { TMUX: "", SHELL: "/bin/sh" },
    }).outputSync();
    if (!success) throw new Error(`tmux ${args[0]}: ${new TextDecoder().decode(stderr)}`);
    return new TextDecoder().decode(stdout);
  };
  const variables = Object.entries(env).map(([name, value]) => `${name}=${value}`);
  const command = ["env", "-u", "NO_COLOR", "-u", "GITHUB_ACTIONS", ...variables, ...argv].map(quote).join(" ");
  tmux("new", "-d", "-x", `${columns}`, "-y", `${rows}`, "-c", cwd, `trap : INT; ${command}; echo "[exit $?]"; cat`);

  /** The screen and all that has scrolled off it, without colours or trailing blanks. */
  const screen = () => tmux("capture-pane", "-p", "-S", "-").trimEnd();
  return {
    screen,
    /** Sends text, or keys by tmux's names, such as `Enter`, `Tab` and `C-c`. */
    press: (...keys) => void tmux("send-keys", "--", ...keys),
    resize: (columns) => void tmux("resize-window", "-x", `${columns}`),
    /** Waits until the screen matches, and gives the screen. */
    shows: (pattern) =>
      until(() => {
        const text = screen();
        return pattern.test(text) && text;
      }).catch(() => {
        throw new Error(`the terminal never showed ${pattern}, but this:\n${screen()}`);
      }),
    [Symbol.dispose]() {
      tmux("kill-server");
      Deno.removeSync(folder, { recursive: true });
    },
  };
}
