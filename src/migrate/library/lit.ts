// `lit_config`, `lit.util` and lit's test formats.

import { elementsOf, type ExprNode, stringOf } from "../python.ts";
import { escapeRegExp } from "../../text/regexp.ts";
import { effect, type Expr, expr, options, refuse, stringLiteral } from "../translate/code.ts";
import { optional, T } from "../translate/types.ts";
import type { Unit } from "../translate/unit.ts";
import { applyTo, isGiven, type Table, toolbox, type Translation } from "./signatures.ts";

const report = (
  name: "note" | "warn",
): Translation => ["message", (u, { message }) => effect(`${u.local(name).code}(${u.string(message).code});`)];

const stop: Translation = [
  "message?",
  (u, { message }) => effect(message ? `throw new Error(${u.string(message).code});` : endOfConfig(u)),
];

/** lit takes `sys.exit()` or `raise SystemExit`, without a status, for the end of the config. */
export function endOfConfig(u: Unit): string {
  return u.scope.outer ? refuse("ending the config from within a function") : "return;";
}

/** The calls after which a config does not go on. After `lit_config.error`, lit goes on, but then runs no test. */
export const STOPPING: readonly string[] = [
  "lit_config.fatal",
  "lit_config.error",
  "sys.exit",
  "exit",
  "quit",
];

/** `load_config`, which becomes the loading of the other file's twin. */
export function loading(u: Unit, config: ExprNode, path: ExprNode): Expr {
  if (u.expr(config).code !== "config") refuse("loading into another config");
  const file = u.text(path);
  // The twin's name can be written out wherever the path ends in a literal.
  const twin = file.code.replace(/(\.cfg|\.configured)(?:\.py)?(["`]\)*)$/, "$1.ts$2");
  const isAbsolute = /^(joinPath\()?(dir\b|values\.|path\(|(String\.raw)?["`][/@$])/.test(twin);
  u.narrowed.clear();
  const argument = twin !== file.code && isAbsolute ? twin : u.call("twinOf", [file], T.str).code;
  return effect(`${u.awaited(expr(`config.load(${argument})`, T.none)).code};`);
}

export const LIT: Table = {
  ...Object.fromEntries(STOPPING.map((name) => [name, stop])),
  "lit_config.note": report("note"),
  "lit_config.dbg": ["message", () => effect("")],
  "lit_config.warning": report("warn"),
  "lit_config.substitute": ["text", (u, { text }) => u.call("fillParams", [u.text(text), u.local("params")], T.str)],
  "lit_config.getBashPath": ["", (u) => u.call("findFile", ['"bash"'], optional(T.str))],
  "lit_config.getToolsPath": [
    "dir paths tools",
    (u, { dir, paths, tools }) =>
      u.call("folderWithAll", [u.texts(tools), u.text(paths), u.expr(dir)], optional(T.str)),
  ],
  "lit.util.whichTools": [
    "tools paths",
    (u, { paths, tools }) => u.call("folderWithAll", [u.texts(tools), u.text(paths)], optional(T.str)),
  ],
  "warnings.warn": report("warn"),
  "lit_config.load_config": ["config path", (u, { config, path }) => loading(u, config, path)],
  "lit.util.which": toolbox("findFile", "command paths?", optional(T.str)),
  "lit.util.abs_path_preserve_drive": toolbox("realPath", "path", T.str),
  "lit.util.pythonize_bool": ["value", (u, { value }) => u.call("toBoolean", [u.expr(value)], T.bool)],
  "lit.util.detectCPUs": ["", () => expr("navigator.hardwareConcurrency", T.int)],
  "lit.util.usable_core_count": ["", () => expr("navigator.hardwareConcurrency", T.int)],
  "lit.util.to_string": ["text", (u, { text }) => ({ ...u.text(text), type: T.str })],
};

/** Whether a file has a name or an attribute of this spelling. */
export function mentions(u: Unit, name: string): boolean {
  return u.source.python.nodes.some((node) => Object(node).attr === name || Object(node).id === name);
}

/** The `shell` for a value of `execute_external`. */
export function dialectFor(u: Unit, external: ExprNode | undefined): string {
  const isExternal = external ? u.bool(external) : expr("false", T.bool);
  return u.choice(isExternal, stringLiteral("posix-or-bash"), stringLiteral("lit"), T.str).code;
}

/** The settings that stand for a test format, by the name of the field. A plugin is under `plugins`. */
export function formatSettings(u: Unit, given: ExprNode): Record<string, string> {
  const name = given.nodeType === "Call" ? u.globalName(given.func) : undefined;
  if (given.nodeType !== "Call" || name === undefined) return refuse("a test format of the project's own");
  const settings: Record<string, string | undefined> = {};
  const read = (signature: string, translate: (args: Record<string, ExprNode>) => void) =>
    applyTo(given, name, signature, (args) => {
      translate(args);
      return effect("");
    });

  switch (name.replace(/^lit\.formats\.(?:\w+\.)?/, "")) {
    case "ShTest":
      read("execute_external? extra_substitutions? preamble_commands? * force_execute_external?", (args) => {
        if (args.extra_substitutions && elementsOf(args.extra_substitutions)?.length !== 0) {
          refuse("extra_substitutions");
        }
        settings.shell = dialectFor(u, args.execute_external);
        settings.preamble = args.preamble_commands
          ? u.texts(args.preamble_commands).code
          : u.project.hasPreamble
          ? "[]"
          : undefined;
      });
      break;
    case "GoogleTest":
      if (mentions(u, "ShTest")) {
        refuse("GoogleTest and ShTest in one config");
      }
      read(
        "test_sub_dirs test_suffix run_under?",
        ({ test_sub_dirs: folders, test_suffix: suffix, run_under: wrapper }) => {
          const isPlain = /^\.?$/.test(stringOf(folders) ?? "?") && stringOf(suffix) !== undefined;
          const match = isPlain
            ? `/${escapeRegExp(stringOf(suffix)!)}(\\.exe)?$/`
            : u.call("programsIn", [u.string(folders), u.text(suffix)], T.function);
          settings.plugins = u.call(
            "googletest",
            [options({ match, wrapper: isGiven(wrapper) ? u.texts(wrapper) : undefined })],
            T.unknown,
          ).code;
          if (u.source.role === "local" && !mentions(u, "suffixes")) settings.suffixes = "[]";
        },
      );
      break;
    case "ExecutableTest":
      if (u.source.role === "local") refuse("ExecutableTest in a local config");
      settings.plugins = `${
        u.imported("executable")
      }({ match: (path) => config.suffixes.some((suffix) => path.endsWith(suffix)) })`;
      break;
    default:
      refuse(`the test format ${name}`);
  }
  return Object.fromEntries(Object.entries(settings).filter(([, code]) => code !== undefined)) as Record<
    string,
    string
  >;
}

/** `config.test_format = …` */
export function formatAssignment(u: Unit, format: ExprNode): Expr {
  const statements = Object.entries(formatSettings(u, format))
    .map(([field, code]) => field === "plugins" ? `config.plugins.push(${code});` : `config.${field} = ${code};`);
  return effect(statements.join("\n"));
}
