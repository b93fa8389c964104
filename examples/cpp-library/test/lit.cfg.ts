import { defineConfig } from "dlit";
import compile from "dlit/plugins/compile";
import executable from "dlit/plugins/executable";
import generate from "dlit/plugins/generate";
import googletest from "dlit/plugins/googletest";
import verify from "dlit/plugins/verify";

export default defineConfig(({ params }) => ({
  name: "ring",
  execRoot: params.build ?? "../build",
  plugins: [
    compile({
      cxx: params.cxx ?? "c++",
      flags: ["-std=c++17"],
      compileFlags: ["-I../include", "-Wall", "-Werror"],
      probe: (compiler) => ({
        features: { ubsan: compiler.builds("int main() {}", "-fsanitize=undefined") },
      }),
    }),
    verify(),
    generate(),
    googletest({ match: /Tests$/ }),
    executable({ match: /_check$/ }),
  ],
}));
