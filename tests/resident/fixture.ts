import { assertEquals } from "@std/assert";
import { fromFileUrl, join } from "@std/path";
import { sleep } from "../../src/process/pace.ts";
import { which } from "../../src/process/which.ts";
import { attempt } from "../../src/text/errors.ts";
import { folderWith, run } from "../harness.ts";

export const needsCompiler = { ignore: Deno.build.os !== "linux" || !which("cc", "/", Deno.env.get("PATH")) };

export async function compile(...args) {
  assertEquals(await run(["cc", "-w", ...args], "/"), { code: 0, output: "" });
  // dlit does not trust a file that has changed within the clock's last tick.
  await sleep(30);
}

/** A folder with these files and with `bin/tool`, which is tool.c. */
export async function folderWithTool(files = {}, ...flags) {
  const folder = folderWith({ "bin/.keep": "", ...files });
  const tool = join(folder.dir, "bin/tool");
  await compile(fromFileUrl(new URL("tool.c", import.meta.url)), "-o", tool, ...flags);
  return { ...folder, tool };
}

/** The ids of the processes that run this file. */
export function processesOf(file) {
  return [...Deno.readDirSync("/proc")].map(({ name }) => Number(name))
    .filter((pid) => attempt(() => Deno.readLinkSync(`/proc/${pid}/exe`)) === file);
}
