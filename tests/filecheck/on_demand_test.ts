// The builtin loads the parts of FileCheck as it goes, so each must work as the first thing that a process checks.

import { assertEquals, assertStringIncludes } from "@std/assert";
import { config, DLIT, folderWith, results } from "../harness.ts";

const CASES = [
  ["a regex", "", "CHECK: {{a+}}", "PASS"],
  ["a definition", "-DX=a", "CHECK: a", "PASS"],
  ["equal DAGs", "", "CHECK-DAG: a\nCHECK-DAG: a", "PASS"],
  ["whole lines", "--match-full-lines", "CHECK: a a", "PASS"],
  ["an extension", "--extensions --mode=asm", "CHECK+: a", "PASS"],
  ["a miss", "", "CHECK: a b", "FAIL", "this is the closest line"],
  ["a mistake", "", "CHECK-NEXT: a", "FAIL", "without previous"],
  ["a dump of a pass", "--dump-input=always", "CHECK: a", "PASS", "<<<<<<"],
  ["help", "--help", "", "PASS", "--check-prefix"],
];

for (const [name, flags, checks, status, printed = ""] of CASES) {
  Deno.test(`the builtin's first call: ${name}`, async () => {
    using suite = folderWith({ "lit.cfg.ts": config(), "a.t": `RUN: echo a a | FileCheck %s ${flags}\n${checks}\n` });
    const { code, output } = (await results(DLIT, suite.dir, "."))["a.t"];
    assertEquals(code, status, output);
    assertStringIncludes(output, printed);
  });
}
