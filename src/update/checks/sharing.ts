// Gives each block the prefixes that it is written under.

import { coveringPrefixes } from "../cover.ts";
import { nameLines, Refusal } from "../refusal.ts";
import type { CheckCall } from "../stand_in.ts";
import type { WrittenBlock } from "./blocks.ts";
import { prefixesOf } from "./judging.ts";

export interface PrefixedBlock extends WrittenBlock {
  readonly prefix: string;
}

/** Every call's blocks, in an order that suits them all. It throws if calls differ and only a shared prefix is left. */
export function shareBlocks(
  blocksOf: ReadonlyMap<CheckCall, readonly WrittenBlock[]>,
  testPath: string,
): PrefixedBlock[] {
  const calls = [...blocksOf.keys()];
  const versions = Map.groupBy(
    calls.flatMap((call) => blocksOf.get(call)!.map((block) => ({ call, block }))),
    ({ block }) => block.key,
  );
  return mergeOrders([...blocksOf.values()].map((blocks) => blocks.map(({ key }) => key))).flatMap((key) =>
    [...Map.groupBy(versions.get(key)!, ({ block }) => block.fingerprint).values()].flatMap((alike) => {
      const wanted = alike.map(({ call }) => call);
      const [{ block }] = alike;
      const prefixes = coveringPrefixes(wanted, calls, prefixesOf);
      if (!prefixes) throw conflict(block, wanted, calls, testPath);
      return prefixes.map((prefix) => ({ ...block, prefix }));
    })
  );
}

function conflict(
  block: WrittenBlock,
  alike: readonly CheckCall[],
  calls: readonly CheckCall[],
  testPath: string,
): Refusal {
  const needy = alike.find((call) => !coveringPrefixes([call], calls, prefixesOf)) ?? alike[0];
  const sharers = calls.filter((call) => prefixesOf(call).some((prefix) => prefixesOf(needy).includes(prefix)));
  const rivals = sharers.filter((call) => !alike.includes(call));
  const lines = nameLines([needy, ...rivals.length ? rivals : sharers].map(({ site }) => site.line));
  const trouble = rivals.length
    ? `${block.name} differs between them, and this one has no prefix of its own; add one, as in ` +
      `--check-prefixes=${prefixesOf(needy).join(",")},OWN`
    : `${block.name} is the same for them, but their prefixes overlap, so one would check it twice; give them a common prefix`;
  return new Refusal(testPath, needy.site.line, `the FileCheck calls at ${lines} conflict: ${trouble}`);
}

/** One order that keeps that of each list, as far as they agree. */
function mergeOrders(lists: readonly (readonly string[])[]): string[] {
  const followers = new Map<string | undefined, string | undefined>([[undefined, undefined]]);
  for (const list of lists) {
    for (const [i, key] of list.entries()) {
      if (followers.has(key)) continue;
      followers.set(key, followers.get(list[i - 1])).set(list[i - 1], key);
    }
  }
  const merged: string[] = [];
  for (let key = followers.get(undefined); key !== undefined; key = followers.get(key)) merged.push(key);
  return merged;
}
