import { assertEquals, assertThrows } from "@std/assert";
import { join, toFileUrl } from "@std/path";
import { writeAtomically } from "../../src/text/atomic_write.ts";
import { encode } from "../../src/text/encoding.ts";
import { folderWith, ROOT, run } from "../harness.ts";

const linuxOnly = { ignore: Deno.build.os !== "linux" };

Deno.test("kill -9 in the middle of a write leaves the old contents", linuxOnly, async () => {
  using folder = folderWith({
    "timings.json": "old",
    "killed.js": `import { writeAtomically } from "${toFileUrl(join(ROOT, "src/text/atomic_write.ts"))}";
      writeAtomically("timings.json", function* () {
        yield new TextEncoder().encode("half");
        Deno.kill(Deno.pid, "SIGKILL");
      }());`,
  });
  const { code } = await run([Deno.execPath(), "run", "-A", "-c", join(ROOT, "deno.json"), "killed.js"], folder.dir);
  assertEquals(code, 137);
  assertEquals(Deno.readTextFileSync(join(folder.dir, "timings.json")), "old");
});

Deno.test("a write goes through links, also to a file that is not there yet", linuxOnly, () => {
  using folder = folderWith({ "real/deep/other": "" });
  const at = (name) => join(folder.dir, name);
  Deno.symlinkSync("real/deep", at("near"));
  Deno.symlinkSync("../report", at("near/link"));
  for (const text of ["first", "second"]) {
    writeAtomically(at("near/link"), encode(text));
    assertEquals(Deno.readTextFileSync(at("real/report")), text);
  }
  Deno.symlinkSync("loop", at("loop"));
  assertThrows(() => writeAtomically(at("loop"), encode("")), Error, "Too many levels of symbolic links");
});
