// What `lit.llvm` gives a Python config, for a config made with `editConfig`: the same features and substitutions, and no others.

import { type AnyValues, type ConfigContext, type ConfigDraft, type ExecResult, literal, pythonRegExp } from "dlit";
import { findFile, host, hostRunner } from "../toolbox/host.ts";
import { folderOf, isFile, joinPath, normalPath, PATH_DELIMITER } from "../toolbox/paths.ts";
import { litSubstitution } from "../toolbox/substitutions.ts";
import { show, toBoolean, toInteger } from "../toolbox/text.ts";
import { CLANG_VARIABLES, clangGuards, clangTools, standardSubstitutions, tripleSubstitutions } from "./clang.ts";
import { toolName, toolPattern, type ToolSpec } from "./tool_spec.ts";
import { errorSubstitutions, machineFeatures, sanitizerFeatures, targetFeatures } from "./facts.ts";

/** Where {@link LlvmSetup.findTool} looks, and what it does if it finds nothing. */
export interface FindOptions {
  /** The folders to look in; by default the value `llvm_tools_dir`. */
  readonly dirs?: readonly string[];
  /** A variable of the caller's that may name the program instead. */
  readonly variable?: string;
  /** Also looks on the tests' PATH. */
  readonly useInstalled?: boolean;
  /** Stops the run if the program is missing. */
  readonly required?: boolean;
  /** Prints no note of what was found. */
  readonly quiet?: boolean;
}

/** The options of {@link LlvmSetup.useClang} and {@link LlvmSetup.useLld}. */
export interface ProjectOptions extends Pick<FindOptions, "useInstalled"> {
  /** Folders to look in before the build's own. */
  readonly dirs?: readonly string[];
  /** Whether a missing program stops the run; true by default. */
  readonly required?: boolean;
}

/** A flag of `llvm-config`, and the features that its answer gives: a regex for each, or a function of the answer. */
export type FeatureQuery = readonly [
  flag: string,
  features: Readonly<Record<string, string>> | ((answer: string) => Iterable<string> | Promise<Iterable<string>>),
];

const SANITIZER_VARIABLES = ["ASAN", "HWASAN", "MSAN", "RTSAN", "TSAN", "UBSAN"].flatMap((name) =>
  name === "RTSAN" ? "RTSAN_OPTIONS" : [`${name}_OPTIONS`, `${name}_SYMBOLIZER_PATH`]
);

const SYSTEM_FEATURES: Readonly<Record<string, string>> = { SunOS: "system-solaris" };

/**
 * Sets a draft up as `lit.llvm` would. It learns about the build from the `values` that LLVM's site configs set, such as
 * `llvm_tools_dir` and `target_triple`.
 *
 * ```ts
 * import { editConfig } from "dlit";
 * import { LlvmSetup } from "dlit/plugins/llvm";
 *
 * export default editConfig((config, context) => {
 *   config.values.llvm_tools_dir = "/usr/lib/llvm-22/bin";
 *   const llvm = new LlvmSetup(config, context);
 *   llvm.useDefaultSubstitutions();
 *   llvm.addTools(["opt", { key: "%lli", program: "lli" }]);
 * });
 * ```
 */
export class LlvmSetup<Values = AnyValues> {
  readonly #config: ConfigDraft;
  readonly #context: ConfigContext;

  /** Takes the two arguments of the function that `editConfig` calls. */
  constructor(config: ConfigDraft<Values>, context: ConfigContext<Values>) {
    this.#config = config as ConfigDraft;
    this.#context = context as ConfigContext;
  }

  /** Whether tests are to run in lit's own shell: on Windows, or if the caller sets `LIT_USE_INTERNAL_SHELL`. */
  get usesLitShell(): boolean {
    const asked = host.env.LIT_USE_INTERNAL_SHELL;
    return asked ? toBoolean(asked) : host.system === "Windows";
  }

  /** Whether this config or one before it has called {@link initialize}, which always adds these three features. */
  get isInitialized(): boolean {
    const features = [...this.#config.features];
    return ["host=", "target=", "system-"].every((start) => features.some((name) => name.startsWith(start)));
  }

  /** Adds the features of the machine and of the build, and passes the sanitizers' variables on. */
  initialize(): void {
    const { params } = this.#context;
    const [hostTriple, targetTriple] = [this.#value("host_triple"), this.#value("target_triple")];
    const features = {
      [SYSTEM_FEATURES[host.system] ?? `system-${host.system.toLowerCase()}`]: true,
      ...machineFeatures(),
      ...targetFeatures(targetTriple ?? ""),
      [`host=${show(hostTriple)}`]: true,
      [`target=${show(targetTriple)}`]: true,
      "native": hostTriple && hostTriple === targetTriple,
      "zlib": this.#value("have_zlib"),
      "zstd": this.#value("have_zstd"),
      "reverse_iteration": this.#value("reverse_iteration"),
      "long_tests": toBoolean(params.run_long_tests),
    };
    const on = Object.entries(features).filter(([, isOn]) => isOn).map(([name]) => name);
    for (const name of [...on, ...sanitizerFeatures(this.#value("llvm_use_sanitizer") ?? "")]) {
      this.#config.features.add(name);
    }
    this.passVariables(SANITIZER_VARIABLES);
    if (/^x86_64.*-apple/.test(targetTriple ?? "") && toBoolean(params.use_gmalloc)) {
      this.#config.environment.DYLD_INSERT_LIBRARIES = params.gmalloc_path ?? "/usr/lib/libgmalloc.dylib";
    }
  }

  /** Puts folders at the front of a list such as PATH, and takes them out further back. */
  prependPath(variable: string, folders: string | readonly string[]): void {
    const { environment } = this.#config;
    const list = environment[variable] ? environment[variable].split(PATH_DELIMITER).map(normalPath) : [];
    for (const folder of [folders].flat().map(normalPath).reverse()) {
      if (list.includes(folder)) list.splice(list.indexOf(folder), 1);
      list.unshift(folder);
    }
    environment[variable] = list.join(PATH_DELIMITER);
  }

  /** Gives tests these variables of the caller's, where they are set. `prepend` adds each as {@link prependPath} does. */
  passVariables(names: string | readonly string[], { prepend = false }: { prepend?: boolean } = {}): void {
    for (const name of [names].flat().filter((name) => host.env[name])) {
      if (prepend) this.prependPath(name, host.env[name]);
      else this.#config.environment[name] = host.env[name];
    }
  }

  /** Takes variables out of the tests' environment. */
  clearVariables(names: readonly string[]): void {
    for (const name of names) delete this.#config.environment[name];
  }

  /**
   * Adds `%python` and `%errc_*`, and makes `FileCheck`, `| count` and `| not` the build's. With `builtins`, those three
   * stay dlit's own, which start no process.
   */
  useDefaultSubstitutions({ builtins = false }: { builtins?: boolean } = {}): void {
    this.#config.substitutions.push(["%python", `"${this.#value("python_executable") || host.python}"`]);
    if (!builtins) {
      const piped = (program: string) => ({
        key: `\\| \\b${program}\\b`,
        program,
        verbatim: true,
        unresolved: "fatal",
      });
      this.addTools([{ key: "FileCheck", unresolved: "fatal" }, piped("count"), piped("not")]);
    }
    this.addErrorMessages();
  }

  /** Adds `%errc_ENOENT`, `%errc_EISDIR`, `%errc_EINVAL` and `%errc_EACCES`. */
  addErrorMessages(): void {
    this.#config.substitutions.push(...errorSubstitutions(this.#value("errc_messages")));
  }

  /**
   * Substitutes each tool's full path for its name. `dirs` is by default the value `llvm_tools_dir`. It gives false, and
   * adds nothing, if a tool with `unresolved: "break"` is missing.
   */
  addTools(tools: readonly (string | ToolSpec)[], dirs: string | readonly string[] = []): boolean {
    const folders = [dirs].flat().join(PATH_DELIMITER) || this.#config.values.llvm_tools_dir;
    const substitutions = [];
    for (const tool of tools.map((tool): ToolSpec => typeof tool === "string" ? { key: tool } : tool)) {
      const { key, args = [], unresolved = "warn" } = tool;
      if (!["warn", "ignore", "break", "fatal"].includes(unresolved)) {
        throw new Error(
          `"unresolved" of the tool "${key}" must be warn, ignore, break or fatal, found "${unresolved}"`,
        );
      }
      const named = toolName(tool);
      if (!named) {
        this.#context.warn(`the tool "${key}" has no name that is one word, so, as in lit, it is not substituted`);
        continue;
      }
      const found = tool.command ?? this.#commandOf(tool.program ?? key, folders);
      const missing = `did not find ${named.name} in ${folders}`;
      if (!found) {
        if (unresolved === "fatal") throw new Error(missing);
        if (unresolved === "break") return false;
        if (unresolved === "ignore") continue;
        this.#context.note(missing);
      }
      const command = found ? [found, ...args].join(" ") : `${this.#config.values.llvm_tools_dir}/${named.name}`;
      substitutions.push(litSubstitution(toolPattern(tool), named.pipe + command));
    }
    this.#config.substitutions.push(...substitutions);
    return true;
  }

  #commandOf(program: string, folders: string): string | undefined {
    const path = findFile(program, folders);
    const command = this.#context.params[program] ?? (path && literal(path));
    const verifies = program === "llc" && host.env.LLVM_ENABLE_MACHINE_VERIFIER === "1";
    return command && verifies ? `${command} -verify-machineinstrs` : command;
  }

  /** The path of one program, if it is there. */
  findTool(name: string, { dirs, variable, useInstalled, required, quiet }: FindOptions = {}): string | undefined {
    const named = variable && host.env[variable];
    const path = named && isFile(named) ? named : (
      findFile(name, dirs?.join(PATH_DELIMITER) ?? this.#config.values.llvm_tools_dir) ??
        (useInstalled ? findFile(name, this.#config.environment.PATH) : undefined)
    );
    if (!path && required) throw new Error(`cannot find "${name}"${variable ? `; set ${variable} to its path` : ""}`);
    if (path && !quiet) this.#context.note(`using ${name}: ${path}`);
    return path;
  }

  /** Runs a program with the tests' environment. */
  run(argv: readonly string[]): Promise<ExecResult> {
    return hostRunner(this.#context.exec)(argv, { env: this.#config.environment });
  }

  /** Asks the build's `llvm-config`, and adds the features that its answers give. */
  async addFeaturesFrom(queries: readonly FeatureQuery[]): Promise<void> {
    const program = joinPath(this.#config.values.llvm_tools_dir, "llvm-config");
    const answers = (await this.run([program, ...queries.map(([flag]) => flag)])).stdout.split("\n");
    for (const [index, [, features]] of queries.entries()) {
      const answer = answers[index];
      if (answer === undefined) return;
      const names = typeof features === "function"
        ? await features(answer)
        : Object.keys(features).filter((pattern) => pythonRegExp(pattern).test(answer)).map((key) => features[key]);
      for (const name of names) this.#config.features.add(name);
    }
  }

  /** What `xcrun` says of the macOS SDK, if the target is Darwin and there is one. */
  async macSdk(fact: "path" | "version"): Promise<string | undefined> {
    if (!this.#value("target_triple")?.includes("darwin")) return;
    const asking = hostRunner(this.#context.exec)(["xcrun", `--show-sdk-${fact}`, "--sdk", "macosx"], { check: true });
    return await asking.then(({ stdout }) => stdout.trim() || undefined, () => undefined);
  }

  /** Sets `SDKROOT`, so that clang finds the system's headers on a Mac. */
  async useMacSdk(): Promise<void> {
    const path = await this.macSdk("path");
    if (path) this.#config.environment.SDKROOT = path;
  }

  /** The folder of the headers that come with a clang. */
  async clangHeaders(clang: string): Promise<string> {
    const { stdout } = await this.run([clang, "-print-file-name=include"]);
    if (!stdout.trim()) throw new Error(`${clang} does not tell where its own headers are`);
    return stdout.trim().replaceAll("\\", "/");
  }

  /** Prepares the environment for clang, and adds the substitutions for triples and C++ standards. It adds no `%clang`. */
  setUpClang(dirs: readonly string[] = []): void {
    this.clearVariables(CLANG_VARIABLES);
    this.prependPath("PATH", this.#toolDirs("clang", dirs));
    this.prependPath("LD_LIBRARY_PATH", this.#given(`${this.#project}_libs_dir`, "llvm_shlib_dir", "llvm_libs_dir"));
    const { substitutions } = this.#config;
    for (const [pattern, name] of [["%llvmshlibdir", "llvm_shlib_dir"], ["%pluginext", "llvm_plugin_ext"]]) {
      if (this.#value(name)) substitutions.push([pattern, this.#value(name)!]);
    }
    substitutions.push(
      ...tripleSubstitutions(this.#value("host_triple") ?? "", this.#value("target_triple") ?? ""),
      ...standardSubstitutions(toInteger(host.env.LIT_CLANG_STD_GROUP ?? 0)),
    );
  }

  /** Finds clang, keeps its path in the value `clang`, and adds `%clang` and its relatives, with `flags` after each. */
  async useClang(options: ProjectOptions & { readonly flags?: readonly string[] } = {}): Promise<void> {
    const { dirs = [], flags = [], required = true, useInstalled } = options;
    this.setUpClang(dirs);
    const clang = this.findTool("clang", {
      dirs: this.#toolDirs("clang", dirs),
      variable: "CLANG",
      required,
      useInstalled,
    });
    this.#config.values.clang = clang;
    if (clang) {
      const headers = literal(await this.clangHeaders(clang));
      this.#config.features.add("clang");
      this.addTools(clangTools(literal(clang), headers, flags), folderOf(clang));
      this.#config.substitutions.push(["%resource_dir", headers]);
    }
    this.#config.substitutions.push(...clangGuards());
  }

  /** Finds lld's four programs, and makes each a tool and a feature. It gives whether it found them all. */
  useLld({ dirs = [], required = true, useInstalled }: ProjectOptions = {}): boolean {
    const folders = this.#toolDirs("lld", dirs);
    this.prependPath("PATH", folders);
    const libraries = this.#given(`${this.#project}_libs_dir`, "lld_libs_dir", "llvm_shlib_dir", "llvm_libs_dir");
    this.prependPath("LD_LIBRARY_PATH", libraries);
    const tools = ["ld.lld", "lld-link", "ld64.lld", "wasm-ld"].flatMap((name) => {
      const path = this.findTool(name, { dirs: folders, required, useInstalled });
      if (path) this.#config.features.add(name);
      return path ? { key: name.replace(".", "\\."), command: literal(path) } : [];
    });
    this.addTools(tools, folders);
    return tools.length === 4;
  }

  get #project(): string {
    return this.#config.name.toLowerCase();
  }

  #toolDirs(project: string, first: readonly string[]): string[] {
    return [...first, ...this.#given(`${this.#project}_tools_dir`, `${project}_tools_dir`, "llvm_tools_dir")];
  }

  /** Those of these values that are set and not empty. */
  #given(...names: string[]): string[] {
    return names.flatMap((name) => this.#value(name) || []);
  }

  #value(name: string): string | undefined {
    const { values } = this.#config;
    return name in values ? values[name] : undefined;
  }
}
