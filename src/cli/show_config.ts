// `dlit --show-config PATH...`

import { discover, type DiscoveryOptions } from "../discovery/discover.ts";
import type { SuiteFinder } from "../discovery/suites.ts";
import { statOf } from "../process/which.ts";
import { configListing } from "../report/config_listing.ts";
import { join } from "../text/paths.ts";
import { print } from "./output.ts";

/** Prints the settings at each path. A folder need hold no test. */
export async function showConfig(
  paths: readonly string[],
  finder: SuiteFinder,
  options: DiscoveryOptions,
): Promise<void> {
  for (const [index, path] of paths.entries()) {
    const { suite, steps } = await finder.locate(path);
    let listing: string;
    if (statOf(join(suite.config.sourceRoot, ...steps))?.isDirectory || statOf(path)?.isDirectory) {
      let folder = await finder.top(suite);
      for (const step of steps) folder = await finder.below(folder, step);
      listing = configListing(folder);
    } else {
      const [test] = await discover([path], finder, options);
      listing = configListing(test.folder, test);
    }
    print((index ? "\n" : "") + listing);
  }
}
