// Python's `subprocess`. Each program is run to its end at once, with its output collected.

import type { ExprNode } from "../python.ts";
import { argumentList, type Expr, expr, member, method, options, refuse } from "../translate/code.ts";
import { is, isSequence, isText, T, tupleOf } from "../translate/types.ts";
import type { Unit } from "../translate/unit.ts";
import { type Arguments, flagOf, isGiven, optionalText, type Table } from "./signatures.ts";

const SIGNATURE = "args * stdin? stdout? stderr? input? shell? cwd? env? check? timeout? capture_output? close_fds? " +
  "text? universal_newlines? encoding? errors?";

/** Where a stream may go, if it is not to a file. Any of them amounts to collecting it. */
const STREAMS = ["subprocess.PIPE", "subprocess.DEVNULL", "subprocess.STDOUT", "sys.stdout", "sys.stderr"];

function commandOf(u: Unit, node: ExprNode, throughShell: boolean): string {
  const command = u.present(node);
  if (throughShell) {
    // Python gives the shell only the first item of a list as its command.
    return `{ shell: ${
      isSequence(command.type) ? u.call("need", [u.texts(command), "0"], T.str).code : u.text(command).code
    } }`;
  }
  return isText(command.type)
    ? `[${command.code}]`
    : is(command.type, "unknown", "scalar")
    ? `[${command.code}].flat()`
    : u.texts(command).code;
}

function run(u: Unit, args: Arguments, always: { check?: boolean; shell?: boolean; merge?: boolean } = {}): Expr {
  for (const stream of [args.stdin, args.stdout, args.stderr].filter(isGiven)) {
    const isDiscarded = () => u.source.python.lines.some((line) => /open\((os\.devnull|["']\/dev\/null)/.test(line));
    if (!STREAMS.includes(u.globalName(stream) ?? "") && !(stream.nodeType !== "Attribute" && isDiscarded())) {
      refuse("a program's stream that goes to a file or another program");
    }
  }
  const givesText = always.shell || isGiven(args.encoding) || isGiven(args.errors) ||
    flagOf(args.text ?? args.universal_newlines, "text");
  const given = options({
    text: givesText ? "true" : undefined,
    env: isGiven(args.env) ? u.present(args.env) : undefined,
    cwd: optionalText(u, args.cwd),
    stdin: optionalText(u, args.input),
    mergeOutput: always.merge || args.stderr && u.globalName(args.stderr) === "subprocess.STDOUT" ? "true" : undefined,
    check: always.check ? "true" : args.check && u.bool(args.check),
  });
  const command = commandOf(u, args.args, always.shell || flagOf(args.shell, "shell"));
  return u.awaited(
    expr(`${u.local("run").code}(${argumentList([command, given])})`, givesText ? T.textProcess : T.process),
  );
}

const output = (process: Expr) => member(process, "stdout", process.type.kind === "process" ? T.bytes : T.str);

export const PROCESSES: Table = {
  "subprocess.Popen": [SIGNATURE, run],
  "subprocess.run": [SIGNATURE, run],
  "subprocess.call": [SIGNATURE, (u, args) => member(run(u, args), "code", T.int)],
  "subprocess.check_call": [SIGNATURE, (u, args) => member(run(u, args, { check: true }), "code", T.int)],
  "subprocess.check_output": [SIGNATURE, (u, args) => output(run(u, args, { check: true }))],
  "subprocess.getoutput": [
    "args",
    (u, args) => method(output(run(u, args, { shell: true, merge: true })), "replace", ["/\\n$/", '""'], T.str),
  ],
  "lit.util.capture": ["args env?", (u, args) => ({ ...output(run(u, args, { check: true })), type: T.str })],
  "os.system": ["args", (u, args) => member(run(u, args, { shell: true }), "code", T.int)],
  "os.popen": ["args", (u, args) => ({ ...output(run(u, args, { shell: true })), type: T.reader })],
  "lit.util.executeCommand": [
    "args cwd? env? input?",
    (u, args) => u.call("outcomeOf", [run(u, args)], tupleOf(T.str, T.str, T.int)),
  ],
};
