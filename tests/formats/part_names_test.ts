import { assert, assertEquals } from "@std/assert";
import { resolve } from "@std/path";
import fc from "fast-check";
import { PartNames } from "../../plugins/generate/names.ts";

Deno.test("a name that is accepted stays in the folder, and names a file of its own", () => {
  const name = fc.array(fc.constantFrom("a", "b", ".", "..", "/", "\\", "c:"), { maxLength: 5 }).map((parts) =>
    parts.join("")
  );
  const property = fc.property(fc.array(name), (candidates) => {
    const names = new PartNames();
    const paths = candidates.filter((name) => !names.claim(name)).map((name) => resolve("/folder", name));
    assertEquals(new Set(paths).size, paths.length);
    for (const path of paths) {
      assert(path.startsWith("/folder/") && !paths.some((other) => other.startsWith(path + "/")));
    }
  });
  fc.assert(property, { seed: 4, numRuns: 1000 });
  assertEquals(new PartNames().claim("sub/a..b.pass.cpp"), undefined);
});
