// `os`, `platform`, `pathlib` and the other modules for files and the machine.

import { elementsOf, type ExprNode, stringOf } from "../python.ts";
import { BINDS, effect, type Expr, expr, method, options, refuse, stringLiteral, within } from "../translate/code.ts";
import { listOf, optional, T, tupleOf, type Type, typeText } from "../translate/types.ts";
import type { Unit } from "../translate/unit.ts";
import { opened } from "./builtins.ts";
import { lookUp, type Methods } from "./methods.ts";
import { type Arguments, flagOf, optionalText, type Table, toolbox, type Translation } from "./signatures.ts";
import { folderOf, hostFact } from "./values.ts";

function joined(u: Unit, parts: readonly (ExprNode | Expr)[], type: Type): Expr {
  const texts = parts.map((part) =>
    "nodeType" in part && part.nodeType === "Starred" ? `...${u.texts(part.value).code}` : u.text(part)
  );
  return texts.length === 1 && typeof texts[0] !== "string" ? { ...texts[0], type } : u.call("joinPath", texts, type);
}

/** Joins paths as `pathlib` does, which drops each `.` and each separator that is not needed. */
export function subPath(u: Unit, [first, ...rest]: readonly (ExprNode | Expr)[]): Expr {
  const whole = joined(u, [first, ...rest], T.path);
  const isPlain = (part: ExprNode | Expr) => {
    const text = "code" in part ? part.constant : stringOf(part);
    return text?.split("/").every((step) => step !== "" && step !== ".");
  };
  return rest.every(isPlain) ? whole : u.call("plainPath", [whole], T.path);
}

/** dlit gives a config its folder as a real path already. */
function resolved(u: Unit, name: "absolutePath" | "realPath", path: Expr, type: Type): Expr {
  return path.isOwnFile || path.code === "dir" ? { ...path, type } : u.call(name, [path], type);
}

function makeFolder(path: Expr, isRecursive: boolean): Expr {
  return effect(`Deno.mkdirSync(${path.code}${isRecursive ? ", { recursive: true }" : ""});`);
}

function temporary(kind: "File" | "Dir"): (u: Unit, args: Arguments) => string {
  return (u, { suffix, prefix, dir }) => {
    const given = options({
      dir: optionalText(u, dir),
      prefix: optionalText(u, prefix),
      suffix: optionalText(u, suffix),
    });
    return `Deno.makeTemp${kind}Sync(${given ?? ""})`;
  };
}

const fact = (name: string): Translation => ["", (u) => hostFact(u, name)];
const code = (text: string, type: Type): Translation => ["", () => expr(text, type)];
const remove: Translation = ["path", (u, { path }) => effect(`Deno.removeSync(${u.text(path).code});`)];
const copy: Translation = ["src dst", (u, { src, dst }) => u.call("copyInto", [u.text(src), u.text(dst)], T.str)];
const path: Translation = ["*", (u, { rest }) => {
  const whole = joined(u, rest.length > 0 ? rest : [stringLiteral(".")], T.path);
  return whole.isOwnFile || whole.code === "dir" ? whole : u.call("plainPath", [whole], T.path);
}];

export const SYSTEM: Table = {
  "os.path.join": ["*", (u, { rest }) => joined(u, rest, T.str)],
  "os.path.dirname": ["path", (u, { path }) => folderOf(u, u.text(path), T.str)],
  "os.path.abspath": ["path", (u, { path }) => resolved(u, "absolutePath", u.text(path), T.str)],
  "os.path.realpath": ["path", (u, { path }) => resolved(u, "realPath", u.text(path), T.str)],
  "os.path.basename": toolbox("nameOf", "path", T.str),
  "os.path.normpath": toolbox("normalPath", "path", T.str),
  "os.path.relpath": toolbox("relativePath", "path start?", T.str),
  "os.path.splitext": toolbox("splitExtension", "path", tupleOf(T.str, T.str)),
  "os.path.split": toolbox("splitPath", "path", tupleOf(T.str, T.str)),
  "os.path.expanduser": toolbox("expandHome", "path", T.str),
  "os.path.exists": toolbox("exists", "path", T.bool),
  "os.path.isfile": toolbox("isFile", "path", T.bool),
  "os.path.isdir": toolbox("isFolder", "path", T.bool),
  "os.path.islink": toolbox("isLink", "path", T.bool),
  "os.path.lexists": toolbox("existsOrDangles", "path", T.bool),
  "os.path.normcase": toolbox("foldedPath", "path", T.str),
  "os.walk": toolbox("walk", "top", { kind: "generator", item: tupleOf(T.str, listOf(T.str), listOf(T.str)) }),
  "os.path.isabs": toolbox("isAbsolutePath", "path", T.bool),
  "os.fspath": ["path", (u, { path }) => ({ ...u.text(path), type: T.str })],
  "os.listdir": toolbox("namesIn", "path", listOf(T.str)),
  "os.scandir": toolbox("pathsIn", "path", listOf(T.path)),
  "os.access": ["path mode", (u, { path, mode }) => {
    const name = { "os.X_OK": "isExecutable", "os.F_OK": "exists", "os.R_OK": "isReadable" }[u.globalName(mode) ?? ""];
    return u.call(name ?? refuse("this mode of os.access"), [u.text(path)], T.bool);
  }],
  "os.getenv": [
    "key default?",
    (u, args) => lookUp(u, hostFact(u, "env", { kind: "dict", item: T.str }), args.key, args.default),
  ],
  "os.getcwd": code("Deno.cwd()", T.str),
  "os.getuid": code("Deno.uid()!", T.int),
  "os.geteuid": code("Deno.uid()!", T.int),
  "os.cpu_count": code("navigator.hardwareConcurrency", T.int),
  "multiprocessing.cpu_count": code("navigator.hardwareConcurrency", T.int),
  "os.makedirs": ["name * exist_ok?", (u, { name }) => makeFolder(u.text(name), true)],
  "os.mkdir": ["path", (u, { path }) => makeFolder(u.text(path), false)],
  "os.remove": remove,
  "os.unlink": remove,
  "shutil.rmtree": ["path ignore_errors?", (u, { path, ignore_errors }) => {
    const removal = `Deno.removeSync(${u.text(path).code}, { recursive: true });`;
    const isLenient = flagOf(ignore_errors, "ignore_errors");
    return effect(isLenient ? `try {\n${removal}\n} catch {\n// It may not be there.\n}` : removal);
  }],
  "shutil.copy": copy,
  "shutil.copy2": copy,
  "os.symlink": ["src dst", (u, { src, dst }) => effect(`Deno.symlinkSync(${u.text(src).code}, ${u.text(dst).code});`)],
  "os.chmod": [
    "path mode",
    (u, { path, mode }) => effect(`Deno.chmodSync(${u.text(path).code}, ${u.number(mode).code});`),
  ],
  "os.readlink": ["path", (u, { path }) => expr(`Deno.readLinkSync(${u.text(path).code})`, T.str)],
  "os.getpid": code("Deno.pid", T.int),
  "os.close": ["descriptor", () => effect("")],
  "platform.system": fact("system"),
  "platform.machine": fact("machine"),
  "os.uname": ["", (u) => expr(u.imported("host"), T.machine)],
  "platform.uname": ["", (u) => expr(u.imported("host"), T.machine)],
  "platform.node": code("Deno.hostname()", T.str),
  "socket.gethostname": code("Deno.hostname()", T.str),
  // Deno runs only on machines of 64 bits.
  "platform.architecture": code('["64bit"]', listOf(T.str)),
  "struct.calcsize": [
    "format",
    (_, { format }) => stringOf(format) === "P" ? expr("8", T.int) : refuse("struct.calcsize"),
  ],
  "platform.mac_ver": [
    "",
    (u) =>
      expr(
        `[${u.awaited(u.call("macVersion", [u.local("run")], T.str)).code}, "", ${hostFact(u, "machine").code}]`,
        listOf(T.str),
      ),
  ],
  "os.path.getsize": ["path", (u, { path }) => expr(`Deno.statSync(${u.text(path).code}).size`, T.int)],
  "os.path.expandvars": toolbox("expandVariables", "path", T.str),
  "copy.deepcopy": ["value", (u, args) => {
    const value = u.expr(args.value);
    return /Config|Substitution|Anything/.test(typeText(value.type))
      ? refuse("this copy")
      : expr(`structuredClone(${value.code})`, value.type);
  }],
  "platform.release": code("Deno.osRelease()", T.str),
  "shutil.which": [
    "cmd * path?",
    (u, { cmd, path }) => u.call("findProgram", [u.text(cmd), optionalText(u, path)], optional(T.str)),
  ],
  "shutil.copyfile": [
    "src dst",
    (u, { src, dst }) => effect(`Deno.copyFileSync(${u.text(src).code}, ${u.text(dst).code});`),
  ],
  "distutils.spawn.find_executable": toolbox("findFile", "executable path?", optional(T.str)),
  "glob.glob": [
    "pathname * recursive?",
    (u, { pathname, recursive }) =>
      u.call("glob", [u.text(pathname), options({ recursive: recursive && u.bool(recursive) })], listOf(T.str)),
  ],
  // These only prepare for importing a module, which is refused where it stands.
  "sys.path.append": ["folder", () => effect("")],
  "sys.path.insert": ["index folder", () => effect("")],
  "site.addsitedir": ["folder", () => effect("")],
  "shlex.split": toolbox("shellWords", "s", listOf(T.str)),
  "shlex.quote": toolbox("shellQuote", "s", T.str),
  "pipes.quote": toolbox("shellQuote", "s", T.str),
  "shlex.join": [
    "words",
    (u, { words }) =>
      method(method(u.texts(words), "map", [u.imported("shellQuote")], T.unknown), "join", ['" "'], T.str),
  ],
  "tempfile.gettempdir": fact("tempFolder"),
  "tempfile.mkdtemp": ["suffix? prefix? dir?", (u, args) => expr(temporary("Dir")(u, args), T.str)],
  "tempfile.NamedTemporaryFile": ["mode? * suffix? prefix? dir? encoding? delete?", (u, args) => {
    if (!args.delete || flagOf(args.delete, "delete")) {
      refuse("a temporary file that goes away outside a with statement");
    }
    return expr(temporary("File")(u, args), T.writer);
  }],
  "sys.stdout.write": [
    "text",
    (u, { text }) => effect(`${u.local("note").code}(${method(u.text(text), "trimEnd", [], T.str).code});`),
  ],
  "sys.stdout.flush": ["", () => effect("")],
  "sys.stderr.flush": ["", () => effect("")],
  "tempfile.mkstemp": [
    "suffix? prefix? dir?",
    (u, args) => expr(`[undefined, ${temporary("File")(u, args)}]`, tupleOf(T.none, T.str)),
  ],
  "json.loads": ["text", (u, { text }) => expr(`JSON.parse(${u.text(text).code})`, T.unknown)],
  "json.load": ["file", (u, { file }) => expr(`JSON.parse(${u.expr(file).code})`, T.unknown)],
  "itertools.chain": ["*", (u, { rest }) =>
    u.expr({
      ...rest[0],
      nodeType: "List",
      elts: rest.flatMap((value) =>
        elementsOf(value) ?? { ...value, nodeType: "Starred", value, ctx: { nodeType: "Load" } }
      ),
      ctx: { nodeType: "Load" },
    })],
  "sys.stderr.write": [
    "text",
    (u, { text }) => effect(`${u.local("warn").code}(${method(u.text(text), "trimEnd", [], T.str).code});`),
  ],
  "pathlib.Path": path,
  "pathlib.PurePath": path,
  "pathlib.Path.home": ["", (u) => u.call("expandHome", ['"~"'], T.path)],
  "pathlib.Path.cwd": code("Deno.cwd()", T.path),
};

const asking = (name: string, type: Type): Methods[string] => ["", (u, path) => u.call(name, [path], type)];

export const PATH_METHODS: Methods = {
  resolve: ["", (u, path) => resolved(u, "realPath", path, T.path)],
  absolute: [
    "",
    (u, path) => path.isOwnFile || path.code === "dir" ? path : joined(u, [expr("Deno.cwd()", T.str), path], T.path),
  ],
  joinpath: ["*", (u, path, { rest }) => subPath(u, [path, ...rest])],
  as_posix: ["", (_, path) => method(path, "replaceAll", ['"\\\\"', '"/"'], T.str)],
  exists: asking("exists", T.bool),
  is_file: asking("isFile", T.bool),
  is_dir: asking("isFolder", T.bool),
  is_absolute: asking("isAbsolutePath", T.bool),
  iterdir: asking("pathsIn", listOf(T.path)),
  expanduser: asking("expandHome", T.path),
  is_symlink: asking("isLink", T.bool),
  glob: ["pattern", (u, path, { pattern }) => u.call("pathsBelow", [path, u.text(pattern)], listOf(T.path))],
  rglob: [
    "pattern",
    (u, path, { pattern }) =>
      u.call("pathsBelow", [path, u.call("joinPath", ['"**"', u.text(pattern)], T.str)], listOf(T.path)),
  ],
  with_name: ["name", (u, path, { name }) => joined(u, [folderOf(u, path, T.str), name], T.path)],
  with_suffix: [
    "suffix",
    (u, path, { suffix }) =>
      expr(
        `${u.call("splitExtension", [path], T.str).code}[0] + ${within(u.text(suffix), BINDS.product)}`,
        T.path,
        BINDS.sum,
      ),
  ],
  relative_to: ["other", (u, path, { other }) => u.call("pathWithin", [path, u.text(other)], T.path)],
  write_text: [
    "data encoding?",
    (u, path, { data }) => effect(`Deno.writeTextFileSync(${path.code}, ${u.text(data).code});`),
  ],
  open: ["mode? * encoding? errors?", (u, path, { mode }) => opened(u, path, mode)],
  unlink: ["* missing_ok?", (u, path, { missing_ok }) => {
    const guard = flagOf(missing_ok, "missing_ok") ? `if (${u.call("exists", [path], T.bool).code}) ` : "";
    return effect(`${guard}Deno.removeSync(${path.code});`);
  }],
  read_text: ["encoding? errors?", (u, path) => u.call("readText", [path], T.str)],
  mkdir: [
    "* parents? exist_ok?",
    (_, path, args) => makeFolder(path, flagOf(args.parents, "parents") || flagOf(args.exist_ok, "exist_ok")),
  ],
};
