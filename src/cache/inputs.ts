// An input is one fact about the world on which a test's verdict may rest, such as the contents of one file.

import { type Access, namesIn } from "../process/trace/access.ts";
import { kindOf, permissionsOf, type Stamp } from "../process/trace/stamps.ts";
import type { Tracer } from "../process/trace/tracer.ts";
import { detailOf } from "../process/trace/walk.ts";
import { attempt } from "../text/errors.ts";
import { basename, dirname, isInside, join } from "../text/paths.ts";
import { type Content, Contents } from "./contents.ts";
import { hashOf } from "./hash.ts";
import type { Places } from "./places.ts";
import type { Roots } from "./roots.ts";

/** Which fact an input is. */
export type Aspect =
  /** Whether there is a file at the path, its kind, its permissions and, for a link, its target. */
  | "entry"
  /** That, and the contents of a regular file. */
  | "content"
  /** The contents that a write adds to. A missing file is the same as an empty one. */
  | "base"
  /** The names in a folder. One of the test's own folders is the same missing as empty. */
  | "names"
  /** The names that begin as the path does, which is a test's `%t`, in the folder that it shares with other tests. */
  | "leftovers"
  /** The value of the environment variable that stands in place of the path, or of all if that is empty. */
  | "variable";

export interface Input {
  readonly aspect: Aspect;
  /** In portable form; see roots.ts. */
  readonly path: string;
  /** The fact as text. */
  readonly state: string;
  /** For a listing of the test's temporary files, the names that the test had made or removed by then. */
  readonly except?: readonly string[];
}

export const ABSENT = "absent";
/** The state of an input that changed before it could be looked at. No file ever has it. */
export const UNKNOWN = "unknown";

const EMPTY = hashOf("");

/** A file as an {@link Access} found it. */
export type Sight = Pick<Access, "path" | "stamp" | "detail">;

/** Tells the states of inputs, for the tests of one suite. */
export class Disk {
  readonly contents: Contents;

  constructor(readonly roots: Roots, readonly places: Places, readonly stampOf: Tracer["stampOf"]) {
    places.addExecRoot(roots.paths[1]);
    this.contents = new Contents(roots, stampOf);
  }

  /** The state that an input has now, at its own path or at this one. */
  current({ aspect, path: portable, except }: Input, path: string = this.roots.local(portable)): string {
    if (aspect === "variable") return stateOfVariable(portable, this.roots);
    if (aspect === "leftovers") {
      const folder = dirname(path);
      return stateOfLeftovers(leftoversIn(detailOf("list", folder, this.stampOf(folder)), path, except));
    }
    const stamp = this.stampOf(path);
    const sight = { path, stamp, detail: detailOf(aspect === "names" ? "list" : "probe", path, stamp) };
    const content = needsContent(aspect, stamp) ? this.contentOf(path, stamp) : undefined;
    // A file that is changing must not seem to be one whose state was unknown before.
    return this.stateOf(aspect, sight, content, except) ?? "changing";
  }

  /** What a regular file holds, if it still has this stamp. */
  contentOf(path: string, stamp: Stamp): Content | undefined {
    if (this.places.of(path) !== "kernel") return this.contents.of(path, stamp);
    // The kernel's settings are small and steady. Its other files may be endless, or change with every read.
    const text = /^\/proc\/(sys\/|version$)/.test(path) ? attempt(() => Deno.readTextFileSync(path)) : undefined;
    return text === undefined ? undefined : { hash: hashOf(text), namesRoots: false };
  }

  /** The state of a file as it was seen, or nothing if that takes its `content` and there is none. */
  stateOf(aspect: Aspect, sight: Sight, content?: Content, except?: readonly string[]): string | undefined {
    const { path, stamp, detail } = sight;
    const kind = kindOf(stamp);
    if (aspect === "names" && (kind === "folder" || kind === "absent" && except)) {
      const names = detail.split("/").filter((entry) =>
        entry && !except?.includes(entry.slice(1)) &&
        !this.#isHidden(path, entry.slice(1))
      );
      return hashOf(names.sort().join("/"));
    }
    if (kind === "absent") return aspect === "base" ? EMPTY : ABSENT;
    if (kind === "link") return `link ${detail}`;
    const entry = `${kind} ${permissionsOf(stamp).toString(8)}`;
    if (!needsContent(aspect, stamp)) return entry;
    return content && (aspect === "base" ? content.hash : `${entry} ${content.hash}`);
  }

  /** Whether a name is left out of a folder's listing, because runs make it while tests look on. */
  #isHidden(folder: string, name: string): boolean {
    const isOutputFolder = (name === "Output" || name === ".dlit") && isInside(folder, this.roots.paths[1]);
    return isOutputFolder || this.places.isOutput(join(folder, name));
  }
}

/** The kind and the hash in what {@link Disk.stateOf} gives for an "entry" or a "content". */
export function partsOf(state: string): { kind: string; hash?: string } {
  const [kind, _permissions, hash] = state.split(" ");
  return { kind, hash };
}

/** The names in a listing that begin as the name of `tempPath` does. */
export function leftoversIn(listing: string, tempPath: string, except: readonly string[] = []): string[] {
  const start = basename(tempPath);
  return namesIn(listing).filter((name) => name.startsWith(start) && !except.includes(name)).sort();
}

export function stateOfLeftovers(names: readonly string[]): string {
  return hashOf(names.join("/"));
}

export function needsContent(aspect: Aspect, stamp: Stamp): boolean {
  return (aspect === "content" || aspect === "base") && kindOf(stamp) === "file";
}

/** A value may be a secret, so only its hash is stored. */
export function stateOfVariable(name: string, roots: Roots): string {
  const value = name ? Deno.env.get(name) : JSON.stringify(Object.entries(Deno.env.toObject()).sort());
  return value === undefined ? ABSENT : hashOf(roots.portableText(value));
}
