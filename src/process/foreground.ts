import type { Environment, Exit } from "../model/process.ts";
import { attempt } from "../text/errors.ts";
import { killedBy } from "./signals.ts";

/** Starts a program with dlit's own standard streams, in dlit's own process group, and with `env` over dlit's. */
export function startInForeground(
  [name, ...args]: readonly string[],
  env: Environment,
): { exited: Promise<Exit>; signal(signal: Deno.Signal): void } {
  const child = new Deno.Command(name, { args, env }).spawn();
  return {
    exited: child.status.then(({ code, signal }) => signal ? killedBy(signal) : { code }),
    signal: (signal) => void attempt(() => child.kill(signal)),
  };
}
