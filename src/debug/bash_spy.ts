// dlit does not see the programs that bash starts. So, in a rehearsal, each word of a line that may name a program becomes
// a function of bash's, which notes the call in a folder and then makes it.

import type { Environment } from "../model/process.ts";
import type { Step } from "../model/script.ts";
import { killedBy } from "../process/signals.ts";
import { statOf, which } from "../process/which.ts";
import { protect, quote, toShellText } from "../script/literal.ts";
import { decode } from "../text/encoding.ts";
import { attempt } from "../text/errors.ts";
import { basename, join } from "../text/paths.ts";
import { type Call, type Mark, MAX_INPUT, type Stop } from "./call.ts";

/**
 * `dlit_watch STEP WORD...` starts a line. Each call gets a folder that holds its words and its variables, a line in
 * `begun`, and one in `ended` with its exit status. The call at `dlit_stop` saves its input and ends the script instead.
 */
const FUNCTIONS = String.raw`
dlit_watch() {
  dlit_step=$1; shift; echo >> "$dlit_notes/steps"
  local word
  for word; do
    case $(type -t "$word" || :) in file) ;; "") [[ $word == */* ]] || continue ;; *) continue ;; esac
    eval "function $word { dlit_spy $word \"\$@\"; }"
  done
}
dlit_spy() {
  local dlit_call dlit_ordinal dlit_status=0
  dlit_call=$(command -p mktemp -d "$dlit_notes/XXXXXX")
  echo "$dlit_step $1" >> "$dlit_notes/marks"
  dlit_ordinal=$(command -p grep -cxF -e "$dlit_step $1" "$dlit_notes/marks")
  local dlit_limits="umask $(umask) && ulimit -Sn $(ulimit -Sn) && ulimit -Ss $(ulimit -Ss) && ulimit -Sv $(ulimit -Sv)"
  printf '%s\0' "$dlit_step" "$dlit_ordinal" "$PWD" "$dlit_limits" "$@" > "$dlit_call/words"
  command -p env -0 > "$dlit_call/variables"
  if [[ "$dlit_step $dlit_ordinal $1" == "$dlit_stop" ]]; then
    command -p head -c ${MAX_INPUT} > "$dlit_call/input"
    command -p mv "$dlit_call" "$dlit_notes/stop"
    kill -KILL $$ $BASHPID
  fi
  echo "$dlit_call" >> "$dlit_notes/begun"
  command "$@" || dlit_status=$?
  echo "$dlit_status $dlit_call" >> "$dlit_notes/ended"
  return $dlit_status
}
`;

/** A word that bash accepts as the name of a function. */
const PLAIN_WORD = /^[\w./][\w./+@-]*$/;

/** Watches one script that bash runs. `firstStep` is the number of its first line in a {@link Mark}. */
export class BashSpy {
  constructor(private readonly folder: string, private readonly firstStep: number) {}

  /** The lines with the spying added. The script is to end just before the call at `stop`. */
  planted(lines: readonly Step[], stop?: Mark): Step[] {
    const place = stop ? `${stop.step} ${stop.ordinal} ${stop.word}` : "";
    const file = join(this.folder, "functions.sh");
    Deno.writeTextFileSync(file, `dlit_notes=${quote(this.folder)}\ndlit_stop=${quote(place)}\n${FUNCTIONS}`);
    return lines.map((step, index) => {
      const words = new Set(toShellText(step.value).split(/[\s|&;()<>`'"]+/).filter((word) => PLAIN_WORD.test(word)));
      const load = index === 0 ? `source ${protect(file)}; ` : "";
      return { ...step, value: `${load}dlit_watch ${this.firstStep + index} ${[...words].join(" ")}; ${step.value}` };
    });
  }

  stepsBegun(): number {
    return this.#linesOf("steps").length;
  }

  /** The calls in the order in which they ended. Those that were still running when bash was ended come last. */
  calls(): Call[] {
    const ended = new Map(this.#linesOf("ended").map((line) => [line.slice(line.indexOf(" ") + 1), parseInt(line)]));
    return [...new Set([...ended.keys(), ...this.#linesOf("begun")])].flatMap((folder) => {
      const code = ended.get(folder) ?? killedBy("SIGTERM").code;
      const call = callIn(folder);
      // bash gives no other sign of a signal.
      return call ? { ...call, exit: code > 128 && code < 160 ? killedBy(code - 128) : { code } } : [];
    });
  }

  /** The call before which the script ended, if it got there. */
  stop(): Stop | undefined {
    const folder = join(this.folder, "stop");
    const call = statOf(folder) && callIn(folder);
    const input = join(folder, "input");
    return call && { ...call, input: statOf(input)?.size ? input : undefined };
  }

  #linesOf(name: string): string[] {
    return (attempt(() => decode(Deno.readFileSync(join(this.folder, name)))) ?? "").split("\n").slice(0, -1);
  }
}

/** The call that is noted in a folder, unless its program does not exist. */
function callIn(folder: string): Call | undefined {
  const fieldsOf = (name: string) => decode(Deno.readFileSync(join(folder, name))).split("\0").slice(0, -1);
  const [step, ordinal, cwd, limits, ...words] = fieldsOf("words");
  const { argv: [name = "", ...args], env } = unwrapped(words, withAssignments({}, fieldsOf("variables")));
  const program = which(name, cwd, env.PATH);
  const mark = { step: Number(step), ordinal: Number(ordinal), word: words[0] };
  const limiter = ["/bin/sh", "-c", `${limits} && exec "$@"`, "sh"];
  return program ? { mark, program, args, cwd, env, limiter } : undefined;
}

/** The command behind any `not` and `env`, which under bash are programs that start it themselves. */
function unwrapped(argv: readonly string[], env: Environment): { argv: readonly string[]; env: Environment } {
  const [first = "", second = "", third] = argv;
  if (basename(first) === "not") return unwrapped(argv.slice(second === "--crash" ? 2 : 1), env);
  if (basename(first) !== "env") return { argv, env };
  if (second === "-i") return unwrapped(argv.toSpliced(1, 1), { PATH: env.PATH });
  if (second === "-u") {
    const { [third]: _, ...others } = env;
    return unwrapped(argv.toSpliced(1, 2), others);
  }
  if (/^[^-].*=/s.test(second)) return unwrapped(argv.toSpliced(1, 1), withAssignments(env, [second]));
  return second.startsWith("-") ? { argv, env } : unwrapped(argv.slice(1), env);
}

function withAssignments(env: Environment, assignments: readonly string[]): Environment {
  const pairs = assignments.map((text) => [text.slice(0, text.indexOf("=")), text.slice(text.indexOf("=") + 1)]);
  return { ...env, ...Object.fromEntries(pairs) };
}
