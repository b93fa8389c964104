// Runs clang's own tests: dlit -Dsuite=llvm-project/clang/test -Dllvm-config=build/bin/llvm-config examples/llvm-clang
import { defineConfig } from "dlit";
import llvm from "dlit/plugins/llvm";
import { resolve } from "@std/path";

export default defineConfig(({ param }) => {
  const config = param("llvm-config", { default: "llvm-config-22", help: "The llvm-config of the build to test" });
  return {
    name: "clang",
    sourceRoot: resolve(param("suite", { help: "The folder of clang's tests" })),
    execRoot: resolve(param("out", { default: `${import.meta.dirname}/Output`, help: "Where the tests write" })),
    suffixes: [".c", ".cpp", ".m", ".mm", ".s", ".S", ".test"],
    excludes: ["Inputs"],
    features: ["clang-driver"],
    plugins: [llvm({
      llvmConfig: config.includes("/") ? resolve(config) : config,
      tools: ["clang"],
      optionalTools: ["opt", "llvm-dis", "llvm-objdump", "llvm-readobj"],
    })],
  };
});
