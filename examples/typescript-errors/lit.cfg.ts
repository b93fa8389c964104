import { defineConfig } from "dlit";
import verify from "dlit/plugins/verify";

export default defineConfig(({ params }) => ({
  name: "typescript-errors",
  execRoot: params.build,
  plugins: [
    // With no command, TypeScript goes to `deno check`.
    verify({
      command: params.tsc && `${params.tsc} --noEmit --strict --target es2022 --allowImportingTsExtensions %s`,
    }),
  ],
}));
