import type { Dialect } from "../config/types.ts";
import { lazily } from "../text/lazy.ts";
import type { List } from "./ast.ts";
import { parseLit } from "./lit_parser.ts";

/** The parser of a dialect. For bash it is the POSIX one, which reads most such lines. */
export async function parserFor(dialect: Dialect): Promise<(line: string) => List> {
  return dialect === "lit"
    ? parseLit
    : (await lazily<typeof import("./posix_parser.ts")>(import.meta, "./posix_parser.ts")).parsePosix;
}
