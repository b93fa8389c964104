// The words for why a test ran, and for why it is not cached.

import { shortPath } from "../config/load.ts";
import type { Obstacle } from "./footprint.ts";
import { ABSENT, partsOf } from "./inputs.ts";
import type { Change } from "./survey.ts";

/** A clause that can follow "because". It names the `test` if one is given, and otherwise calls that "it". */
export function describeChange(change: Change, test?: string): string {
  switch (change.cause) {
    case "new":
      return test ? `${test} is new` : "no pass of it is on record";
    case "dlit":
      return "dlit, Deno, the user or the umask changed";
    case "settings":
      return test ? `the settings of ${test} changed` : "its settings or environment changed";
    case "config":
      return `${shortPath(change.path)} appeared`;
    case "edited":
      return `${shortPath(change.path)} changed`;
    case "flags":
      return "the flags or the test's data changed";
    case "moved":
      return "it passed in another checkout, and one of its inputs holds that checkout's path";
  }
  const { input, path, state } = change;
  if (input.aspect === "variable") return path ? `the variable ${path} changed` : "the environment changed";
  if (input.aspect === "leftovers") return `the files that match ${shortPath(path)}* changed`;
  if (state === ABSENT) return `${shortPath(path)} is gone`;
  if (input.state === ABSENT) return `${shortPath(path)} appeared`;
  if (input.aspect === "names") return `the names in ${shortPath(path)} changed`;
  const [before, after] = [input.state, state].map(partsOf);
  if (before.kind === "link" && after.kind === "link") return `the target of the link ${shortPath(path)} changed`;
  const isSameFile = before.kind === after.kind && before.hash === after.hash;
  return isSameFile ? `the permissions of ${shortPath(path)} changed` : `${shortPath(path)} changed`;
}

/** A clause that can follow "because". */
export function describeObstacle({ cause, subject = "" }: Obstacle): string {
  switch (cause) {
    case "writes-outside":
      return `it changes ${shortPath(subject)}, which is outside its temporary paths`;
    case "changed-meanwhile":
      return `${shortPath(subject)} changed while it ran`;
    case "rewrites-leftover":
      return `it reads ${shortPath(subject)}, which an earlier run left, and then changes it`;
    case "reads-scratch":
      return `it reads ${subject}, which another test left in TMPDIR`;
    case "reads-special":
      return `it uses ${shortPath(subject)}, which is no ordinary file`;
    case "network":
      return "it opens a network connection";
    case "opaque":
      return `dlit cannot follow ${subject}`;
    case "untraced":
      return "it starts a program that could not be traced";
    case "survivor":
      return "it leaves a process running";
    case "disturbed":
      return "it passes only without the tracer";
    case "richer-result":
      return "its result has metrics or a code of its own";
    case "suite-check":
      return "it checks the whole suite";
  }
}
