// From a file that a judge read to the place where a person keeps it.

import { dirname, isAbsolute, normalize, resolve, SEPARATOR } from "@std/path";
import { toBytes } from "../filecheck/byte_string.ts";
import type { Test } from "../model/format.ts";
import { statOf } from "../process/which.ts";
import { decodeFile } from "../text/encoding.ts";
import { attempt } from "../text/errors.ts";
import { comparable } from "../text/paths.ts";
import { type Origin, partsOf, readIfThere } from "./drafts.ts";
import type { Recording } from "./recording.ts";
import type { Operand } from "./stand_in.ts";

/** Tells the suite's own files from those that a test makes. Ask before anything is written. */
export class Origins {
  readonly testFile: string;
  readonly #wholes: { file: string; parts: ReturnType<typeof partsOf> }[];

  /** `written` holds the files that updates have changed, which no test made however new they are. */
  constructor(
    private readonly test: Test,
    private readonly recording: Recording,
    private readonly written: ReadonlySet<string>,
  ) {
    this.testFile = realPath(test.path);
    const split = recording.splitFiles.map((name) => resolve(test.execDir, name))
      .filter((path) => statOf(path)?.isFile && this.#isKept(path));
    this.#wholes = [...new Set([this.testFile, ...split.map(realPath)])]
      .map((file) => ({ file, parts: partsOf(decodeFile(readIfThere(file) ?? new Uint8Array())) }));
  }

  /** Nothing for a file that the test made, or one outside the suite. */
  of(operand: Operand): Origin | undefined {
    const { path, bytes } = operand;
    if (!isAbsolute(path)) return;
    if (realPath(path) === this.testFile || this.#isKept(path)) return { file: realPath(path) };
    if (bytes === undefined) return;
    const seen = decodeFile(toBytes(bytes));
    for (const { file, parts } of this.#wholes) {
      const fitting = parts.filter(({ name, line, text }) =>
        normalize(path).endsWith(SEPARATOR + normalize(name)) && seen.endsWith(text) &&
        ["", "\n".repeat(line), "\r\n".repeat(line)].includes(seen.slice(0, seen.length - text.length))
      );
      if (fitting.length) return { file, part: fitting.sort((a, b) => b.name.length - a.name.length)[0].name };
    }
  }

  /** Whether a command other than diff names this file. */
  isInput(path: string): boolean {
    const whole = normalize(path);
    return this.recording.inputs.map(normalize).some((word) => word === whole || whole.endsWith(SEPARATOR + word));
  }

  #isKept(path: string): boolean {
    const { config, tempPath } = this.test;
    const isIn = (folder: string) =>
      normalize(path).startsWith(folder + SEPARATOR) || realPath(path).startsWith(realPath(folder) + SEPARATOR);
    // A path such as %S/../expected may leave the suite, but its author meant a file of the project.
    const isNamedFromSource = comparable(path).startsWith(comparable(`${dirname(this.test.path)}/..`));
    const isBuilt = config.execRoot !== config.sourceRoot && isIn(config.execRoot) &&
      !(config.sourceRoot + SEPARATOR).startsWith(config.execRoot + SEPARATOR);
    if (isIn(dirname(tempPath)) || isBuilt || !isIn(config.sourceRoot) && !isNamedFromSource) return false;

    const { mtime, birthtime } = statOf(path) ?? {};
    const isFresh = (time?: Date | null) => time && +time > this.recording.began && +time <= Date.now() + 1;
    return this.written.has(realPath(path)) || !isFresh(mtime) && !isFresh(birthtime);
  }
}

function realPath(path: string): string {
  return attempt(() => Deno.realPathSync(path)) ?? normalize(path);
}
