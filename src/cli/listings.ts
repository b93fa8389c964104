// The flags that list tests, suites or features, and run no test.

import type { FoundTest } from "../discovery/test.ts";
import { suiteListing, testListing } from "../report/listings.ts";
import { usedFeatures } from "../report/used_features.ts";
import { UsageError } from "../text/errors.ts";
import type { Flags } from "./flags.ts";
import { print } from "./output.ts";

export function list(tests: readonly FoundTest[], flags: Flags): void {
  if (tests.length === 0 && !flags.has("allow-empty-runs")) throw new UsageError("found no tests");
  if (flags.has("show-suites")) print(suiteListing(tests));
  if (flags.has("show-tests")) print(testListing(tests));
  if (flags.has("show-used-features")) print(usedFeatures(tests, flags.has("verbose")));
}
