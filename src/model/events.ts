// A run is one ordered stream of these events. All of it is plain data that survives JSON.

import type { TestId, TestRecord } from "./result.ts";

/** The first event. */
export interface StartEvent {
  /** The kind of event. */
  readonly type: "start";
  /** How many tests were found. */
  readonly discovered: number;
  /** How many of them are to run. Each gets one `result` event. */
  readonly selected: number;
  /** How many may run at once. */
  readonly workers: number;
  /** Seconds that the selected tests took in all last time, with a guess for new ones; 0 with no history. */
  readonly expectedSeconds: number;
  /** Under `--repeat`: how often each selected test is to run. It is 0 if `--until-fail` alone ends the run. */
  readonly rounds?: number;
}

/** A test has started. */
export interface TestStartEvent {
  /** The kind of event. */
  readonly type: "test-start";
  /** Which test. */
  readonly test: TestId;
  /** The slot that runs it, counted from 0. */
  readonly worker: number;
  /** Seconds that it took last time, if it has run before. */
  readonly lastSeconds?: number;
  /** If it is the first of a batch: how many tests the batch has. The others get no event of this kind. */
  readonly batchSize?: number;
}

/** A selected test has its verdict. */
export interface ResultEvent {
  /** The kind of event. */
  readonly type: "result";
  /** The outcome. */
  readonly record: TestRecord;
  /** This test's share of {@link StartEvent.expectedSeconds}. */
  readonly expectedSeconds?: number;
}

/** Under `--repeat` or `--until-fail`: a test has run, and is to run again before it gets its `result` event. */
export interface RepeatEvent {
  /** The kind of event. */
  readonly type: "repeat";
  /** The outcome of this one run. Its `runs` counts the runs so far. */
  readonly record: TestRecord;
  /** This test's share of {@link StartEvent.expectedSeconds}. */
  readonly expectedSeconds?: number;
}

/** Something to tell the user that is no test's verdict. */
export interface NoteEvent {
  /** The kind of event. */
  readonly type: "note";
  /** How much it matters. */
  readonly level: "note" | "warning";
  /** One line. */
  readonly message: string;
}

/** The last event. */
export interface EndEvent {
  /** The kind of event. */
  readonly type: "end";
  /** The outcome of every discovered test, the EXCLUDED ones too. */
  readonly records: readonly TestRecord[];
  /** Seconds that the run took. */
  readonly elapsed: number;
  /** Whether the run was stopped from outside. */
  readonly interrupted: boolean;
  /** Under `--resident`: how many calls of programs there were, and how many of them resident copies served. */
  readonly resident?: { readonly calls: number; readonly served: number };
}

/** Something that happened in a run. Later releases may add kinds, so ignore those that you do not know. */
export type RunEvent = StartEvent | TestStartEvent | RepeatEvent | ResultEvent | NoteEvent | EndEvent;
