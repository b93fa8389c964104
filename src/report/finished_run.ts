import { byName } from "../discovery/test.ts";
import type { EndEvent } from "../model/events.ts";
import type { TestRecord } from "../model/result.ts";

/** What every report file is made from: a run's last event, or several such runs merged. */
export interface FinishedRun extends Omit<EndEvent, "type"> {
  /** Milliseconds since 1970. */
  readonly startedAt: number;
  /** With this, `records` are those of one shard alone. */
  readonly shard?: ShardStamp;
  /** The records that `--report-failures-only` took out. */
  readonly withheld?: readonly TestRecord[];
}

/** Says which part of which whole a report is. */
export interface ShardStamp {
  /** Counted from 1. */
  readonly index: number;
  readonly count: number;
  /** How many tests all the shards have together. */
  readonly tests: number;
  /** A digest of the tests' names. */
  readonly names: string;
  /** A digest of the shard that each test is in. */
  readonly plan: string;
}

export function wasRun({ status }: TestRecord): boolean {
  return status !== "EXCLUDED" && status !== "SKIPPED";
}

export function testsThatRan({ records }: Pick<FinishedRun, "records">): TestRecord[] {
  return records.filter(wasRun).sort(byName);
}

export function slowestTests(run: Pick<FinishedRun, "records">, count: number): TestRecord[] {
  return testsThatRan(run).sort((a, b) => b.elapsed - a.elapsed).slice(0, count);
}
