import { assert, assertEquals } from "@std/assert";
import { join, toFileUrl } from "@std/path";
import { htmlReport } from "../../src/report/html/page.ts";
import { config, DLIT, folderWith, run } from "../harness.ts";
import { CHROMIUM, openBrowser } from "./chromium.ts";
import { record, runOf, textOf } from "./records.ts";

Deno.test("the HTML report in Chromium", { ignore: !CHROMIUM }, async ({ step }) => {
  using folder = folderWith({
    "lit.cfg.ts": config(),
    "a-passes.t": "RUN: true",
    "b-slow.t": "RUN: sleep 1",
    "c-unsupported.t": "REQUIRES: moon\nRUN: true",
    "y-<img src=x>.t": String.raw`RUN: printf '</script><img src=x> \033[31m\377' && false`,
    "z-check.t": "RUN: echo beta 12 | FileCheck %s\nCHECK: betta 12",
  });
  await run([...DLIT, "-j1", "--order=lexical", "--html-output=r.html", "."], folder.dir);
  const url = toFileUrl(join(folder.dir, "r.html"));
  await using browser = await openBrowser(join(folder.dir, ".profile"));
  const listed = async () => (await browser.texts("#list .name")).map((name) => name.replace("demo :: ", "").trim());
  const reload = async (address) => (await browser.open("about:blank"), browser.open(address));
  const search = async (text) => (await browser.click("#search"), browser.send("Input.insertText", { text }));

  await step("failures come first, open, with their commands and explanations as text", async () => {
    await reload(url);
    assertEquals(await browser.texts("h1"), ["demo: 2 failed"]);
    assertEquals(await listed(), ["y-<img src=x>.t", "z-check.t", "a-passes.t", "b-slow.t", "c-unsupported.t"]);
    const [markup, check] = await browser.texts("details[open] pre");
    assert(markup.includes("\n</script><img src=x> \\xff\n"), markup);
    assert(check.includes("$ echo beta 12 | FileCheck") && check.includes("expected: betta 12"), check);
    assertEquals(await browser.texts("img"), []);
  });

  await step("verdicts filter, and the address keeps the choice", async () => {
    await browser.click("#verdicts button:nth-child(2)");
    await search("SLOW");
    await reload(await browser.evaluate("location.href"));
    assertEquals(await listed(), ["b-slow.t"]);
    await browser.click("#verdicts button:nth-child(1)");
    await browser.click("#verdicts button:nth-child(2)");
    assertEquals(await browser.texts("#shown"), ["No test matches."]);
  });

  await step("search reads the output too", async () => {
    await reload(url);
    await search("betta error");
    assertEquals(await listed(), ["z-check.t"]);
  });

  await step("the slowest tests and the timeline lead to a test", async () => {
    for (const target of [["#slowest button"], ["#timeline", 0.5, 0.2]]) {
      await reload(url);
      await browser.click(...target);
      assertEquals(await listed(), ["b-slow.t"]);
    }
  });

  await step("of 100,000 tests only a page is laid out, and search reaches the last", async () => {
    const records = Array.from({ length: 1e5 }, (_, i) =>
      record(`folder/${1e5 + i}.t`, {
        ...{ worker: i % 32, start: i >> 5, elapsed: 0.9 },
        ...i % 100 === 0 && { status: "FAIL", output: `$ tool\nerror: number ${i}` },
      }));
    folder.write("r.html", textOf(htmlReport(runOf(records))));
    await reload(url);
    assert(await browser.evaluate("document.querySelectorAll('*').length") < 2000);
    await browser.click("#more");
    assertEquals(await browser.texts("#shown"), ["Showing 400 of 100,000"]);
    await search("199999");
    assertEquals(await listed(), ["folder/199999.t"]);
  });

  assertEquals(browser.problems, []);
});
