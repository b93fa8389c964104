import type { ResolvedConfig } from "../model/config.ts";
import type { Environment } from "../model/process.ts";
import { quote } from "../script/literal.ts";
import { systemReason, UsageError } from "../text/errors.ts";
import { DELIMITER, dirname, fromFileUrl, IS_WINDOWS, join } from "../text/paths.ts";

/** The builtins that are also programs, and the subcommand behind each. */
const PROGRAMS = { "FileCheck": "filecheck", "count": "count", "not": "not", "split-file": "split-file" };
const TEMP_VARIABLES = ["TMPDIR", "TMP", "TEMP", "TEMPDIR"];

/** A folder that lasts for one run. It is the tests' TMPDIR, and holds the programs that dlit puts on their PATH. */
export class Workspace {
  readonly dir: string;
  #hasPrograms = false;
  #environments = new Map<ResolvedConfig, Environment>();

  constructor() {
    try {
      this.dir = Deno.makeTempDirSync({ prefix: "dlit-" });
      Deno.mkdirSync(join(this.dir, "tmp"));
    } catch (error) {
      throw new UsageError(
        `cannot make a folder in TMPDIR (${Deno.env.get("TMPDIR") ?? "/tmp"}): ${systemReason(error)}`,
      );
    }
  }

  /** Call it before a test starts a process. A run of builtins alone never needs them. */
  writePrograms(): void {
    if (this.#hasPrograms) return;
    Deno.mkdirSync(join(this.dir, "bin"), { recursive: true });
    for (const [name, subcommand] of Object.entries(PROGRAMS)) writeProgram(join(this.dir, "bin", name), [subcommand]);
    this.#hasPrograms = true;
  }

  /** A config's environment, with dlit's programs after the config's own `path`. */
  environmentFor(config: ResolvedConfig): Environment {
    if (!this.#environments.has(config)) {
      const path = config.environment.PATH?.split(DELIMITER) ?? [];
      const environment: Record<string, string> = {
        ...config.environment,
        ...IS_WINDOWS && batchVariables(),
        PATH: path.toSpliced(config.path.length, 0, join(this.dir, "bin")).join(DELIMITER),
      };
      for (const name of Deno.env.has("LIT_PRESERVES_TMP") ? [] : TEMP_VARIABLES) {
        const isSet = config.layers.some(({ settings }) => settings.environment?.[name] !== undefined);
        if (!isSet) environment[name] = join(this.dir, "tmp");
      }
      this.#environments.set(config, environment);
    }
    return this.#environments.get(config)!;
  }

  remove(): void {
    try {
      Deno.removeSync(this.dir, { recursive: true });
    } catch { /* A test left something that cannot be removed; the system's own cleaning will see to it. */ }
  }
}

/** The command that starts this copy of dlit. */
export function selfCommand(): string[] {
  const program = new URL("../../mod.ts", import.meta.url);
  const config = program.protocol === "file:" ? ["--config", fromFileUrl(new URL("deno.json", program))] : [];
  return [Deno.execPath(), "run", "--quiet", "-A", ...config, program.href];
}

/** What goes before {@link selfCommand} in a script for sh, so that it finds dlit's dependencies. */
export function cacheSetting(): string {
  const dir = denoFolder();
  return dir ? `DENO_DIR=${quote(dir)} DENO_NO_UPDATE_CHECK=1 ` : "";
}

/** Where Deno keeps dlit's dependencies. Tests may change HOME, and Deno would then have to fetch them again. */
export function denoFolder(): string | undefined {
  const [own, cache, home, local] = ["DENO_DIR", "XDG_CACHE_HOME", "HOME", "LOCALAPPDATA"].map((name) =>
    Deno.env.get(name)
  );
  const usual = IS_WINDOWS ? local : home && join(home, Deno.build.os === "darwin" ? "Library/Caches" : ".cache");
  const folder = cache || usual;
  return own || folder && join(folder, "deno");
}

/**
 * Writes a program that starts dlit with `args`, and then its own. It is a script for sh, and on Windows also a batch
 * file beside that. The only path among `args` may be the program's own folder.
 */
export function writeProgram(path: string, args: readonly string[]): void {
  const start = [...selfCommand(), ...args].map(quote).join(" ");
  Deno.writeTextFileSync(path, `#!/bin/sh\n${cacheSetting()}exec ${start} "$@"\n`, { mode: 0o755 });
  if (!IS_WINDOWS) return;
  const words = args.map((word) => word === dirname(path) ? '"%~dp0."' : word);
  Deno.writeTextFileSync(`${path}.cmd`, batchFile(words.join(" ")));
}

/** cmd reads a batch file in the console's code page, which a path may not fit. So the paths come in variables. */
function batchFile(args: string): string {
  const lines = ["@echo off", "setlocal", 'set "DENO_DIR=%DLIT_DENO_DIR%"', "set DENO_NO_UPDATE_CHECK=1"];
  return [...lines, `%DLIT_COMMAND% ${args} %*`, "exit /b %ERRORLEVEL%", ""].join("\r\n");
}

function batchVariables(): Environment {
  return { DLIT_COMMAND: selfCommand().map((word) => `"${word}"`).join(" "), DLIT_DENO_DIR: denoFolder() ?? "" };
}
