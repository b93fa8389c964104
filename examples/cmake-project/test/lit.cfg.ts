import { defineConfig } from "dlit";

// The build's lit.site.cfg.ts gives the version, the tool's folder and the feature lower-case.
export default defineConfig(({ param }) => ({
  name: "roman",
  suffixes: [".test"],
  strictFeatures: true,
  substitutions: [["%version", param("version", { help: "The version that the tool should report" })]],
}));
