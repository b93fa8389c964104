// Maps whose changes can be taken back, so that a version of a block can be tried without a copy of every variable.

interface Change {
  readonly map: Map<unknown, unknown>;
  readonly key: unknown;
  readonly before: unknown;
  readonly after: unknown;
}

export class UndoLog {
  readonly #changes: Change[] = [];

  /** A map whose `set` is logged. It must hold no `undefined`. */
  newMap<Key, Value>(entries: Iterable<[Key, Value]> = []): Map<Key, Value> {
    const map = new Map(entries);
    map.set = (key, after) => {
      this.#changes.push({ map, key, before: map.get(key), after });
      return Map.prototype.set.call(map, key, after);
    };
    return map;
  }

  /** Runs `work`, and takes back its changes. `commit` makes them again. */
  trial<Result>(work: () => Result): { result: Result; commit(): void } {
    const mark = this.#changes.length;
    const result = work();
    const changes = this.#changes.splice(mark);
    for (const { map, key, before } of changes.toReversed()) {
      if (before === undefined) map.delete(key);
      else Map.prototype.set.call(map, key, before);
    }
    return { result, commit: () => changes.forEach(({ map, key, after }) => map.set(key, after)) };
  }
}
