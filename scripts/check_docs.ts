// Type-checks each TypeScript example in the README and the docs as a module of its own, and follows each link.
//
//   deno run -A scripts/check_docs.ts

import { existsSync, walkSync } from "@std/fs";
import { dirname, join, relative, resolve } from "@std/path";
import { ROOT, scratchFolder, succeed } from "./package/commands.ts";

const EXAMPLE = /^( *)```(?:ts|typescript)\n([^]*?)^\1```/gm;
const LINK = /\]\((?!\w+:)([^)#\s]*)(?:#([^)\s]+))?\)/g;

const pages = ["docs", "examples"].flatMap((folder) => [...walkSync(join(ROOT, folder))])
  .map(({ path }) => path).filter((path) => path.endsWith(".md")).concat(join(ROOT, "README.md"));

function prose(page: string): string {
  return Deno.readTextFileSync(page).replace(/^( *)```[^]*?^\1```/gm, "");
}

/** The anchors that GitHub gives the headings of a page. */
function anchorsOf(page: string): string[] {
  return Array.from(
    prose(page).matchAll(/^#+ (.*)/gm),
    ([, heading]) => heading.toLowerCase().replace(/[^\p{L}\d _-]/gu, "").replaceAll(" ", "-"),
  );
}

const problems: string[] = [];
for (const page of pages) {
  for (const [, path, anchor] of prose(page).replace(/`[^`\n]*`/g, "").matchAll(LINK)) {
    const target = path ? resolve(dirname(page), path) : page;
    if (!existsSync(target)) problems.push(`${relative(ROOT, page)}: there is no ${path}`);
    else if (anchor && !anchorsOf(target).includes(anchor)) {
      problems.push(`${relative(ROOT, page)}: there is no ${path}#${anchor}`);
    }
  }
}

// An example whose first line is a comment such as `// golden.ts` gets that name, so that another on its page can import it.
using scratch = scratchFolder("dlit-docs-");
const examples = pages.flatMap((page) => {
  const text = Deno.readTextFileSync(page);
  return Array.from(text.matchAll(EXAMPLE), ({ 2: code, index }) => {
    const line = text.slice(0, index).split("\n").length;
    const name = /^\s*\/\/ (\w+\.ts)$/.exec(code.split("\n")[0])?.[1] ?? `line-${line}.ts`;
    const path = join(scratch.path, relative(ROOT, page), name);
    Deno.mkdirSync(dirname(path), { recursive: true });
    Deno.writeTextFileSync(path, `${"\n".repeat(line)}${code}export {};\n`);
    return path;
  });
});
try {
  succeed([Deno.execPath(), "check", "--quiet", "--config", join(ROOT, "deno.json"), ...examples]);
} catch (error) {
  problems.push(String(error).replace(/^.*\n/, "").replaceAll(`file://${scratch.path}/`, ""));
}

console.log(problems.join("\n") || `${examples.length} examples and the links of ${pages.length} pages are sound`);
Deno.exitCode = problems.length > 0 ? 1 : 0;
