import { defineConfig, type Plugin } from "dlit";

/** A real project has a build system. This one has a single file, so its config builds it. */
const build: Plugin = {
  name: "build",
  async configure({ dir, exec }) {
    await Deno.mkdir(`${dir}/Output/bin`, { recursive: true });
    const { code, stderr } = await exec(["gcc", "../calc.c", "-o", "Output/bin/calc"]);
    if (code !== 0) throw new Error(stderr);
    return { path: ["Output/bin"] };
  },
};

export default defineConfig({
  name: "calculator",
  suffixes: [".test"],
  features: { "floating-point": false },
  plugins: [build],
});
