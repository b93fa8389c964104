/**
 * Runs prebuilt test programs: each passes if it exits with 0.
 *
 * ```ts
 * import executable from "dlit/plugins/executable";
 *
 * export default { plugins: [executable({ match: /_test$/ })] };
 * ```
 *
 * @module
 */

import { checkOptions, type Plugin, shapes } from "dlit";
import { dirname } from "@std/path";
import { describeExit, PROGRAM_OPTIONS, type ProgramOptions, Programs } from "./executable/programs.ts";

export type { ProgramOptions };

/** The options of {@link executable}. */
export interface Options extends ProgramOptions {
  /** The exit status by which a program says that it is UNSUPPORTED here, such as Automake's 77. */
  skipStatus?: number;
}

/** Makes each matching program, in the source folder or the build folder, a test that runs in the program's folder. */
export default function executable(options: Options): Plugin {
  checkOptions("executable", options, { ...PROGRAM_OPTIONS, skipStatus: shapes.shape("a number", Number.isInteger) });
  const programs = new Programs(options);
  return {
    name: "executable",
    configure: ({ dir }) => programs.anchorAt(dir),
    formats: [{
      name: "executable",
      searchExecRoot: true,
      matches: (path) => programs.matches(path),
      command: (test) => ({ argv: programs.command(test), cwd: dirname(test.path) }),
      async run(test) {
        const ruledOut = programs.applyConditions(test, await textOfScript(test.path));
        if (ruledOut) return ruledOut;
        const exit = await test.exec(programs.command(test), { cwd: dirname(test.path), mergeOutput: true });
        if (exit.code === 0) return { status: "PASS" };
        const status = exit.code === options.skipStatus ? "UNSUPPORTED" : "FAIL";
        return { status, output: `The program ${describeExit(exit)}.` };
      },
    }],
  };
}

/** A script may hold directives in its comments. In a binary, such text would be there by accident. */
async function textOfScript(path: string): Promise<string> {
  using file = await Deno.open(path);
  const start = new Uint8Array(2);
  await file.read(start);
  return String.fromCharCode(...start) === "#!" ? await Deno.readTextFile(path) : "";
}
