// Formats the translations with `deno fmt`, which every Deno has.

import { DENO_CONFIGS, nearestFiles } from "../config/imports/import_config.ts";
import { execAlone } from "../process/exec.ts";
import { attempt } from "../text/errors.ts";
import { join } from "../text/paths.ts";

/** The settings of the formatter that are about style, and not about which files it takes. */
const STYLE = ["lineWidth", "indentWidth", "useTabs", "singleQuote", "semiColons"];

/** Each text as `deno fmt` would lay it out beside the file `near`. It throws if one is not TypeScript. */
export async function formatAll(texts: readonly string[], near: string): Promise<string[]> {
  const distinct = [...new Set(texts)];
  const folder = await Deno.makeTempDir({ prefix: "dlit-migrate-" });
  const fileOf = (text: string) => join(folder, `${distinct.indexOf(text)}.ts`);
  try {
    for (const text of distinct) Deno.writeTextFileSync(fileOf(text), text);
    const [projectConfig] = nearestFiles(near, DENO_CONFIGS);
    const fmt = attempt(() => JSON.parse(Deno.readTextFileSync(projectConfig)).fmt) ?? {};
    Deno.writeTextFileSync(join(folder, "deno.json"), JSON.stringify({ fmt }, ["fmt", ...STYLE]));
    const env = { ...Deno.env.toObject(), NO_COLOR: "1", DENO_NO_UPDATE_CHECK: "1" };
    const { code, stderr } = await execAlone({ cwd: folder, env }, [
      Deno.execPath(),
      "fmt",
      "--quiet",
      ".",
    ]);
    if (code !== 0) throw new Error(`deno fmt failed on a translation, which is a fault of dlit's:\n${stderr}`);
    return texts.map((text) => Deno.readTextFileSync(fileOf(text)));
  } finally {
    await Deno.remove(folder, { recursive: true });
  }
}
