/**
 * Tests that compare a compiler's diagnostics with `expected-…` comments: `x.verify.cpp`, `x.verify.ts` and so on.
 *
 * ```ts
 * import verify from "dlit/plugins/verify";
 *
 * export default { plugins: [verify({ command: "tsc --noEmit --strict %s" })] };
 * ```
 *
 * @module
 */

import {
  checkOptions,
  type Command,
  literal,
  type Plugin,
  type ResolvedConfig,
  type Script,
  type Severity,
  shapes,
  type Step,
  type TestContext,
  type TestResult,
  type Verification,
  verifyDiagnostics,
} from "dlit";
import { extname } from "@std/path";
import { readAll } from "./compile/input.ts";
import { KEYWORDS, runInOwnFolder } from "./compile/own_folder.ts";
import {
  applyAll,
  defineDefault,
  inputOf,
  isDefault,
  madeStep,
  ownCompileFlags,
  wantsBash,
  withOwnDefinitions,
} from "./compile/substitutions.ts";
import { toCommandText, WORDS, type Words, wordsOf } from "./compile/words.ts";

export type { Words };

/** The options of {@link verify}. */
export interface Options {
  /**
   * The command that compiles `%s`, or one for each file ending, as in `{ ".ts": "tsc --noEmit %s" }`. By default
   * TypeScript goes to `deno check`, Rust to `rustc`, Swift to `swiftc`, and the rest to the compile plugin's compiler.
   */
  command?: Words | Readonly<Record<string, Words>>;
  /** The prefixes that count; `["expected"]` by default. */
  prefixes?: readonly string[];
  /** Severities that need no expectation; `["note"]` by default, as in libc++. */
  ignoreUnexpected?: readonly Severity[];
  /** Whether diagnostics with no location need no expectation. */
  ignoreUnlocated?: boolean;
  /** Whether an expectation may pass although the compiler's output cannot confirm its fix-its. */
  allowUncheckedFixIts?: boolean;
  /** Other files whose expectations count in every test, such as `%S/shared.swift`. */
  additionalFiles?: readonly string[];
  /** The reader's name, where the command does not show which compiler it runs. */
  reader?: string;
}

const DENO_CHECK = [Deno.execPath(), "check", "%s"];
const COMMANDS: Readonly<Record<string, Words>> = {
  ".ts": DENO_CHECK,
  ".tsx": DENO_CHECK,
  ".mts": DENO_CHECK,
  ".cts": DENO_CHECK,
  ".rs": "rustc %s --edition=2021 --crate-name=test_case --emit=metadata -o %t.rmeta",
  ".swift": "swiftc -typecheck %s",
};

/** Adds the `.verify` format, `%{verify}` and the `verify` builtin. */
export default function verify(options: Options = {}): Plugin {
  checkOptions("verify", options, {
    command: shapes.anyOf("a command, or one for each file ending", WORDS, shapes.recordOf(WORDS)),
    prefixes: shapes.listOf(shapes.text),
    ignoreUnexpected: shapes.listOf(shapes.oneOf("error", "warning", "note", "remark")),
    ignoreUnlocated: shapes.flag,
    allowUncheckedFixIts: shapes.flag,
    additionalFiles: shapes.listOf(shapes.text),
    reader: shapes.text,
  });
  let site: { dir: string; config: ResolvedConfig };
  return {
    name: "verify",
    keywords: KEYWORDS,
    commands: { verify: builtin(() => site.config) },
    configure({ dir, config }) {
      site = { dir, config };
      return { substitutions: [defineDefault("%{verify}", template(options, site), config)] };
    },
    adjustScript: (script, { config }) =>
      withOwnDefinitions(script, config, { "%{verify}": template(options, { ...site, config }, script) }),
    formats: [{
      name: "verify",
      matches: (path) => /\.verify\.[\w+]+$/.test(path),
      run: runTest,
    }],
  };
}

/** The text of `%{verify}`, for one script or for none in particular. */
function template(options: Options, { dir, config }: { dir: string; config: ResolvedConfig }, script?: Script): string {
  const { command, prefixes, ignoreUnexpected = ["note"], additionalFiles, reader } = options;
  const path = script?.file ?? "";
  const isOneCommand = typeof command === "string" || Array.isArray(command);
  const given = isOneCommand ? command as Words : { ...COMMANDS, ...command as object }[extname(path)];
  // Without the compile plugin, a config may define %{cxx} alone.
  const shared = ["%{flags}", "%{compile_flags}"].filter((name) =>
    !script || applyAll(config.substitutions, name) !== name || script.steps.some((step) => step.name === name)
  );
  let compile = given === undefined
    ? ["%{cxx}", inputOf(path), ...shared, "-fsyntax-only -Wno-error"].join(" ")
    : toCommandText(wordsOf(given, dir));
  if (script && !compile.includes("%{compile_flags}")) compile = [compile, ...ownCompileFlags(script)].join(" ");

  const flags = [
    // The default is spelled out, so that a -verify=… among the flags adds to it.
    ...(prefixes?.length ? prefixes : ["expected"]).map((prefix) => `--prefix=${prefix}`),
    ...ignoreUnexpected.length ? [`--ignore-unexpected=${ignoreUnexpected.join(",")}`] : [],
    ...options.ignoreUnlocated ? ["--ignore-unlocated"] : [],
    ...options.allowUncheckedFixIts ? ["--allow-unchecked-fix-its"] : [],
    ...wordsOf(additionalFiles, dir).map((file) => `--additional-file=${file}`),
    ...reader ? [`--reader=${reader}`] : [],
  ];
  // bash has no builtins of dlit's, unless a step with a judge takes the script away from it.
  const inBash = wantsBash(config) && !script?.steps.some(({ judge }) => judge);
  const program = inBash ? [Deno.execPath(), "run", "-A", import.meta.resolve("dlit"), "verify"] : ["verify"];
  return `${[...program.map(literal), ...flags.map((flag) => toCommandText([flag]))].join(" ")} %s -- ${compile}`;
}

function builtin(config: () => ResolvedConfig, onVerification?: (verification: Verification) => void): Command {
  return {
    help: "verify [OPTION]... FILE -- COMMAND...",
    async run({ args, cwd, exec, stdin, stdout, stderr }) {
      const bytes = args.includes("-") ? await readAll(stdin) : undefined;
      const outcome = await verifyDiagnostics(args, {
        cwd,
        readers: config().plugins.flatMap((plugin) => plugin.diagnosticReaders ?? []),
        run: (command, env) => exec(command, { env, stdin: bytes, quiet: true }),
      });
      if (outcome.verification) onVerification?.(outcome.verification);
      if (outcome.stdout) await stdout.write(outcome.stdout);
      if (outcome.stderr) await stderr.write(outcome.stderr);
      return outcome.code;
    },
  };
}

function runTest(test: TestContext): Promise<TestResult> {
  let verification: Verification | undefined;
  const judge: Step["judge"] = (exit) => {
    if (verification) return verdict(verification, test.path);
    // A config's own %{verify} need not use the builtin.
    const status = isDefault("%{verify}", test.config) || exit.code >= 126 ? "UNRESOLVED" : "FAIL";
    return exit.code === 0 ? undefined : { status, output: "%{verify} failed.", exit };
  };
  const builtins = {
    verify: builtin(() => test.config, (result) => {
      verification = result;
    }),
  };
  // TypeScript's tools look for deno.json and node_modules from the current folder upwards.
  const command = COMMANDS[extname(test.path)] === DENO_CHECK ? "cd %S && %{verify}" : "%{verify}";
  return runInOwnFolder(test, [madeStep("RUN", command, { judge })], { builtins });
}

function verdict(verification: Verification, path: string): TestResult | undefined {
  const { status, recognized, crashed, command, problems, missing, unexpected } = verification;
  if (command[0] === "%{cxx}") {
    return {
      status: "UNRESOLVED",
      output: 'There is no compiler: list the compile plugin, or give verify() a "command".',
    };
  }
  if (!recognized && !crashed) {
    return { status: "UNSUPPORTED", output: `No diagnostic reader fits the compiler "${command[0]}".` };
  }
  if (status === "PASS") return undefined;
  const [{ file = path, line = 0 } = {}] = status === "FAIL"
    ? [...missing.map(({ expectation }) => expectation.range), ...unexpected]
    : problems.map(({ range }) => range);
  const location = line ? { file, line } : undefined;
  if (status === "UNRESOLVED") return { status, output: `There is no verdict: ${problems[0].message}.`, location };
  if (problems.length) return { status, output: `The test fails, because ${problems[0].message}.`, location };
  return { status, output: "The compiler's diagnostics are not the expected ones.", location };
}
