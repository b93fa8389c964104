// What the formats for prebuilt programs share.

import { type Shape, shapes, type Test, type TestContext, type TestResult } from "dlit";
import { basename, resolve } from "@std/path";
import { statOf } from "../shared/stat.ts";
import { modeOf } from "../test_modes/mode.ts";

/** Which programs are tests, and how to start them. */
export interface ProgramOptions {
  /** Picks the programs by file name, or by a function of the absolute path. Files that are not executable never match. */
  match: RegExp | ((path: string) => boolean);
  /** A command that runs the program, such as an emulator. */
  wrapper?: readonly string[];
  /** Arguments for the program. */
  args?: readonly string[];
  /**
   * Directives for tests that cannot hold their own, such as `"XFAIL: *"`. A key is a test's name, or whole steps of it,
   * with `*` for any text.
   */
  directives?: Readonly<Record<string, string>>;
}

export const PROGRAM_OPTIONS: Readonly<Record<keyof ProgramOptions, Shape>> = {
  match: shapes.shape("a RegExp or a function", (value) => value instanceof RegExp || typeof value === "function"),
  wrapper: shapes.listOf(shapes.text),
  args: shapes.listOf(shapes.text),
  directives: shapes.recordOf(shapes.text),
};

/** The programs that a set of options describes. */
export class Programs {
  #wrapper: readonly string[];
  readonly #directives: [RegExp, string][];

  constructor(private readonly options: ProgramOptions) {
    const { match, wrapper = [], directives = {} } = options;
    if (!match) throw new TypeError('the option "match" is needed, as in { match: /Tests$/ }');
    this.#wrapper = wrapper;
    this.#directives = Object.entries(directives).map(([name, text]) => [
      new RegExp(`(^|/)${name.split("*").map(RegExp.escape).join(".*")}(/|$)`),
      text,
    ]);
  }

  /** Makes the wrapper's relative paths start at the config's folder. */
  anchorAt(dir: string): undefined {
    this.#wrapper = this.#wrapper.map((word) =>
      looksLikePath(word) && statOf(resolve(dir, word)) ? resolve(dir, word) : word
    );
  }

  matches(path: string): boolean {
    const { match } = this.options;
    // A pattern such as /Tests$/ also takes the program on Windows, where its name ends in .exe.
    const names = [basename(path), ...Deno.build.os === "windows" ? [basename(path, ".exe")] : []];
    return (match instanceof RegExp ? names.some((name) => name.search(match) >= 0) : match(path)) &&
      isExecutable(path);
  }

  command({ path }: Test): string[] {
    return [...this.#wrapper, path, ...this.options.args ?? []];
  }

  /** The directives that the options give a test. */
  directivesOf({ name }: Test): string {
    return this.#directives.filter(([pattern]) => pattern.test(name)).map(([, text]) => text + "\n").join("");
  }

  /** Applies REQUIRES and its like, and returns a result if the test is not to run. */
  applyConditions(test: TestContext, ownText: string = ""): TestResult | undefined {
    if (modeOf(test.config) === "build-only") {
      return { status: "UNSUPPORTED", output: "The program is prebuilt, so build-only has nothing to do." };
    }
    return test.applyConditions(test.readScript({ text: this.directivesOf(test) + ownText }));
  }
}

/** Whether a word of a command may be a path, and not a flag or a program on the PATH. */
export function looksLikePath(word: string): boolean {
  return !word.startsWith("-") && /[/.]/.test(word);
}

function isExecutable(path: string): boolean {
  const info = statOf(path);
  if (!info?.isFile) return false;
  return Deno.build.os === "windows" ? /\.(?:exe|com|bat|cmd)$/i.test(path) : (info.mode! & 0o111) !== 0;
}

/** How a program ended, as the end of a sentence. */
export function describeExit({ code, signal }: { code: number; signal?: string }): string {
  return signal ? `was killed by ${signal}` : `exited with status ${code}`;
}
