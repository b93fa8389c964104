// Finds the processes that a test has left, through Linux's /proc. Elsewhere only whole groups can be signalled.
// A process may end, or belong to someone else, so any read of /proc may fail.

import { attempt } from "../text/errors.ts";

export interface LiveProcess {
  readonly pid: number;
  readonly group: number;
  readonly command: string;
}

/**
 * The live processes that are in one of `groups`, are `known`, hold one of the pipes that `pipes` are dlit's ends of,
 * or descend from such a process; or nothing if /proc cannot be read.
 */
export function findProcesses(
  groups: ReadonlySet<number>,
  pipes: readonly number[],
  known: ReadonlySet<number>,
): LiveProcess[] | undefined {
  const table = attempt(readTable);
  if (!table) return;
  const pipeNames = new Set(pipes.map((fd) => attempt(() => Deno.readLinkSync(`/proc/self/fd/${fd}`))));
  pipeNames.delete(undefined);

  // A child of dlit outside these groups is another test's, which may hold any pipe for an instant before its exec.
  const found = new Set(
    table.filter(({ pid, parent, group }) =>
      groups.has(group) || known.has(pid) ||
      pipeNames.size > 0 && pid !== Deno.pid && parent !== Deno.pid && holdsAny(pid, pipeNames)
    ).map(({ pid }) => pid),
  );
  for (const ancestor of found) for (const { pid, parent } of table) if (parent === ancestor) found.add(pid);
  return table.filter(({ pid }) => found.has(pid)).map(({ pid, group }) => ({
    pid,
    group,
    command: attempt(() => Deno.readTextFileSync(`/proc/${pid}/cmdline`))?.replaceAll("\0", " ").trim() || `pid ${pid}`,
  }));
}

/** How many files this process may have open, if that is known. */
export function descriptorLimit(): number | undefined {
  return attempt(() => Number(/^Max open files +(\d+)/m.exec(Deno.readTextFileSync("/proc/self/limits"))![1]));
}

function readTable(): { pid: number; parent: number; group: number }[] {
  return [...Deno.readDirSync("/proc")].flatMap(({ name }) => {
    const stat = /^\d+$/.test(name) && attempt(() => Deno.readTextFileSync(`/proc/${name}/stat`));
    if (!stat) return [];
    const [state, parent, group] = stat.slice(stat.lastIndexOf(")") + 2).split(" ");
    return state === "Z" || state === "X" ? [] : [{ pid: Number(name), parent: Number(parent), group: Number(group) }];
  });
}

function holdsAny(pid: number, files: ReadonlySet<string | undefined>): boolean {
  const descriptors = attempt(() => [...Deno.readDirSync(`/proc/${pid}/fd`)]) ?? [];
  return descriptors.some(({ name }) => files.has(attempt(() => Deno.readLinkSync(`/proc/${pid}/fd/${name}`))));
}
