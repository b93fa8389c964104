// `lit.llvm`, which the llvm plugin has as `LlvmSetup`.

import { elementsOf, type ExprNode } from "../python.ts";
import {
  BINDS,
  effect,
  entry,
  type Expr,
  expr,
  infix,
  member,
  method,
  options,
  refuse,
  UNDEFINED,
} from "../translate/code.ts";
import { callback } from "../translate/comprehensions.ts";
import { listLiteral } from "../translate/expressions.ts";
import { dictOf, isSequence, optional, T, tupleOf, type Type } from "../translate/types.ts";
import type { Unit } from "../translate/unit.ts";
import { type Arguments, flagOf, isGiven, optionalText, type Table, toolbox, type Translation } from "./signatures.ts";

/** The `LlvmSetup` of the file. lit's `llvm_config` always works on the root config, even when a local one calls it. */
export function llvmSetup(u: Unit, use: "reads" | "changes"): Expr {
  if (use === "changes" && u.source.role === "local") {
    refuse("llvm_config in a local config, where it changes the root config and not this folder's");
  }
  u.imported("LlvmSetup");
  return u.local("llvm");
}

function change(u: Unit, name: string, args: readonly (Expr | string | undefined)[], type: Type = T.effect): Expr {
  const given = args.slice(0, args.findLastIndex((arg) => arg !== undefined) + 1);
  return method(llvmSetup(u, "changes"), name, given.map((arg) => arg ?? "undefined"), type);
}

const statement = ({ code }: Expr) => effect(`${code};`);
const plain = (name: string): Translation => ["", (u) => statement(change(u, name, []))];
const optionalBool = (u: Unit, node?: ExprNode) => node && u.bool(node);
const optionalTexts = (u: Unit, node?: ExprNode) => isGiven(node) ? u.texts(node) : undefined;

/** An argument that is one string or a list of them. */
function textOrTexts(u: Unit, node: ExprNode): Expr {
  const value = u.present(node);
  return isSequence(value.type) || value.type.kind === "set" ? u.texts(value) : u.text(value);
}

function toolSpec(u: Unit, { key, command, pre, post, verbatim, unresolved, extra_args }: Arguments): Expr {
  const finder = command?.nodeType === "Call" && /\.FindTool$/.test(u.globalName(command.func) ?? "")
    ? command
    : undefined;
  const given = isGiven(command) && !finder ? u.expr(command) : undefined;
  const characters = (node?: ExprNode) => node && (isGiven(node) ? u.text(node) : '""');
  const args = isGiven(extra_args) ? u.expr(extra_args) : undefined;
  return expr(
    options({
      key: u.text(key),
      command: given && (given.type.optional ? given : u.text(given)),
      program: finder && u.text(finder.args[0] ?? finder.keywords[0].value),
      args: args && (args.type.optional ? args : u.texts(args)),
      pre: characters(pre),
      post: characters(post),
      verbatim: optionalBool(u, verbatim),
      unresolved: optionalText(u, unresolved),
    })!,
    T.tool,
  );
}

function featureQueries(u: Unit, node: ExprNode): Expr {
  if (node.nodeType !== "List" && node.nodeType !== "Tuple") return u.loose(u.expr(node));
  return listLiteral(u, node, (query) => {
    const [flag, features] = elementsOf(query) ?? refuse("this argument of feature_config");
    const isFunction = features.nodeType === "Lambda" ||
      features.nodeType === "Name" && u.scope.find(features.id)?.functionNamed(features.id);
    return expr(
      `[${u.text(flag).code}, ${isFunction ? callback(u, features, [T.str]).code : u.expr(features).code}]`,
      T.unknown,
    );
  });
}

const projectOptions = (u: Unit, args: Arguments) =>
  options({
    dirs: optionalTexts(u, args.additional_tool_dirs),
    flags: optionalTexts(u, args.additional_flags),
    required: optionalBool(u, args.required),
    useInstalled: optionalBool(u, args.use_installed),
  });

/** `llvm_config` as a value. It is None until a config has initialized it. */
export function llvmPresence(u: Unit): Expr {
  const asTest = member(llvmSetup(u, "reads"), "isInitialized", T.bool);
  return { ...infix(asTest, "||", UNDEFINED, optional(T.bool), BINDS.or), asTest };
}

const initialize: Translation = ["lit_config config", (u) => statement(change(u, "initialize", []))];

export const LLVM: Table = {
  "lit.llvm.initialize": initialize,
  "lit.llvm.config.LLVMConfig": initialize,
  "lit.llvm.subst.ToolSubst": ["key command? pre? post? verbatim? unresolved? extra_args?", toolSpec],
  "llvm_config.with_environment": ["variable value append_path?", (u, { variable, value, append_path }) => {
    const name = u.text(variable);
    if (flagOf(append_path, "append_path")) return statement(change(u, "prependPath", [name, textOrTexts(u, value)]));
    if (u.source.role === "local") llvmSetup(u, "changes");
    return effect(`${entry(expr("config.environment", dictOf(T.str)), name, T.str).code} = ${u.text(value).code};`);
  }],
  "llvm_config.with_system_environment": [
    "variables append_path?",
    (u, { variables, append_path }) =>
      statement(
        change(u, "passVariables", [textOrTexts(u, variables), options({ prepend: optionalBool(u, append_path) })]),
      ),
  ],
  "llvm_config.clear_environment": [
    "variables",
    (u, { variables }) => statement(change(u, "clearVariables", [u.texts(variables)])),
  ],
  "llvm_config.use_default_substitutions": plain("useDefaultSubstitutions"),
  "llvm_config.add_err_msg_substitutions": plain("addErrorMessages"),
  "llvm_config.add_tool_substitutions": [
    "tools search_dirs?",
    (u, { tools, search_dirs }) =>
      change(u, "addTools", [u.array(tools), isGiven(search_dirs) ? textOrTexts(u, search_dirs) : undefined], T.bool),
  ],
  "llvm_config.feature_config": [
    "features",
    (u, { features }) => statement(u.awaited(change(u, "addFeaturesFrom", [featureQueries(u, features)]))),
  ],
  "llvm_config.clang_setup": [
    "additional_tool_dirs?",
    (u, args) => statement(change(u, "setUpClang", [optionalTexts(u, args.additional_tool_dirs)])),
  ],
  "llvm_config.use_clang": ["additional_tool_dirs? additional_flags? required? use_installed?", (u, args) => {
    u.project.types.add("value clang", args.required ? optional(T.str) : T.str);
    return statement(u.awaited(change(u, "useClang", [projectOptions(u, args)])));
  }],
  "llvm_config.use_lld": [
    "additional_tool_dirs? required? use_installed?",
    (u, args) => change(u, "useLld", [projectOptions(u, args)], T.bool),
  ],
  "llvm_config.use_llvm_tool": [
    "name search_env? required? quiet? search_paths? use_installed?",
    (u, args) =>
      method(llvmSetup(u, "reads"), "findTool", [
        u.text(args.name),
        options({
          variable: optionalText(u, args.search_env),
          required: optionalBool(u, args.required),
          quiet: optionalBool(u, args.quiet),
          dirs: optionalTexts(u, args.search_paths),
          useInstalled: optionalBool(u, args.use_installed),
        }) ?? "{}",
      ], optional(T.str)),
  ],
  "llvm_config.get_process_output": [
    "command",
    (u, { command }) =>
      u.call(
        "outputsOf",
        [u.awaited(method(llvmSetup(u, "reads"), "run", [u.texts(command)], T.process))],
        tupleOf(T.str, T.str),
      ),
  ],
  "llvm_config.get_clang_builtin_include_dir": [
    "clang",
    (u, { clang }) => u.awaited(method(llvmSetup(u, "reads"), "clangHeaders", [u.text(clang)], T.str)),
  ],
  "llvm_config.make_itanium_abi_triple": toolbox("litItaniumTriple", "triple", T.str),
  "llvm_config.make_msabi_triple": toolbox("litMicrosoftTriple", "triple", T.str),
  "lit.util.usePlatformSdkOnDarwin": ["config lit_config", (u) => statement(u.awaited(change(u, "useMacSdk", [])))],
  "lit.util.findPlatformSdkVersionOnMacOS": [
    "config lit_config",
    (u) => u.awaited(method(llvmSetup(u, "reads"), "macSdk", ['"version"'], optional(T.str))),
  ],
};
