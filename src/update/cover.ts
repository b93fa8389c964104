// Which prefixes to write an expectation under.

/** Bounds the search. Past it, RUN lines count as conflicting. */
const MAX_STEPS = 10_000;

/**
 * Prefixes that between them reach each of `wanted` exactly once, and none of the other `calls`. Those that more calls
 * share come first. Nothing if there is no such choice.
 */
export function coveringPrefixes<Call>(
  wanted: readonly Call[],
  calls: readonly Call[],
  prefixesOf: (call: Call) => readonly string[],
): string[] | undefined {
  const candidates = [...new Set(wanted.flatMap(prefixesOf))]
    .map((prefix) => ({ prefix, users: calls.filter((call) => prefixesOf(call).includes(prefix)) }))
    .filter(({ users }) => users.every((user) => wanted.includes(user)))
    .sort((a, b) => b.users.length - a.users.length);
  let steps = 0;
  const cover = (left: readonly Call[]): string[] | undefined => {
    if (left.length === 0) return [];
    for (const { prefix, users } of candidates) {
      if (!users.includes(left[0]) || !users.every((user) => left.includes(user)) || ++steps > MAX_STEPS) continue;
      const rest = cover(left.filter((call) => !users.includes(call)));
      if (rest) return [prefix, ...rest];
    }
  };
  return cover(wanted);
}
