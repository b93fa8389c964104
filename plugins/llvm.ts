/**
 * The tools, features and substitutions of a suite that tests LLVM, clang or something built on them.
 *
 * ```ts
 * import llvm from "dlit/plugins/llvm";
 *
 * export default {
 *   suffixes: [".ll", ".c"],
 *   plugins: [llvm({ toolDirs: ["../build/bin"], tools: ["opt", "llc"], optionalTools: ["lld"] })],
 * };
 * ```
 *
 * @module
 */

import { checkOptions, literal, type Plugin, type Settings, shapes, type SiteContext, type Substitution } from "dlit";
import { join, resolve } from "@std/path";
import { Answers } from "./llvm/answers.ts";
import { type Build, describeBuild, featuresOf, itaniumTriple, microsoftTriple, systemOf } from "./llvm/build.ts";
import { errorSubstitutions, machineFeatures, targetFeatures } from "./llvm/facts.ts";
import { findTools, type Tool, TOOLS } from "./llvm/tools.ts";

export type { Build, Tool };
export { type FeatureQuery, type FindOptions, LlvmSetup, type ProjectOptions } from "./llvm/setup.ts";
export { toolPattern, type ToolSpec } from "./llvm/tool_spec.ts";
export { litItaniumTriple, litMicrosoftTriple } from "./llvm/triples.ts";

/** The options of {@link llvm}. Relative paths in them start at the config's folder. */
export interface Options extends Partial<Build> {
  /** Where the tools are, best first. By default, `llvmConfig`'s `--bindir` if that option is given, or else PATH. */
  toolDirs?: string | readonly string[];
  /** Another name for `toolDirs`. */
  toolsDir?: string | readonly string[];
  /** Tools to substitute as whole words. One that is missing stops the run. */
  tools?: readonly (string | Tool)[];
  /** The same, but one that is missing only has its feature off. */
  optionalTools?: readonly (string | Tool)[];
  /** The name or path of `llvm-config`, or `false` not to ask it. By default it is used if it is among the tools. */
  llvmConfig?: string | false;
  /** The name or path of clang, which must then exist. By default it is used if it is among the tools. */
  clang?: string;
}

const { anyOf, flag, listOf, shape, text } = shapes;

const folders = anyOf("a folder or a list of folders", text, listOf(text));

const OPTIONS = {
  toolDirs: folders,
  toolsDir: folders,
  tools: TOOLS,
  optionalTools: TOOLS,
  llvmConfig: anyOf("a name, a path or false", text, shape("false", (value) => value === false)),
  clang: text,
  hostTriple: text,
  targetTriple: text,
  targets: listOf(text),
  asserts: flag,
  sharedLibs: flag,
};

/** Finds LLVM's tools, declares the features of their build, and adds `%clang` and its relatives. */
export default function llvm(options: Options = {}): Plugin {
  checkOptions("llvm", options, OPTIONS);
  return { name: "llvm", configure: (site) => configure(options, site) };
}

async function configure(options: Options, site: SiteContext): Promise<Settings> {
  const answers = new Answers(site);
  const given = options.toolDirs ?? options.toolsDir;
  let dirs = given === undefined ? undefined : [given].flat().map((dir) => resolve(site.dir, dir));
  const find = (name: string) => dirs?.length === 0 ? undefined : site.which(name, dirs);
  const named = (option: "llvmConfig" | "clang", name: string) => {
    const path = find(name) ?? site.which(name);
    if (!path) throw new Error(`cannot find "${name}", which the option "${option}" names`);
    return resolve(site.dir, path);
  };

  const llvmConfig = options.llvmConfig === undefined
    ? find("llvm-config")
    : options.llvmConfig === false
    ? undefined
    : named("llvmConfig", options.llvmConfig);
  if (options.llvmConfig) dirs ??= [await answers.need(llvmConfig!, "--bindir")];

  const tools = findTools(
    [...listed(options.tools, false), ...listed(options.optionalTools, true)],
    find,
    dirs ? `in ${dirs.join(" or ") || "an empty list of folders"}` : "on PATH",
  );
  const clang = options.clang === undefined ? find("clang") : named("clang", options.clang);
  const [build, resources] = await Promise.all([
    describeBuild({ ...options, targetTriple: options.targetTriple ?? site.config.targetTriple }, llvmConfig, answers),
    // A clang that is broken is for its own tests to report.
    clang ? answers.need(clang, "-print-resource-dir").catch(() => "") : "",
  ]);
  await answers.save();

  return {
    path: dirs,
    targetTriple: build.targetTriple,
    features: {
      ...machineFeatures(),
      ...targetFeatures(build.targetTriple),
      ...featuresOf(build),
      clang: clang !== undefined,
      ...tools.features,
    },
    substitutions: [
      ...tools.substitutions,
      // Without a clang, a test that needs it fails on the path at which it should have been.
      ...clangSubstitutions(clang ?? join(dirs?.[0] ?? "", "clang"), resources),
      ...platformSubstitutions(build),
      [/%python(?![-\w])/, literal(site.which("python3") ?? site.which("python") ?? "python3")],
      ...errorSubstitutions(),
    ],
  };
}

function listed(tools: Options["tools"] = [], optional: boolean): Tool[] {
  return tools.map((tool) => ({ optional, ...typeof tool === "string" ? { name: tool } : tool }));
}

function clangSubstitutions(path: string, resources: string): Substitution[] {
  const headers = resources && ` -internal-isystem ${literal(join(resources, "include"))}`;
  const flags = {
    "%clang_cc1": ` -cc1${headers} -nostdsysteminc`,
    "%clang_cpp": " --driver-mode=cpp",
    "%clang_cl": " --driver-mode=cl",
    "%clangxx": " --driver-mode=g++",
    "%clang": "",
  };
  return Object.entries(flags).map(([name, more]) => [new RegExp(`${name}(?![-\\w])`), literal(path) + more]);
}

function platformSubstitutions({ hostTriple, targetTriple }: Build): Substitution[] {
  const system = systemOf(hostTriple);
  return [
    ["%itanium_abi_triple", literal(itaniumTriple(targetTriple))],
    ["%ms_abi_triple", literal(microsoftTriple(targetTriple))],
    ["%shlibext", system === "windows" ? ".dll" : system === "darwin" ? ".dylib" : ".so"],
    ["%exeext", system === "windows" ? ".exe" : ""],
  ];
}
