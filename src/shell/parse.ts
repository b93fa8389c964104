import type { Dialect } from "../model/config.ts";
import type { List } from "./ast.ts";
import { parseLit } from "./lit_parser.ts";
import { parsePosix } from "./posix_parser.ts";

/** The parser of a dialect. For bash it is the POSIX one, which reads most such lines. */
export function parserFor(dialect: Dialect): (line: string) => List {
  return dialect === "lit" ? parseLit : parsePosix;
}
