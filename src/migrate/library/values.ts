// The constants of Python's modules and of lit, and the attributes of the objects that their functions give.

import { basename } from "../../text/paths.ts";
import { entry, type Expr, expr, member, refuse, stringLiteral } from "../translate/code.ts";
import { dictOf, is, listOf, optional, T, tupleOf, type Type } from "../translate/types.ts";
import type { Unit } from "../translate/unit.ts";
import { llvmSetup } from "./llvm.ts";

export function hostFact(u: Unit, name: string, type: Type = T.str): Expr {
  return expr(`${u.imported("host")}.${name}`, type);
}

const constant = (name: string) => (u: Unit) => expr(u.imported(name), T.str);
const isWindows = (u: Unit) => expr(`(${hostFact(u, "platform").code} === "win32")`, T.bool);

const GLOBALS: Readonly<Record<string, (u: Unit) => Expr>> = {
  "__file__": (u) => {
    const name = stringLiteral(basename(u.source.path).replace(/\.in$/, ""));
    return { ...u.call("joinPath", [u.local("dir"), name], T.str), isOwnFile: true };
  },
  "os.environ": (u) => hostFact(u, "env", dictOf(T.str)),
  "os.name": (u) => expr(`String(${hostFact(u, "platform").code} === "win32" ? "nt" : "posix")`, T.str),
  "os.sep": constant("PATH_SEPARATOR"),
  "os.path.sep": constant("PATH_SEPARATOR"),
  "os.pathsep": constant("PATH_DELIMITER"),
  "os.path.pathsep": constant("PATH_DELIMITER"),
  "os.pardir": () => stringLiteral(".."),
  "os.path.pardir": () => stringLiteral(".."),
  "os.linesep": (u) => expr(`(${isWindows(u).code} ? "\\r\\n" : "\\n")`, T.str),
  "os.curdir": () => stringLiteral("."),
  "os.devnull": () => stringLiteral("/dev/null"),
  "sys.platform": (u) => hostFact(u, "platform"),
  "sys.byteorder": (u) => hostFact(u, "byteOrder"),
  "sys.executable": (u) => hostFact(u, "python"),
  "sys.version": (u) => u.awaited(u.call("pythonVersion", [u.local("run"), '"full"'], T.str)),
  "os.defpath": (u) => expr(`(${isWindows(u).code} ? ".;C:\\\\bin" : "/bin:/usr/bin")`, T.str),
  "os.extsep": () => stringLiteral("."),
  "sys.maxsize": () => expr("Number.MAX_SAFE_INTEGER", T.int),
  "lit_config.params": (u) => u.local("params", dictOf(T.str)),
  "lit_config.isWindows": isWindows,
  "lit_config.useValgrind": () => expr('config.features.has("valgrind")', T.bool),
  "lit_config.valgrindLeakCheck": () => expr('config.features.has("vg_leak")', T.bool),
  "lit_config.maxIndividualTestTime": () => expr("config.timeout", T.int),
  "lit_config.maxIndividualTestTimeIsSupported": () =>
    expr('([true, ""] as [boolean, string])', tupleOf(T.bool, T.str)),
  "lit_config.parallelism_groups": () => expr("config.parallelismGroups", dictOf(T.int)),
  "llvm_config.config": (u) =>
    u.source.role === "local"
      ? refuse("llvm_config.config in a local config, where it is the root config")
      : expr("config", T.config),
  // These two only decide what a config prints.
  "lit_config.quiet": () => expr("false", T.bool),
  "lit_config.debug": () => expr("false", T.bool),
  "llvm_config.use_lit_shell": (u) => member(llvmSetup(u, "reads"), "usesLitShell", T.bool),
};

/** The value of a name such as `os.sep`, if it has a translation. */
export function globalValue(u: Unit, name: string): Expr | undefined {
  if (/^errno\.E[A-Z]+$/.test(name)) return stringLiteral(name.slice("errno.".length));
  return Object.hasOwn(GLOBALS, name) ? GLOBALS[name](u) : undefined;
}

/** `os.path.dirname`, which for the config's own file is simply `dir`. */
export function folderOf(u: Unit, path: Expr, type: Type): Expr {
  return path.isOwnFile ? u.local("dir", type) : u.call(type.kind === "path" ? "parentOf" : "folderOf", [path], type);
}

const TOOL_FIELDS: Readonly<Record<string, readonly [string, Type]>> = {
  key: ["key", T.str],
  command: ["command", optional(T.str)],
  unresolved: ["unresolved", optional(T.str)],
  extra_args: ["args", optional(listOf(T.str))],
};

/** An attribute of anything but a config. */
export function attributeOf(u: Unit, owner: Expr, name: string): Expr {
  const { type } = owner;
  if (type.kind === "never") return expr(owner.code, type);
  if (is(type, "process", "textProcess")) {
    if (name === "stdin") return expr(owner.code, T.input);
    if (name === "returncode") return member(owner, "code", T.int);
    if (name === "stdout" || name === "stderr") return member(owner, name, type.kind === "process" ? T.bytes : T.str);
  }
  if (type.kind === "writer" && name === "name") return { ...owner, type: T.str };
  if (type.kind === "tool") {
    if (name === "regex") return u.call("toolPattern", [owner], T.regex);
    if (Object.hasOwn(TOOL_FIELDS, name)) return member(owner, ...TOOL_FIELDS[name]);
  }
  if (type.kind === "path") {
    const half = (index: number) =>
      entry(u.call("splitExtension", [u.call("nameOf", [owner], T.str)], T.str), expr(`${index}`, T.int), T.str);
    if (name === "parent") return folderOf(u, owner, T.path);
    if (name === "parents") return u.call("foldersAbove", [owner], listOf(T.path));
    if (name === "name") return u.call("nameOf", [owner], T.str);
    if (name === "path") return { ...owner, type: T.str };
    if (name === "stem" || name === "suffix") return half(name === "stem" ? 0 : 1);
  }
  const fact = type.kind === "machine" && { system: "system", sysname: "system", machine: "machine" }[name];
  if (fact) return hostFact(u, fact);
  if (type.kind === "error" && name === "returncode") return member(owner, "result!.code", T.int);
  if (type.kind === "error" && /^(output|stdout|stderr)$/.test(name)) {
    const asksForText = u.source.python.nodes.some((node) =>
      /^(text|universal_newlines|encoding)$/.test(Object(node).arg)
    );
    return member(owner, `result!.${name === "stderr" ? name : "stdout"}`, asksForText ? T.str : T.bytes);
  }
  if (type.kind === "error" && name === "args") return expr(`[${owner.code}.subject]`, tupleOf(T.str));
  if (type.kind === "error" && name === "errno") return member(owner, "code", optional(T.str));
  if (type.kind === "error" && name === "strerror") return member(owner, "message", T.str);
  return refuse(`the attribute "${name}"${type.kind === "unknown" ? "" : ` of a ${type.kind}`}`);
}
