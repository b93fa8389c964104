import { assert } from "@std/assert";
import fc from "fast-check";
import { FAMILIES } from "./cases.ts";
import { compare, describe, LLVM_FILECHECK } from "./oracle.ts";

// scripts/compare_filecheck.ts runs the same comparison at length.
for (const [name, family] of Object.entries(FAMILIES)) {
  Deno.test(`status and stderr are those of LLVM's FileCheck: ${name}`, { ignore: !LLVM_FILECHECK }, async () => {
    const folder = await Deno.makeTempDir();
    try {
      const property = fc.asyncProperty(family, async (testCase) => {
        const comparison = await compare(testCase, folder);
        assert(comparison.same, describe(testCase, comparison));
      });
      await fc.assert(property, { seed: 22, numRuns: 60, includeErrorInReport: true });
    } finally {
      await Deno.remove(folder, { recursive: true });
    }
  });
}
