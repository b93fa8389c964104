// dlit's end-to-end tests. Each lays out a small suite from the parts after its END. line (%setup), runs dlit on it
// and checks what that printed (%want, with WANT: lines). `%exits(N) COMMAND` wants that status, and merges the outputs.

import { type Command, defineConfig, literal, type Plugin } from "dlit";
import { DELIMITER, fromFileUrl, join } from "@std/path";
import windows from "../windows/e2e_plugin.ts";

const root = fromFileUrl(new URL("../..", import.meta.url));

/** Each of these programs is a feature of the same name. */
const PROGRAMS = [
  "bash",
  "chromium",
  "clang",
  "cmake",
  "g++",
  "gcc",
  "git",
  "ninja",
  "python3",
  "rustc",
  "sbatch",
  "swiftc",
  "valgrind",
];

const exits: Command = {
  help: "exits STATUS COMMAND...",
  async run({ args: [wanted, ...argv], exec, stdout, stderr }) {
    const { code, stdout: output } = await exec(argv, { mergeOutput: true });
    await stdout.write(output);
    if (code !== Number(wanted)) await stderr.write(`${output}\nexpected status ${wanted}, found ${code}\n`);
    return code === Number(wanted) ? 0 : 1;
  },
};

const machine: Plugin = {
  name: "machine",
  commands: { exits },
  async configure({ which, exec }) {
    const llvm = which("llvm-config-22") && (await exec(["llvm-config-22", "--bindir"])).stdout.trim();
    const path = llvm ? [llvm] : [];
    return {
      features: {
        ...Object.fromEntries(PROGRAMS.map((name) => [name, Boolean(which(name) ?? which(name, path))])),
        llvm: Boolean(which("FileCheck", path)),
        linux: Deno.build.os === "linux",
        root: Deno.uid() === 0,
      },
      // LLVM's tools come last, so that nothing depends on them by accident; %llvm/FileCheck is LLVM's own.
      environment: { PATH: [Deno.env.get("PATH"), ...path].join(DELIMITER) },
      substitutions: [["%llvm", literal(llvm ?? "")]],
    };
  },
};

export default defineConfig({
  name: "dlit",
  suffixes: [".test"],
  excludes: ["Inputs"],
  shell: "posix",
  timeout: 180,
  plugins: Deno.build.os === "windows" ? [machine, windows] : [machine],
  environment: {
    NO_COLOR: "1",
    DENO_DIR: Deno.env.get("DENO_DIR") ?? null,
    XDG_CACHE_HOME: Deno.env.get("XDG_CACHE_HOME") ?? null,
    SLURM_CONF: Deno.env.get("SLURM_CONF") ?? null,
  },
  substitutions: [
    ["%setup", "rm -rf %t && split-file %s %t && cd %t"],
    ["%want", "FileCheck %s --check-prefix=WANT"],
    [/%exits\((\d+)\)/, "exits $1"],
    ["%dlit", `%deno run -A ${literal(join(root, "mod.ts"))}`],
    ["%deno", literal(Deno.execPath())],
    ["%root", literal(root)],
  ],
});
