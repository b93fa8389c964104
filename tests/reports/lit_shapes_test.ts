// lit and dlit report on one suite, and what they write is compared with times and logs taken out.

import { assertEquals } from "@std/assert";
import { join } from "@std/path";
import { config, DLIT, folderWith, LLVM, run } from "../harness.ts";

const SUITE = {
  "lit.cfg.ts": config({ name: "my.suite" }),
  "lit.cfg.py":
    'import lit.formats\nconfig.name = "my.suite"\nconfig.suffixes = [".t"]\nconfig.test_format = lit.formats.ShTest()',
  "pass.t": "RUN: true",
  "sub.d/deep/a&b<c>.t": "RUN: false",
  "xfail.t": "XFAIL: *\nRUN: false",
  "requires.t": "REQUIRES: this, that && other\nRUN: true",
  "unsupported.t": "UNSUPPORTED: true\nRUN: true",
  "unresolved.t": "",
  "excluded.t": "RUN: true",
};

async function bothWrite(flag, ...args) {
  using folder = folderWith(SUITE);
  const texts = [];
  for (const runner of [[join(LLVM, "lit")], DLIT]) {
    const report = join(folder.dir, `report-${texts.length}`);
    await run([...runner, flag, report, ...args, "."], folder.dir);
    texts.push(Deno.readTextFileSync(report));
  }
  return texts;
}

/** The JSON with only the type left of what varies from run to run, and without dlit's additions. */
function shapeOf(json) {
  const varying = ["elapsed", "output", "contents", "dur", "ts", "pid", "0", "1", "2"];
  return JSON.parse(json, (key, value) => {
    if (key === "dlit") return undefined;
    if (key === "duration") return /^\d+\.\d{9}s$/.test(value);
    if (key === "start_time") {
      return /^[\d-]{10}T[\d:.]+Z$/.test(value) && Math.abs(Date.parse(value) - Date.now()) < 1e6;
    }
    return varying.includes(key) && typeof value !== "object" ? typeof value : value;
  });
}

const FILTER = ["--filter-out", "excluded"];

for (const args of [["-o", ...FILTER], ["-o", "--report-failures-only"], ["--resultdb-output", ...FILTER]]) {
  Deno.test(`${args.join(" ")} has lit's shape`, { ignore: !LLVM }, async () => {
    const [lit, dlit] = await bothWrite(...args);
    assertEquals(shapeOf(dlit), shapeOf(lit));
  });
}

// lit cannot write a trace once a test is excluded.
Deno.test("--time-trace-output has lit's shape", { ignore: !LLVM }, async () => {
  const [lit, dlit] = await bothWrite("--time-trace-output");
  assertEquals(shapeOf(dlit), shapeOf(lit));
});

for (const args of [FILTER, ["--report-failures-only"]]) {
  Deno.test(`--xunit-xml-output ${args.join(" ")} is lit's text`, { ignore: !LLVM }, async () => {
    const [lit, dlit] = (await bothWrite("--xunit-xml-output", ...args))
      .map((xml) => xml.replace(/time="\d+\.\d\d"/g, "time").replace(/<!\[CDATA\[.+?\]\]>/gs, "log"));
    assertEquals(dlit, lit);
  });
}
