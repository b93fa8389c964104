// Follows what GoogleTest's usual printer says while a program runs.
//
// A program may replace that printer, redirect its output, or print lines that look like the printer's. So nothing here
// makes a case pass. It divides the log among the cases, restarts the timeout, and says which case to suspect of a crash.

import { Log } from "./log.ts";

const START = "[ RUN      ] ";
const FAILED = "[  FAILED  ] ";
const ENDS = ["[       OK ] ", FAILED, "[  SKIPPED ] "];
const AFTER_NAME = /^(?:$|, where | \(\d+ ms\)$)/;
const SET_UP = "[----------] Global test environment set-up.";
const FAILURE = /: Failure$|: SetUpTestSuite or TearDownTestSuite$/;
const LAST_LINE = /^ ?\d+ FAILED TESTS?$/;
const FOOTNOTE = /^\s*(?:YOU HAVE \d+ DISABLED TESTS?)?$/;

/** A line without end is logged in pieces of about this many characters. */
const MAX_LINE = 1 << 18;

/** The output of one process, as far as it has come. */
export class Progress {
  /** All that was printed. */
  readonly log: Log = new Log();
  /** What each case printed, for the cases that were seen to end. */
  readonly ended: Map<string, string> = new Map();
  /** The cases that were seen to fail. With `--gtest_repeat`, the report knows only of the last round. */
  readonly failed: Set<string> = new Set();
  /** The case that was seen to start and not to end. */
  running?: { readonly name: string; readonly log: Log };
  /** What the global set-up printed. */
  readonly setUpLog: Log = new Log();
  /** Whether the printer was last heard of in the global set-up. */
  isInSetUp: boolean = false;
  /** Whether something failed outside any case, such as a suite's set-up. The report leaves that out. */
  failedOutside: boolean = false;
  /** Whether the output ends with the count of failed cases. A sanitizer's report would come after that. */
  endsWithFailureCount: boolean = false;

  readonly #decoder = new TextDecoder();
  #partialLine = "";

  /** `onEnd` is called as each of `names` is seen to end. */
  constructor(private readonly names: ReadonlySet<string>, private readonly onEnd: (name: string) => void = () => {}) {}

  add(bytes: Uint8Array): void {
    const lines = this.#decoder.decode(bytes, { stream: true }).split("\n");
    lines[0] = this.#partialLine + lines[0];
    this.#partialLine = lines.pop()!;
    for (const line of lines) this.#readLine(line.replace(/\r$/, ""));
    if (this.#partialLine.length > 2 * MAX_LINE) {
      this.#write(this.#partialLine.slice(0, -MAX_LINE));
      this.#partialLine = this.#partialLine.slice(-MAX_LINE);
    }
  }

  /** Call this when the process has ended. */
  close(): void {
    if (this.#partialLine) this.endsWithFailureCount = false;
    this.#write(this.#partialLine);
    this.#partialLine = "";
  }

  #write(text: string): void {
    this.log.add(text);
    this.running?.log.add(text);
  }

  // The printer's words need not start their line, because a case may print text without a newline.
  #readLine(line: string): void {
    if (this.running) this.#readInCase(line, this.running.name, this.running.log);
    else this.#readOutsideCases(line);
  }

  #readInCase(line: string, name: string, log: Log): void {
    const marker = ENDS.find((end) => line.includes(end + name));
    const at = marker ? line.lastIndexOf(marker + name) : -1;
    if (!marker || !AFTER_NAME.test(line.slice(at + marker.length + name.length))) return this.#write(line + "\n");
    this.log.add(line + "\n");
    this.running = undefined;
    if (!this.failed.has(name)) this.ended.set(name, log + line.slice(0, at));
    if (marker === FAILED) this.failed.add(name);
    this.onEnd(name);
  }

  #readOutsideCases(line: string): void {
    this.log.add(line + "\n");
    if (line.includes("[----------] ")) this.isInSetUp = line.endsWith(SET_UP);
    else if (this.isInSetUp) this.setUpLog.add(line + "\n");
    if (FAILURE.test(line)) this.failedOutside = true;
    if (!FOOTNOTE.test(line)) this.endsWithFailureCount = LAST_LINE.test(line);
    const start = line.indexOf(START);
    const name = line.slice(start + START.length);
    if (start >= 0 && this.names.has(name)) this.running = { name, log: new Log() };
  }
}
