// How a format that has no RUN lines to sort learns of the mode.

import type { ResolvedConfig } from "dlit";

export const MODES = ["full", "build-only", "run-only"] as const;
export const BUILD_AND_RUN = "build-and-run-mode";

export type Mode = typeof MODES[number];

/** The mode of a folder's tests; `full` without the testModes plugin. */
export function modeOf({ plugins, features }: ResolvedConfig): Mode {
  if (features[BUILD_AND_RUN] || !plugins.some(({ name }) => name === "testModes")) return "full";
  return features["run-mode"] ? "run-only" : "build-only";
}
