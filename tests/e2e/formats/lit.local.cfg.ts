import { defineConfig, type Plugin } from "dlit";

const googletest: Plugin = {
  name: "googletest-installed",
  async configure({ exec }) {
    const header = await exec(["g++", "-E", "-xc++", "-"], { stdin: "#include <gtest/gtest_prod.h>\n" }).catch(
      () => {},
    );
    return { features: { gtest: header?.code === 0 } };
  },
};

export default defineConfig({
  plugins: [googletest],
  substitutions: [["%ordered", "%dlit -j1 --order=lexical"]],
});
