// What the three kinds of update share while they turn one recording into edits.

import type { Test } from "../model/format.ts";
import type { Drafts, Origin } from "./drafts.ts";
import type { Option } from "./options.ts";
import type { Origins } from "./origins.ts";

export interface Round {
  readonly test: Test;
  readonly drafts: Drafts;
  readonly origins: Origins;
  readonly machinePaths: RegExp;
  readonly force: boolean;
  /** The command line's options for the schemes. */
  readonly options: readonly Option[];
  /** Whether the user asked for this test's checks, so that hand-written ones are in the way even if they pass. */
  readonly insists: boolean;
  /** Says what this test needs under one prefix of an origin. It throws if another test needs something else there. */
  claim(origin: Origin, prefix: string, content: string): void;
  /** Says why some expectations were left alone, though nothing is wrong. */
  skip(reason: string): void;
  warn(message: string): void;
}
