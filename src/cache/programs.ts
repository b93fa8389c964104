// The files behind a command's name: the program, its shared libraries, and a script's interpreter.

import { execAlone } from "../process/exec.ts";
import { statOf, which } from "../process/which.ts";
import { decode } from "../text/encoding.ts";
import { attempt } from "../text/errors.ts";
import { DELIMITER } from "../text/paths.ts";
import { memoized } from "./fingerprints.ts";

/** The variables that decide which files a name stands for. */
export interface SearchPaths {
  readonly PATH?: string;
  readonly LD_LIBRARY_PATH?: string;
  readonly LD_PRELOAD?: string;
}

/** The most of a script that is searched for the names of other programs. */
const MAX_SCRIPT = 1 << 20;

/** Answers for one run, during which programs are taken not to change. */
export class Programs {
  #namesIn = memoized((folder: string) => new Set(attempt(() => Array.from(Deno.readDirSync(folder), (e) => e.name))));
  #libraries = new Map<string, Promise<string[] | undefined>>();

  /** The file for a bare name. It is quick to say no, as it is asked about every word of a test. */
  find(name: string, { PATH = "" }: SearchPaths): string | undefined {
    return PATH.split(DELIMITER).some((folder) => this.#namesIn(folder).has(name)) ? which(name, "/", PATH) : undefined;
  }

  /** The program and all that is loaded with it, or nothing if that cannot be told. */
  async filesOf(program: string, paths: SearchPaths, depth: number = 0): Promise<string[] | undefined> {
    const start = head(program, 256);
    if (start === undefined) return [program];
    if (start.startsWith("#!")) {
      const [interpreter, ...rest] = start.slice(2).split("\n")[0].trim().split(/\s+/);
      const files = [program];
      for (const next of [interpreter, ...rest.flatMap((word) => this.find(word, paths) ?? [])]) {
        const more = depth < 4 && await this.filesOf(next, paths, depth + 1);
        if (!more) return;
        files.push(...more);
      }
      return files;
    }
    const key = JSON.stringify([Deno.realPathSync(program), statOf(program)?.mtime, paths]);
    if (!this.#libraries.has(key)) this.#libraries.set(key, librariesOf(Deno.realPathSync(program), paths));
    const libraries = await this.#libraries.get(key);
    return libraries && [program, ...libraries];
  }
}

/** The text of a file that is no binary. */
export function scriptText(path: string): string | undefined {
  return head(path, 256)?.includes("\0") ? undefined : head(path, MAX_SCRIPT);
}

function head(path: string, size: number): string | undefined {
  const info = statOf(path);
  if (!info?.isFile) return;
  return attempt(() => {
    using file = Deno.openSync(path);
    const buffer = new Uint8Array(Math.min(size, info.size));
    return decode(buffer.subarray(0, file.readSync(buffer) ?? 0));
  });
}

/** Only the loader knows where it will find each library, so ldd is asked anew in every run. */
async function librariesOf(program: string, paths: SearchPaths): Promise<string[] | undefined> {
  const place = { cwd: "/", env: { ...paths, PATH: `${paths.PATH}${DELIMITER}/usr/bin`, LC_ALL: "C" } };
  const listing = await execAlone(place, ["ldd", program]).catch(() => undefined);
  if (!listing || listing.code !== 0 && !/not a (valid )?dynamic/i.test(listing.stdout + listing.stderr)) return;
  return [...listing.stdout.matchAll(/^\s*(?:\S+ => )?(\/.*) \(0x[\da-f]+\)$/gm)].map((match) => match[1]);
}
