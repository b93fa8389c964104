// Formats the translations with `deno fmt`, which every Deno has.

import { DENO_CONFIGS, nearestFiles } from "../config/imports/import_config.ts";
import type { ExecResult } from "../model/process.ts";
import { execAlone } from "../process/exec.ts";
import { attempt } from "../text/errors.ts";
import { basename, join, SEPARATOR } from "../text/paths.ts";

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
    const style = JSON.parse(JSON.stringify(fmt, STYLE));
    const first = await runFormatter(folder, style, ["."]);
    // The formatter adds the braces that a long `if` needs one in each pass, and gives up after five passes.
    const unsettled = distinct.map(fileOf).filter((file) => first.stderr.includes(SEPARATOR + basename(file)));
    if (unsettled.length > 0) {
      await runFormatter(folder, { ...style, useBraces: "always", singleBodyPosition: "nextLine" }, unsettled);
    }
    const { code, stderr } = first.code === 0 ? first : await runFormatter(folder, style, ["."]);
    if (code !== 0) throw new Error(`deno fmt failed on a translation, which is a fault of dlit's:\n${stderr}`);
    return texts.map((text) => Deno.readTextFileSync(fileOf(text)));
  } finally {
    await Deno.remove(folder, { recursive: true });
  }
}

function runFormatter(folder: string, style: object, paths: readonly string[]): Promise<ExecResult> {
  Deno.writeTextFileSync(join(folder, "deno.json"), JSON.stringify({ fmt: style }));
  const env = { ...Deno.env.toObject(), NO_COLOR: "1", DENO_NO_UPDATE_CHECK: "1" };
  return execAlone({ cwd: folder, env }, [Deno.execPath(), "fmt", "--quiet", ...paths]);
}
