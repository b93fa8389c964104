import { fullName, type TestRecord } from "../model/result.ts";
import { UsageError } from "../text/errors.ts";
import type { FinishedRun, ShardStamp } from "./finished_run.ts";

export interface NamedRun extends FinishedRun {
  /** The report that it was read from. */
  readonly file: string;
}

/**
 * Joins runs into one, as if they had started together on workers of their own. It throws a {@link UsageError} unless
 * they are all the shards of one run, or else no shards at all and have no test in common.
 */
export function mergeRuns(runs: readonly NamedRun[]): FinishedRun {
  const sharded = runs.find(({ shard }) => shard);
  if (sharded) checkShards(runs, sharded);
  else checkDisjoint(runs);

  const records: TestRecord[] = [];
  let workers = 0;
  for (const run of runs.toSorted((a, b) => (a.shard?.index ?? 0) - (b.shard?.index ?? 0))) {
    const first = workers;
    for (const record of run.records) {
      if (record.worker !== undefined) workers = Math.max(workers, first + record.worker + 1);
      records.push(record.worker === undefined ? record : { ...record, worker: first + record.worker });
    }
  }
  if (sharded && records.length !== sharded.shard!.tests) {
    throw new UsageError(`the shards hold ${records.length} tests, but their run had ${sharded.shard!.tests}`);
  }
  const starts = runs.map(({ startedAt }) => startedAt).filter(Boolean);
  return {
    records,
    elapsed: Math.max(...runs.map(({ elapsed }) => elapsed)),
    interrupted: runs.some(({ interrupted }) => interrupted),
    startedAt: starts.length ? Math.min(...starts) : Date.now(),
  };
}

function checkShards(runs: readonly NamedRun[], model: NamedRun): void {
  const files = new Map<number, string>();
  for (const { file, shard } of runs) {
    const problem = mismatch(shard, model.shard!);
    if (problem) throw new UsageError(`${file} does not go with ${model.file}: ${problem}`);
    const { index, count } = shard!;
    if (index < 1 || index > count) throw new UsageError(`${file}: there is no shard ${index} of ${count}`);
    if (files.has(index)) {
      throw new UsageError(`shard ${index} of ${count} is repeated, in ${files.get(index)} and ${file}`);
    }
    files.set(index, file);
  }

  const { count } = model.shard!;
  const missing: number[] = [];
  for (let index = 1; index <= count && missing.length < 10; index++) if (!files.has(index)) missing.push(index);
  const list = missing.join(", ") + (count - files.size > missing.length ? ", …" : "");
  if (missing.length === 1) throw new UsageError(`shard ${list} of ${count} is missing`);
  if (missing.length) throw new UsageError(`shards ${list} of ${count} are missing`);
}

function mismatch(shard: ShardStamp | undefined, model: ShardStamp): string | undefined {
  if (!shard) return "it is not the report of a shard";
  if (shard.count !== model.count) return `it is one of ${shard.count} shards, not of ${model.count}`;
  if (shard.names !== model.names) {
    const found = shard.tests === model.tests ? "other tests" : `${shard.tests} tests, not ${model.tests}`;
    return `its run found ${found}; give every shard the same paths and sources`;
  }
  if (shard.plan !== model.plan) {
    return "its run divided the tests otherwise; give every shard the same filters and --shard-timings";
  }
}

function checkDisjoint(runs: readonly NamedRun[]): void {
  const owners = new Map<string, NamedRun>();
  for (const run of runs) {
    for (const name of run.records.map(fullName)) {
      const owner = owners.get(name) ?? run;
      if (owner !== run) throw new UsageError(`"${name}" is repeated, in ${owner.file} and ${run.file}`);
      owners.set(name, run);
    }
  }
}
