// Which prefixes to write an expectation under.

/** Bounds the search. Past it, RUN lines count as conflicting. */
const MAX_STEPS = 10_000;

/**
 * Prefixes that between them reach each of `wanted` exactly once, and none of the other `calls`. `first` says which are
 * tried first: those that more calls share, or those that a call lists earlier. Nothing if there is no such choice.
 */
export function coveringPrefixes<Call>(
  wanted: readonly Call[],
  calls: readonly Call[],
  prefixesOf: (call: Call) => readonly string[],
  first: "shared" | "listed" = "shared",
): string[] | undefined {
  const candidates = [...new Set(wanted.flatMap(prefixesOf))]
    .map((prefix) => ({ prefix, users: calls.filter((call) => prefixesOf(call).includes(prefix)) }))
    .filter(({ users }) => users.every((user) => wanted.includes(user)))
    .sort((a, b) => b.users.length - a.users.length);
  let steps = 0;
  const cover = (left: readonly Call[]): string[] | undefined => {
    if (left.length === 0) return [];
    const listed = prefixesOf(left[0]);
    const own = candidates.filter(({ prefix }) => listed.includes(prefix));
    if (first === "listed") own.sort((a, b) => listed.indexOf(a.prefix) - listed.indexOf(b.prefix));
    for (const { prefix, users } of own) {
      if (!users.every((user) => left.includes(user))) continue;
      steps++;
      if (steps > MAX_STEPS) return;
      const rest = cover(left.filter((call) => !users.includes(call)));
      if (rest) return [prefix, ...rest];
    }
  };
  return cover(wanted);
}
