// Reads what a GoogleTest program prints.

/** How one case ended. */
export interface CaseResult {
  status: "PASS" | "FAIL" | "SKIPPED";
  /** What it printed. */
  output: string;
}

/** The `Suite.Case` names in the output of `--gtest_list_tests`. */
export function parseList(output: string): string[] {
  const names: string[] = [];
  let suite: string | undefined;
  for (const line of output.split(/\r?\n/)) {
    const name = /^ {2}([^\s#]+)(?: {2}#.*)?$/s.exec(line)?.[1];
    if (name && suite) names.push(suite + name);
    else suite = /^(\S+\.)(?: {2}#.*)?$/s.exec(line)?.[1];
  }
  return names;
}

const STATUSES = { OK: "PASS", FAILED: "FAIL", SKIPPED: "SKIPPED" } as const;
const START = /\[ RUN {6}\] (\S+)$/;
const END = /\[ +(OK|FAILED|SKIPPED) +\] ([^\s,]+)(?:, where .*?)?(?: \(\d+ ms\))?$/s;
const FAILURE = /: Failure$|: SetUpTestSuite or TearDownTestSuite$/;

/** Of more than twice this many characters, a log keeps the head and the tail. */
const HALF_LOG = 1 << 19;

class Log {
  #head = "";
  #tail = "";
  #cut = false;

  add(text: string): void {
    if (this.#head.length < HALF_LOG) this.#head += text;
    else if ((this.#tail += text).length > 2 * HALF_LOG) [this.#tail, this.#cut] = [this.#tail.slice(-HALF_LOG), true];
  }

  toString(): string {
    return this.#head + (this.#cut ? "\n[... cut ...]\n" : "") + this.#tail;
  }
}

/** Follows a run as it prints. */
export class Transcript {
  /** The cases that have ended. */
  readonly outcomes = new Map<string, CaseResult>();
  /** The case that has started and not ended. */
  running?: { name: string; log: Log };
  /** All that was printed. */
  readonly log = new Log();
  /** Whether GoogleTest printed its opening line, and so has its usual printer. */
  started = false;
  /** Whether GoogleTest got as far as its summary. */
  finished = false;
  /** Whether something failed outside any case, such as a suite's set-up. */
  failedOutside = false;
  readonly #decoder = new TextDecoder();
  #partial = "";

  /** `onEnd` is called as each of `names` ends. */
  constructor(
    private readonly names: ReadonlySet<string>,
    private readonly onEnd: (name: string, outcome: CaseResult) => void,
  ) {}

  add(bytes: Uint8Array): void {
    const lines = this.#decoder.decode(bytes, { stream: true }).split("\n");
    lines[0] = this.#partial + lines[0];
    this.#partial = lines.pop()!;
    for (const line of lines) this.#readLine(line.replace(/\r$/, ""));
    if (this.#partial.length > HALF_LOG) {
      // A line without end is logged in pieces, keeping enough to hold the start of a marker.
      this.#write(this.#partial.slice(0, -HALF_LOG / 2));
      this.#partial = this.#partial.slice(-HALF_LOG / 2);
    }
  }

  end(): void {
    this.#write(this.#partial);
    this.#partial = "";
  }

  #write(text: string): void {
    this.log.add(text);
    this.running?.log.add(text);
  }

  // A marker need not start its line, because a case may print text without a newline.
  #readLine(line: string): void {
    const { running } = this;
    const end = running && END.exec(line);
    if (!running || !end || end[2] !== running.name) {
      this.#write(line + "\n");
      if (running) return;
      const name = START.exec(line)?.[1];
      if (name && this.names.has(name)) this.running = { name, log: new Log() };
      this.started ||= line.includes("[==========] Running ");
      this.finished ||= line.startsWith("[  PASSED  ] ");
      this.failedOutside ||= FAILURE.test(line);
      return;
    }
    this.log.add(line + "\n");
    const status = STATUSES[end[1] as keyof typeof STATUSES];
    const output = running.log + line.slice(0, end.index);
    // With `--gtest_repeat`, one failure decides.
    if (this.outcomes.get(running.name)?.status !== "FAIL") {
      this.outcomes.set(running.name, { status, output });
    }
    this.running = undefined;
    this.onEnd(running.name, { status, output });
  }
}

interface JsonCase {
  name: string;
  result: string;
  failures?: { failure: string }[];
}

/** The outcomes in a `--gtest_output=json` file, for a program that has replaced GoogleTest's printer. */
export function parseJsonReport(text: string): Map<string, CaseResult> {
  const suites: { name: string; testsuite: JsonCase[] }[] = JSON.parse(text).testsuites;
  return new Map(
    suites.flatMap((suite) =>
      suite.testsuite.map(({ name, result, failures = [] }): [string, CaseResult] => [`${suite.name}.${name}`, {
        status: failures.length ? "FAIL" : result === "COMPLETED" ? "PASS" : "SKIPPED",
        output: failures.map(({ failure }) => failure + "\n").join(""),
      }])
    ),
  );
}
