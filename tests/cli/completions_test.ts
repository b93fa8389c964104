// Each shell loads dlit's completions on a terminal, and Tab is pressed in it.

import { assertEquals } from "@std/assert";
import { join } from "@std/path";
import { commandSyntax } from "../../src/cli/completions/syntax.ts";
import { which } from "../../src/process/which.ts";
import { quote } from "../../src/script/literal.ts";
import { cacheSetting } from "../../src/run/workspace.ts";
import { DLIT, folderWith, run } from "../harness.ts";
import { terminal, TMUX } from "../terminal.ts";

const FILES = {
  "bin/dlit": `#!/bin/sh\n${cacheSetting()}exec ${DLIT.map(quote).join(" ")} "$@"\n`,
  "suite/lit.cfg.ts": `export default ({ param }) => {
    param("mode", { choices: ["fast", "thorough"], default: "fast", help: "How hard to try" });
    return { name: "demo", suffixes: [".t"], excludes: ["Inputs"] };
  };`,
  "suite/parser/numbers.t": "",
  "suite/parser/numbers.txt": "",
  "suite/parser/two words.t": "",
  "suite/Inputs/data.t": "",
  "suite/node_modules/other.t": "",
};

/** What is typed, with a tab for each press of that key, and the words that the line then has. */
const CASES = [
  ["compl\tz\t", "completions zsh"],
  ["--until\t--order lex\t--summary=te\t", "--until-fail --order lexical --summary=terse"],
  ["su\tp\tn\t", "suite/parser/numbers.t"],
  ["debug --cle\tsuite/parser/t\t", "debug --clean suite/parser/two words.t"],
  ["filecheck --match-f\t--dump-input al\t", "filecheck --match-full-lines --dump-input always"],
  ["verify --reader ru\t--ignore-unl\t", "verify --reader rustc --ignore-unlocated"],
  ["suite -Dmo\tt\t", "suite -Dmode=thorough"],
  ["suite --param mode=f\t-o suite/parser/numbers.tx\t", "suite --param mode=fast -o suite/parser/numbers.txt"],
];

/** How to start each shell, load the completions, and then have `dlit` print its words when Enter is pressed. */
const SHELLS = {
  bash: [["--norc"], "source <(dlit completions bash)"],
  // zsh takes vi's keys if EDITOR names vi, and npx sets it so.
  zsh: [["-f"], "bindkey -e; autoload compinit; compinit -u -D; source <(dlit completions zsh)"],
  fish: [["--no-config"], "dlit completions fish | source"],
};

for (const [shell, [flags, load]] of Object.entries(SHELLS)) {
  Deno.test(`Tab in ${shell}`, { ignore: !TMUX || !which(shell, ".", Deno.env.get("PATH")) }, async () => {
    using home = folderWith(FILES);
    const env = { PATH: `${join(home.dir, "bin")}:${Deno.env.get("PATH")}`, HOME: home.dir, HISTFILE: "/dev/null" };
    using screen = terminal([shell, ...flags], home.dir, { env, columns: 200 });
    screen.press(`${load}; echo lo''aded`, "Enter");
    await screen.shows(/^loaded/m);
    for (const [index, [typed, words]] of CASES.entries()) {
      screen.press(`dlit ${typed}`, "C-a", `echo line ${index}: `, "Enter");
      const line = new RegExp(`^line ${index}: dlit (.*)`, "m");
      assertEquals(line.exec(await screen.shows(line))[1].trim(), words);
    }
  });
}

Deno.test("only tests and the folders that may hold them are offered", async () => {
  using home = folderWith({ ...FILES, "broken/lit.cfg.ts": "export default 1 +", "broken/a.t": "" });
  const offered = async (...args) => (await run([...DLIT, "completions", ...args], home.dir)).output;
  assertEquals(await offered("--tests=suite/"), "suite/parser/\n");
  assertEquals(await offered("--tests=broken/a"), "broken/a.t\n");
  assertEquals(await offered("--params=", "--", "-v", "suite", "-D"), "mode=\tHow hard to try\n");
});

Deno.test("each of dlit's own commands has its flags in the completions", async () => {
  const without = (await commandSyntax()).filter(({ flags }) => flags.length === 0).map(({ name }) => name);
  assertEquals(without, ["not", "count", "split-file"]);
});
