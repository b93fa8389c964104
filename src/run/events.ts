// A run is one ordered stream of these events. All of it is plain data that survives JSON.

/** A test's verdict, with lit's names. */
export type Status =
  | "PASS"
  | "FLAKYPASS"
  | "XFAIL"
  | "UNSUPPORTED"
  | "EXCLUDED"
  | "SKIPPED"
  | "FAIL"
  | "XPASS"
  | "UNRESOLVED"
  | "TIMEOUT";

/** Whether a verdict makes the run fail. */
export function isFailure(status: Status): boolean {
  return status === "FAIL" || status === "XPASS" || status === "UNRESOLVED" || status === "TIMEOUT";
}

/** A place in a file. */
export interface Location {
  /** The file's path. */
  readonly file: string;
  /** Counted from 1. */
  readonly line: number;
  /** Counted from 1. */
  readonly column?: number;
}

/** What a format says of one attempt at a test. */
export interface TestResult {
  /** The verdict, before XFAIL and retries apply. */
  readonly status: Status;
  /** The explanation. It is shown above the log of the commands that ran. */
  readonly output?: string;
  /** The line that decided the verdict. */
  readonly location?: Location;
  /** How the failing command ended, if `runScript` gave this result. */
  readonly exit?: { readonly code: number; readonly signal?: string };
  /** Measurements for the reports. */
  readonly metrics?: Readonly<Record<string, number | string>>;
}

/** Identifies a test in events. Reports name it `suite :: name`. */
export interface TestId {
  /** The suite's name. */
  readonly suite: string;
  /** The path within the suite. */
  readonly name: string;
}

/** A test's name as lit prints it. */
export function fullName(test: TestId): string {
  return `${test.suite} :: ${test.name}`;
}

/** The final outcome of a test. */
export interface TestRecord extends TestId {
  /** The absolute path that selects this test on the command line. */
  readonly path: string;
  /** The verdict. */
  readonly status: Status;
  /** The explanation, then the log. */
  readonly output: string;
  /** Seconds from the start of the run to the start of the test. */
  readonly start: number;
  /** Seconds that it took. */
  readonly elapsed: number;
  /** The slot that ran it, counted from 0. A test that never started has none. */
  readonly worker?: number;
  /** The line that decided the verdict. */
  readonly location?: Location;
  /** Measurements from the format. */
  readonly metrics?: Readonly<Record<string, number | string>>;
  /** Attempts made and allowed, if there was more than one. */
  readonly attempts?: { readonly made: number; readonly allowed: number };
  /** It passed before, and `--cache` found nothing changed. */
  readonly cached?: boolean;
  /** The commands of processes that it left running, and that dlit ended. */
  readonly leaks?: readonly string[];
}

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
}

/** A test has started. */
export interface TestStartEvent {
  /** The kind of event. */
  readonly type: "test-start";
  /** Which test. */
  readonly test: TestId;
  /** The slot that runs it, counted from 0. */
  readonly worker: number;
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
}

/** Something that happened in a run. Later releases may add kinds, so ignore those that you do not know. */
export type RunEvent = StartEvent | TestStartEvent | ResultEvent | NoteEvent | EndEvent;
