// `--watch`. Each round is a new process, since a process cannot forget the configs and plugins that it has imported.
// Files are polled: that needs no inotify watch for each folder, and works on network file systems.

import { combined, type Fingerprint, isScratch, ofTree } from "../cache/fingerprints.ts";
import { startInForeground } from "../process/foreground.ts";
import { sleep } from "../process/pace.ts";
import { killedBy } from "../process/signals.ts";
import { selfCommand } from "../run/workspace.ts";
import { attempt } from "../text/errors.ts";
import { foldersAbove, join, resolve } from "../text/paths.ts";
import type { Flags } from "./flags.ts";
import { outputClosed, print } from "./output.ts";
import { ROUND_VARIABLE } from "./run_flags.ts";
import { ROUND_FILE, type RoundReport } from "./tracking.ts";

const MIN_PAUSE_MS = 150;

/** Runs rounds until a signal comes. */
export async function watch(args: readonly string[], flags: Flags): Promise<number> {
  const folder = Deno.makeTempDirSync({ prefix: "dlit-watch-" });
  let round: ReturnType<typeof startInForeground> | undefined;
  let stoppedBy: Deno.Signal | undefined;
  for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"] as const) {
    attempt(() => Deno.addSignalListener(signal, () => round?.signal(stoppedBy = signal)));
  }
  const isOver = () => stoppedBy !== undefined || outputClosed.aborted;

  try {
    for (let isRepeat = false; !isOver();) {
      const began = Date.now();
      round = startInForeground([...selfCommand(), ...args], { [ROUND_VARIABLE]: folder });
      const { code } = await round.exited;
      if (code === killedBy("SIGPIPE").code) return code;
      const report: RoundReport | undefined = attempt(() =>
        JSON.parse(Deno.readTextFileSync(join(folder, ROUND_FILE)))
      );
      const look = observer([...report?.paths ?? [], ...report ? [] : startingPoints(flags)], new Set(report?.ignored));
      const before = look();
      if (!isOver() && (report?.ran !== false || code !== 0)) print("\nWatching for changes; Ctrl-C ends.\n");

      // A change during the round earns one more round. No more than one: a test may be what makes the change.
      isRepeat = !isRepeat && before.settledAt > began;
      for (let pause = MIN_PAUSE_MS; !isRepeat && !isOver();) {
        await sleep(pause);
        const start = performance.now();
        if (look().text !== before.text) break;
        pause = Math.max(MIN_PAUSE_MS, 3 * (performance.now() - start));
      }
    }
    return killedBy(stoppedBy ?? "SIGPIPE").code;
  } finally {
    Deno.removeSync(folder, { recursive: true });
  }
}

/** Returns a function that reads the state of these paths. */
function observer(paths: readonly string[], ignored: ReadonlySet<string>): () => Fingerprint {
  const all = new Set(paths);
  const roots = [...all].filter((path) => !foldersAbove(path).some((above) => all.has(above)));
  return () => combined(roots.map((root) => ofTree(root, Infinity, (path) => isScratch(path) || ignored.has(path))));
}

/** What to watch until a config has loaded: the paths given, and each config that could apply to them. */
function startingPoints(flags: Flags): string[] {
  const names = ["cfg.ts", "site.cfg.ts", "local.cfg.ts"].map((end) =>
    `${flags.text("config-prefix") ?? "lit"}.${end}`
  );
  return flags.operands.map((path) => resolve(path))
    .flatMap((path) => [path, ...foldersAbove(path).flatMap((dir) => names.map((name) => join(dir, name)))]);
}
