import { byName } from "../discovery/test.ts";
import { fullName, type TestRecord } from "../model/result.ts";
import { passesFilters, type SelectionOptions } from "../run/select.ts";
import { divide, type Shard } from "../run/shards.ts";
import { encode } from "../text/encoding.ts";
import type { ShardStamp } from "./finished_run.ts";

/**
 * Of a run's records, those that are its shard's to report, and the stamp by which `dlit merge` knows that shards
 * belong together. The first shard also answers for the tests that the filters left out.
 */
export async function ownShare(
  all: readonly TestRecord[],
  shard: Shard,
  filters: SelectionOptions,
): Promise<{ records: TestRecord[]; shard: ShardStamp }> {
  const { true: chosen = [], false: excluded = [] } = Object.groupBy(all, (test) => `${passesFilters(test, filters)}`);
  const parts = divide(chosen, shard);
  const { index, count } = shard;
  return {
    records: [...parts[index - 1] ?? [], ...index === 1 ? excluded : []],
    shard: {
      index,
      count,
      tests: all.length,
      names: await digest(all.toSorted(byName).map(fullName)),
      plan: await digest(parts.map((part) => part.map(fullName))),
    },
  };
}

async function digest(value: unknown): Promise<string> {
  const hash = await crypto.subtle.digest("SHA-256", encode(JSON.stringify(value)) as Uint8Array<ArrayBuffer>);
  return new Uint8Array(hash, 0, 8).toHex();
}
