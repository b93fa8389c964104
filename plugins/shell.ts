/**
 * lit's shell tests: a file passes when each of its RUN lines does.
 *
 * @module
 */

import { defineFormat, type Format, type Plugin } from "dlit";

/** Options for {@link shell}. */
export interface Options {
  /** Which files are shell tests, by absolute path. By default, those that end in one of the config's `suffixes`. */
  readonly match?: RegExp;
}

/** The format that takes the `suffixes` files which no plugin does. */
export const shellFormat: Format = defineFormat({
  name: "shell",
  matches: (path, config) => config.suffixes.some((suffix) => path.endsWith(suffix)),
  run: (test) => test.runScript(),
});

/** Every suite has the shell format already. List this plugin to put it before another, or to choose files by pattern. */
export default function shell({ match }: Options = {}): Plugin {
  return {
    name: "shell",
    formats: [match ? { ...shellFormat, matches: (path) => path.search(match) >= 0 } : shellFormat],
  };
}
