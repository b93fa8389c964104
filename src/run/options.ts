import type { Format } from "../model/format.ts";
import type { Elsewhere, ExecutionOptions, Tracker } from "./context.ts";
import type { Plan } from "./plan.ts";
import type { Repetition } from "./repeats.ts";
import type { SelectionOptions } from "./select.ts";

/** All that a caller says about one run. */
export interface RunOptions extends SelectionOptions, ExecutionOptions {
  readonly defaultFormat: Format;
  readonly workers: number;
  readonly maxFailures?: number;
  /** Seconds for the whole run. */
  readonly maxTime?: number;
  readonly repetition?: Repetition;
  /** `--resident` or `--no-resident`. Without either, the configs decide. */
  readonly resident?: boolean;
  /** Whether notes may explain more. */
  readonly verbose?: boolean;
  readonly allowEmpty?: boolean;
  /** Gives a format's `runBatch` all the tests of a file at once. */
  readonly wholeFiles?: boolean;
  readonly skipTimings?: boolean;
  /** Interrupts the run. The tests that it leaves unfinished are SKIPPED. */
  readonly signal?: AbortSignal;
  readonly tracker?: Tracker;
  readonly elsewhere?: Elsewhere;
  /** Hears of the plan just before the first event. */
  readonly onPlan?: (plan: Plan) => void;
}
