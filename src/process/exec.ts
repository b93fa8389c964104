import type { Environment, ExecOptions, ExecResult } from "../model/process.ts";
import { systemReason } from "../text/errors.ts";
import { keyOf, withVariables } from "./environment.ts";
import { Capture, NO_INPUT, Pipe, sinkTo } from "./streams.ts";
import { ProcessTree } from "./tree.ts";
import { pathFrom, which } from "./which.ts";

const MAX_OUTPUT = 64 << 20;

/** No folder of the PATH holds the program. */
export class ProgramNotFound extends Error {
  constructor(name: string) {
    super(`${name}: command not found`);
  }
}

/** Where a program runs unless its options say otherwise. */
export interface Place {
  readonly cwd: string;
  readonly env: Environment;
}

/** Runs one program as part of `tree`, and collects its output, in `log` too. It rejects if the program cannot start. */
export async function exec(
  tree: Pick<ProcessTree, "run">,
  place: Place,
  argv: readonly string[],
  options: ExecOptions = {},
  log?: Capture,
): Promise<ExecResult> {
  const { timeout } = options;
  if (timeout !== undefined && !(timeout >= 0)) throw new Error(`"timeout" must be seconds, found ${timeout}`);
  const cwd = options.cwd ? pathFrom(place.cwd, options.cwd) : place.cwd;
  const env = withVariables(options.clearEnv ? {} : place.env, options.env);
  const program = which(argv[0] ?? "", cwd, env[keyOf(env, "PATH")]);
  if (!program) throw new ProgramNotFound(argv[0]);

  const [output, errors] = [new Capture(MAX_OUTPUT), new Capture(MAX_OUTPUT)];
  const stdin = options.stdin === undefined ? undefined : Pipe.of(options.stdin);
  const into = (capture: Capture) =>
    sinkTo((bytes) => {
      capture.add(bytes);
      log?.add(bytes);
    });
  const stdout = options.onStdout ? sinkTo(options.onStdout) : into(output);
  const stderr = options.mergeOutput ? stdout : into(errors);
  try {
    const exit = await tree.run({ program, argv, cwd, env, stdin: stdin ?? NO_INPUT, stdout, stderr, timeout });
    return { ...exit, stdout: output.text(), stderr: errors.text() };
  } catch (error) {
    throw new Error(`cannot run ${argv[0]}: ${systemReason(error)}`, { cause: error });
  } finally {
    stdin?.close();
  }
}

/** Runs one program outside any test, and ends whatever it leaves running. */
export async function execAlone(place: Place, argv: readonly string[], options?: ExecOptions): Promise<ExecResult> {
  const tree = new ProcessTree();
  try {
    return await exec(tree, place, argv, options);
  } finally {
    await tree.end();
  }
}
