// Lets the suite in tests/e2e run on Windows. It skips the tests in skipped.txt, and stands in for the few Unix programs
// that many of the others use, with only the options that they use.

import { resolve } from "@std/path";
import { sleep } from "../../src/process/pace.ts";
import { Pipe, readAll } from "../../src/process/streams.ts";
import { statOf } from "../../src/process/which.ts";
import { fileCheck } from "../../src/shell/builtins/filecheck.ts";
import { decode } from "../../src/text/encoding.ts";
import { reasonToSkip } from "./skipped.ts";

/** Stops the whole test, so that `not` cannot take a missing option for the answer "no". */
const unknown = (args) => ({ code: 134, signal: `no stand-in for "${args.join(" ")}"` });

async function grep({ args, cwd, stdin, stdout }) {
  const start = args.findIndex((word, i) => !word.startsWith("-") || args[i - 1] === "--" || args[i - 1] === "-e");
  const options = args.slice(0, start).join("");
  const [pattern, file, ...more] = args.slice(start);
  if (/[^-cEeFqvx]/.test(options) || more.length) return unknown(args);
  // In a basic regex, these characters are special only after a backslash.
  const basic = pattern.replace(/\\?[(){}|+?]/g, (text) => text.length === 2 ? text[1] : `\\${text}`);
  const source = options.includes("F") ? RegExp.escape(pattern) : options.includes("E") ? pattern : basic;
  const regex = new RegExp(options.includes("x") ? `^(?:${source})$` : source);
  const text = decode(file ? Deno.readFileSync(resolve(cwd, file)) : await readAll(stdin));
  const lines = (text.match(/[^\n]*\n|[^\n]+/g) ?? [])
    .filter((line) => regex.test(line.replace(/\n$/, "")) !== options.includes("v"));
  if (!options.includes("q")) await stdout.write(options.includes("c") ? `${lines.length}\n` : lines.join(""));
  return lines.length ? 0 : 1;
}

function test({ args, cwd }) {
  const negated = args[0] === "!";
  const [first, second, third, ...more] = args.slice(negated ? 1 : 0);
  const info = statOf(resolve(cwd, second));
  const answers = third === undefined
    ? { "-e": Boolean(info), "-f": Boolean(info?.isFile), "-d": Boolean(info?.isDirectory), "-s": info?.size > 0 }
    : { "=": first === third, "!=": first !== third };
  const answer = answers[third === undefined ? first : second];
  if (answer === undefined || more.length) return unknown(args);
  return answer === negated ? 1 : 0;
}

/** A command that takes no options, and that succeeds unless `act` throws or gives `false`. */
function plain(act) {
  return async ({ args, cwd }) => {
    if (args.some((word) => word.startsWith("-"))) return unknown(args);
    return await act(args.map((word) => resolve(cwd, word)), args) === false ? 1 : 0;
  };
}

/** dlit names files as the system does, and the tests expect forward slashes. */
async function checkWithSlashes(call) {
  const input = decode(await readAll(call.stdin)).replace(/(?<=[\w.:])\\(?=[\w.])/g, "/");
  return await fileCheck.run({ ...call, stdin: Pipe.of(input) });
}

const COMMANDS = {
  FileCheck: checkWithSlashes,
  grep,
  test,
  cmp: plain(([a, b]) => decode(Deno.readFileSync(a)) === decode(Deno.readFileSync(b))),
  cp: plain(([from, to]) => Deno.copyFile(from, to)),
  sleep: plain((_, [seconds]) => sleep(seconds * 1000)),
  touch: plain((paths) => paths.forEach((path) => Deno.writeTextFileSync(path, "", { append: true }))),
};

export default {
  name: "windows",
  commands: Object.fromEntries(Object.entries(COMMANDS).map(([name, run]) => [name, { help: name, run }])),
  adjustScript(script, { path }) {
    const reason = reasonToSkip(path);
    return reason ? { status: "UNSUPPORTED", output: reason } : script;
  },
};
