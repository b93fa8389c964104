import type { Environment } from "../config/environment.ts";
import type { Exit } from "../config/plugin.ts";
import { killedBy } from "./signals.ts";

/** Runs a program with dlit's own standard streams and in dlit's own process group. */
export async function runInForeground([name, ...args]: readonly string[], env: Environment): Promise<Exit> {
  const { code, signal } = await new Deno.Command(name, { args, env }).spawn().status;
  return signal ? killedBy(signal) : { code };
}
