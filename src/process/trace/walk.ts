// Which files a path leads through, for the paths that dlit's own thread uses. tracer.c does the same for processes.

import { attempt } from "../../text/errors.ts";
import { isAbsolute, SEPARATOR } from "../../text/paths.ts";
import { type Access, type Action, listingOf } from "./access.ts";
import { kindOf, type Stamp } from "./stamps.ts";

const MAX_LINKS = 40;
const BETWEEN_NAMES = SEPARATOR === "/" ? "/" : /[\\/]/;
const CHANGES: readonly Action[] = ["create", "replace", "modify"];

/** One file that a path leads through or to, and what is done with it. */
export type Visit = Omit<Access, "program">;

/**
 * Follows a path as the system is about to. It gives a probe of each link on the way, and then `action` for the file at
 * the end. A link at the very end is followed only if `follows`.
 */
export function walk(
  action: Action,
  path: string,
  follows: boolean,
  stampOf: (path: string, isOnTheWay?: boolean) => Stamp,
): Visit[] {
  const visits: Visit[] = [];
  const visit = (action: Action, path: string, stamp: Stamp) => {
    visits.push({ action, path, stamp, detail: detailOf(action, path, stamp) });
    return visits;
  };
  const isChange = CHANGES.includes(action);
  // The first name of an absolute path is its root, which is empty except on Windows.
  let [real, ...rest] = namesOf(isAbsolute(path) ? path : Deno.cwd() + SEPARATOR + path);
  for (let followed = 0; rest.length > 0;) {
    const name = rest.shift()!;
    const folder = real;
    if (name === ".." || rest.length === 0 && isChange) {
      visit("probe", folder || SEPARATOR, stampOf(folder || SEPARATOR));
    }
    if (name === "..") {
      real = folder.includes(SEPARATOR) ? folder.slice(0, folder.lastIndexOf(SEPARATOR)) : folder;
      continue;
    }
    real = folder + SEPARATOR + name;
    const stamp = stampOf(real, rest.length > 0);
    const kind = kindOf(stamp);
    if (kind === "link" && (follows || rest.length > 0)) {
      const { detail: target } = visit("probe", real, stamp).at(-1)!;
      followed++;
      if (followed > MAX_LINKS) return visits;
      [real, ...rest] = [...namesOf(isAbsolute(target) ? target : folder + SEPARATOR + target), ...rest];
    } else if (rest.length === 0) {
      return visit(action, real, stamp);
    } else if (kind === "absent" && !isChange && !rest.includes("..")) {
      return visit(action, [real, ...rest].join(SEPARATOR), stamp);
    } else if (kind !== "folder") {
      return visit("probe", real, stamp);
    }
  }
  return visit(action, real || SEPARATOR, stampOf(real || SEPARATOR));
}

function namesOf(path: string): string[] {
  return path.split(BETWEEN_NAMES).filter((name, index) => index === 0 || name !== "" && name !== ".");
}

/** What an {@link Access} to this file would have as its detail now. */
export function detailOf(action: Action, path: string, stamp: Stamp): string {
  const kind = kindOf(stamp);
  if (kind === "link") return attempt(() => Deno.readLinkSync(path)) ?? "";
  return kind === "folder" && action === "list" ? attempt(() => listingOf(Deno.readDirSync(path))) ?? "" : "";
}
