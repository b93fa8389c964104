// What a test was seen to do. tracer.c and recorder.ts both speak in these terms.

import type { Stamp } from "./stamps.ts";

/** What is done with a path. */
export type Action =
  /** It asks whether the file is there, what kind it is or where it links to, as `access` and `readlink` do. */
  | "probe"
  /** It also learns the file's size and times. */
  | "stat"
  | "read"
  /** It reads the names in a folder. */
  | "list"
  /** It makes a file or folder unless one is there, as `mkdir` does. */
  | "create"
  /** It writes a file, and keeps nothing of what was there. */
  | "replace"
  /** It writes a file, and keeps what was there, as `>>` does. */
  | "modify"
  | "remove";

/** One use of one file. */
export interface Access {
  readonly action: Action;
  /** An absolute path with no link in it, except perhaps at its end. */
  readonly path: string;
  /** The state of the file just before. */
  readonly stamp: Stamp;
  /** Who did it: the name of an executable or, for dlit's own thread, a name that begins with a slash. */
  readonly program: string;
  /** For a change, the names of the programs that started this one, nearest first. */
  readonly callers?: readonly string[];
  /**
   * For a link, its target. For a listing, what {@link listingOf} gives. For a removal, "unread" if the program had
   * opened the file just before and read none of it.
   */
  readonly detail: string;
}

/** Something that a test did which is not about one file. */
export interface Incident {
  readonly action:
    /** It used a socket that can reach beyond its own processes. */
    | "network"
    /** It used something that hides what it does. The detail is a noun for that thing. */
    | "opaque"
    /** Tracing may have made it fail. */
    | "disturbed"
    /** It started a program that was not traced. */
    | "untraced"
    /** A process outlived it. */
    | "survivor"
    /** Code in dlit's thread read the environment variable that the detail names, or all of them if that is empty. */
    | "variable"
    /** Code in dlit's thread ran a program by itself. The detail is what that program gave back. */
    | "answer";
  readonly detail: string;
}

/**
 * The names in a folder. Each has `d`, `l` or `f` before it, for a folder, a link or any other file, and a slash after.
 */
export function listingOf(entries: Iterable<Deno.DirEntry>): string {
  return Array.from(
    entries,
    ({ name, isDirectory, isSymlink }) => `${isDirectory ? "d" : isSymlink ? "l" : "f"}${name}/`,
  )
    .join("");
}

/** The bare names in what {@link listingOf} gives. */
export function namesIn(listing: string): string[] {
  return listing.split("/").slice(0, -1).map((entry) => entry.slice(1));
}
