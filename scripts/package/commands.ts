import { fromFileUrl } from "@std/path";

/** The checkout. */
export const ROOT: string = fromFileUrl(new URL("../..", import.meta.url));

/** Runs a command, and gives its standard output. It throws if the command fails. */
export function succeed([program, ...args]: readonly string[], options: Deno.CommandOptions = {}): string {
  const { code, stdout, stderr } = new Deno.Command(program, { args, ...options }).outputSync();
  const [output, errors] = [stdout, stderr].map((bytes) => new TextDecoder().decode(bytes));
  if (code !== 0) throw new Error(`${[program, ...args].join(" ")} exited with status ${code}\n${output}${errors}`);
  return output;
}

/** A temporary folder. Declare it with `using`. */
export function scratchFolder(prefix: string): { readonly path: string } & Disposable {
  const path = Deno.realPathSync(Deno.makeTempDirSync({ prefix }));
  return { path, [Symbol.dispose]: () => Deno.removeSync(path, { recursive: true }) };
}
