import { shortPath } from "../config/load.ts";
import { formatLocation } from "../text/location.ts";

/** A reason to leave a test as it is. */
export class Refusal extends Error {
  override name = "Refusal";

  /** `line` is 0 where the whole file is meant. `details` may run to many lines. */
  constructor(file: string, line: number, readonly reason: string, readonly details: string = "") {
    super(`${formatLocation({ file: shortPath(file), line })}: ${reason}`);
  }
}

/** `line 3`, or `lines 3, 4 and 7`. */
export function nameLines(lines: readonly number[]): string {
  const unique = [...new Set(lines)].sort((a, b) => a - b);
  return unique.length === 1 ? `line ${unique[0]}` : `lines ${unique.slice(0, -1).join(", ")} and ${unique.at(-1)}`;
}
