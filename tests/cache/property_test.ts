// Makes random edits to a small project in C, Python and shell. After each, the cache must give the verdicts of a plain run.

import { assert, assertEquals } from "@std/assert";
import fc from "fast-check";
import { config, folderWith } from "../harness.ts";
import { cachedRun, needing, shell } from "./harness.ts";

/** Each file has a text that lets its tests pass and one that does not. Those that shadow another start absent. */
const PARTS = {
  "include/deep.h": ["#define DEEP 0", "#define DEEP 1"],
  "include/api.h": ['#include "deep.h"', "#define DEEP 1"],
  "early/api.h": ["#define DEEP 0", "#define DEEP 1"],
  "py/package/inner.py": ["answer = 0", "answer = 1"],
  "py/json.py": ["def loads(text): return 0", "def loads(text): return 1"],
  "sh/library.sh": ["answer=0", "answer=1"],
  "sh/hooks/extra": ["true ", "false"],
  "data/one/word": ["good", "evil"],
  "data/two/word": ["good", "evil"],
};
const SHADOWS = ["early/api.h", "py/json.py", "sh/hooks/extra"];

const FIXED = {
  "suite/lit.cfg.ts": config({ execRoot: "../out" }),
  "suite/c.t": "RUN: gcc -fsyntax-only -I%S/../early -I%S/../include %S/../main.c\n",
  "suite/python.t": "RUN: python3 -S -B %S/../py/main.py\n",
  "suite/shell.t": "RUN: sh %S/../sh/main.sh\n",
  "suite/builtins.t": "RUN: cat %S/../data/now/word | FileCheck %s\nCHECK: good\n",
  "suite/glob.t": "RUN: cat %S/../data/*/word > %t\nRUN: not grep evil %t\n",
  "main.c": "#include <api.h>\n_Static_assert(DEEP == 0);\n",
  "py/main.py": 'import json, sys\nfrom package import inner\nsys.exit(inner.answer + json.loads("0"))\n',
  "sh/main.sh":
    'cd "$(dirname "$0")"; . ./library.sh\nfor hook in hooks/*; do . ./$hook || exit 1; done\nexit $answer\n',
  "sh/hooks/usual": "true",
  "early/.keep": "",
};

const file = fc.constantFrom(...Object.keys(PARTS));
const written = fc.tuple(file, fc.constantFrom(0, 0, 1)).map(([name, which]) => [name, `echo '${PARTS[name][which]}'`]);
const edit = fc.oneof(
  written.map(([name, text]) => `${text} > ${name}`),
  written.map(([name, text]) => `${text} > new; mv new ${name}`),
  written.map(([name, text]) => `touch ${name}; cp -p ${name} old; ${text} > ${name}; touch -r old ${name}`),
  written.map(([name, text]) => `to=$(mktemp -p $PWD); ${text} > $to; ln -sf $to ${name}`),
  fc.constantFrom(...SHADOWS, "data/two/word").map((name) => `rm -f ${name}`),
  file.map((name) => `touch -c ${name}`),
  fc.constantFrom("one", "two").map((name) => `ln -sfn ${name} data/now`),
  fc.constant("rm -rf out/Output"),
);

Deno.test("cached verdicts equal uncached ones after any edits", needing("gcc", "python3"), async () => {
  using project = folderWith(FIXED);
  for (const [name, [good]] of Object.entries(PARTS)) if (!SHADOWS.includes(name)) project.write(name, `${good}\n`);
  await shell(project.dir, "ln -s one data/now");
  const seed = Number(Deno.env.get("DLIT_SEED") ?? 15);
  const numRuns = Number(Deno.env.get("DLIT_ROUNDS") ?? 12);
  const history = [];
  const seen = new Set();
  for (const edits of [[], ...fc.sample(fc.array(edit, { minLength: 1, maxLength: 3 }), { seed, numRuns })]) {
    history.push(...edits);
    await shell(project.dir, edits.join("\n"));
    const { verdicts } = await cachedRun(project.dir);
    const plain = await cachedRun(project.dir, ["suite"]);
    const served = Object.entries(verdicts).map(([name, verdict]) => [name, verdict === "cached" ? "PASS" : verdict]);
    assertEquals(Object.fromEntries(served), plain.verdicts, history.join("\n"));
    for (const verdict of Object.values(verdicts)) seen.add(verdict);
  }
  assert(seen.has("cached") && seen.has("FAIL"), "the edits must both break tests and spare them");
});
