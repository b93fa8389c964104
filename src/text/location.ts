/** A place in a file. */
export interface Location {
  /** The file's path. */
  readonly file: string;
  /** Counted from 1. */
  readonly line: number;
  /** Counted from 1. */
  readonly column?: number;
}

/** `file:line:column`, leaving out what is unknown. */
export function formatLocation({ file, line, column }: Location): string {
  return line ? `${file}:${line}${column ? `:${column}` : ""}` : file;
}
