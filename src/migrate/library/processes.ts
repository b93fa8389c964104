// Python's `subprocess`. Each program is run to its end at once, with its output collected.

import type { ExprNode } from "../python.ts";
import {
  argumentList,
  BINDS,
  effect,
  type Expr,
  expr,
  infix,
  member,
  method,
  options,
  refuse,
  stringLiteral,
} from "../translate/code.ts";
import { askAboutModules } from "../translate/imports.ts";
import { is, isSequence, isText, optional, T, tupleOf } from "../translate/types.ts";
import type { Unit } from "../translate/unit.ts";
import { type Arguments, flagOf, isGiven, optionalText, type Table, type Translation } from "./signatures.ts";

const SIGNATURE =
  "args * stdin? stdout? stderr? input? shell? cwd? env? check? timeout? capture_output? close_fds? bufsize? " +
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

/** Whether the file may read a stream of a program that has ended. */
function isRead(u: Unit, stream: string): boolean {
  return u.source.python.nodes.some((node) =>
    node.nodeType === "Attribute" && (node.attr === "communicate" || node.attr === stream && !u.globalName(node))
  );
}

/** What a function of Python's does whatever its arguments are. With `keepsOutput`, no stream needs to be emptied. */
type Always = Partial<Record<"check" | "shell" | "merge" | "keepsOutput", boolean>>;

/** For the functions whose callers never see the streams that Python does not keep. */
function runFor(u: Unit, args: Arguments, always: Always = {}): Expr {
  return run(u, args, { ...always, keepsOutput: true });
}

function run(u: Unit, args: Arguments, always: Always = {}): Expr {
  for (const stream of [args.stdin, args.stdout, args.stderr].filter(isGiven)) {
    const isDiscarded = () => u.source.python.lines.some((line) => /open\((os\.devnull|["']\/dev\/null)/.test(line));
    if (!STREAMS.includes(u.globalName(stream) ?? "") && !(stream.nodeType !== "Attribute" && isDiscarded())) {
      refuse("a program's stream that goes to a file or another program");
    }
  }
  const givesText = always.shell || isGiven(args.encoding) || isGiven(args.errors) ||
    flagOf(args.text ?? args.universal_newlines, "text");
  // Python keeps only the output that goes to a pipe.
  const isDropped = (stream: "stdout" | "stderr") =>
    !always.keepsOutput && !args.capture_output && isRead(u, stream) &&
    !/\.(PIPE|STDOUT)$/.test(args[stream] ? u.globalName(args[stream]) ?? "" : "");
  const dropped = (["stdout", "stderr"] as const).filter(isDropped);
  const given = options({
    text: givesText ? "true" : undefined,
    env: isGiven(args.env) ? u.present(args.env) : undefined,
    cwd: optionalText(u, args.cwd),
    stdin: optionalText(u, args.input),
    mergeOutput: always.merge || args.stderr && u.globalName(args.stderr) === "subprocess.STDOUT" ? "true" : undefined,
    drop: dropped.length > 0 ? JSON.stringify(dropped) : undefined,
    check: always.check ? "true" : args.check && u.bool(args.check),
    timeout: isGiven(args.timeout) ? u.number(args.timeout) : undefined,
  });
  const command = commandOf(u, args.args, always.shell || flagOf(args.shell, "shell"));
  return u.awaited(
    expr(`${u.local("run").code}(${argumentList([command, given])})`, givesText ? T.textProcess : T.process),
  );
}

const output = (process: Expr) => member(process, "stdout", process.type.kind === "process" ? T.bytes : T.str);

const importByName: Translation = ["name", (u, { name }) => {
  if (!u.catches(name, "ImportError", "ModuleNotFoundError")) refuse("importing a Python module by its name");
  const statement = infix(stringLiteral("import "), "+", u.text(name), T.str, BINDS.sum);
  return effect(`${askAboutModules(u, "importInPython", statement, T.bool).code};`);
}];

export const PROCESSES: Table = {
  "subprocess.Popen": [SIGNATURE, run],
  "subprocess.run": [SIGNATURE, run],
  "subprocess.call": [SIGNATURE, (u, args) => member(runFor(u, args), "code", T.int)],
  "subprocess.check_call": [SIGNATURE, (u, args) => member(runFor(u, args, { check: true }), "code", T.int)],
  "subprocess.check_output": [SIGNATURE, (u, args) => output(runFor(u, args, { check: true }))],
  "subprocess.getoutput": [
    "args",
    (u, args) => method(output(runFor(u, args, { shell: true, merge: true })), "replace", ["/\\n$/", '""'], T.str),
  ],
  "subprocess.getstatusoutput": [
    "args",
    (u, args) => u.call("statusAndOutput", [runFor(u, args, { shell: true, merge: true })], tupleOf(T.int, T.str)),
  ],
  "platform.python_version": ["", (u) => u.awaited(u.call("pythonVersion", [u.local("run")], T.str))],
  "importlib.util.find_spec": [
    "name",
    (u, { name }) => askAboutModules(u, "findPythonModule", u.text(name), optional(T.bool)),
  ],
  "importlib.import_module": importByName,
  "__import__": importByName,
  "lit.util.capture": ["args env?", (u, args) => ({ ...output(runFor(u, args, { check: true })), type: T.str })],
  "os.system": ["args", (u, args) => u.call("waitStatus", [runFor(u, args, { shell: true })], T.int)],
  "os.popen": ["args", (u, args) => ({ ...output(runFor(u, args, { shell: true })), type: T.reader })],
  "lit.util.executeCommand": [
    "args cwd? env? input?",
    (u, args) => u.call("outcomeOf", [runFor(u, args)], tupleOf(T.str, T.str, T.int)),
  ],
};
