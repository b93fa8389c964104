// The machine that a config runs on, and its programs.

import type { ConfigContext, ExecResult } from "dlit";
import { Failure } from "./failures.ts";
import { linesWithEnds, withPlainNewlines } from "./text.ts";
import {
  absolutePath,
  exists,
  isAbsolutePath,
  isExecutable,
  isFile,
  isFolder,
  joinPath,
  normalPath,
  PATH_DELIMITER,
} from "./paths.ts";

/** Facts about this machine, in the words that lit's configs compare them with. */
export interface Host {
  /** A copy of the caller's variables. {@link hostRunner} gives it to programs, with any changes. */
  readonly env: Record<string, string>;
  /** `"linux"`, `"darwin"`, `"win32"` and so on. */
  readonly platform: string;
  /** `"Linux"`, `"Darwin"`, `"Windows"` and so on. */
  readonly system: string;
  /** The CPU as the system names it: `"x86_64"`, `"aarch64"`, `"arm64"` or `"AMD64"`. */
  readonly machine: string;
  /** `"little"` or `"big"`. */
  readonly byteOrder: string;
  /** The caller's folder for temporary files. */
  readonly tempFolder: string;
  /** The path of the first `python3` or `python` on PATH, or else just `"python3"`. */
  readonly python: string;
}

const SYSTEMS: Readonly<Record<string, readonly [platform: string, system: string]>> = {
  linux: ["linux", "Linux"],
  android: ["linux", "Linux"],
  darwin: ["darwin", "Darwin"],
  windows: ["win32", "Windows"],
  freebsd: ["freebsd", "FreeBSD"],
  netbsd: ["netbsd", "NetBSD"],
  aix: ["aix", "AIX"],
  solaris: ["sunos5", "SunOS"],
  illumos: ["sunos5", "SunOS"],
};

const MACHINES: Readonly<Record<string, string>> = {
  "darwin aarch64": "arm64",
  "windows aarch64": "ARM64",
  "windows x86_64": "AMD64",
  "freebsd x86_64": "amd64",
};

const { os, arch } = Deno.build;

let callerEnvironment: Record<string, string> | undefined;

/** This machine. */
export const host: Host = {
  get env() {
    callerEnvironment ??= Deno.env.toObject();
    return callerEnvironment;
  },
  platform: SYSTEMS[os][0],
  system: SYSTEMS[os][1],
  machine: MACHINES[`${os} ${arch}`] ?? arch,
  byteOrder: new Uint8Array(Uint16Array.of(1).buffer)[0] === 1 ? "little" : "big",
  get tempFolder() {
    return this.env.TMPDIR || this.env.TEMP || this.env.TMP || "/tmp";
  },
  get python() {
    return findProgram("python3") ?? findProgram("python") ?? "python3";
  },
};

/**
 * The first file of this name in a list of folders such as PATH. By default they are the caller's PATH. As in lit, an empty
 * list stands for the system's own folders.
 */
export function findFile(name: string, folders?: string): string | undefined {
  return candidates(name, folders === "" && os !== "windows" ? "/bin:/usr/bin" : folders).find(isFile);
}

/** Like {@link findFile}, but the file must be executable, and an empty list holds no folder. */
export function findProgram(name: string, folders?: string): string | undefined {
  return candidates(name, folders).find((path) => isFile(path) && isExecutable(path));
}

/** The first of `folders` that holds all these files. A `preferred` folder that exists is the only one to be tried. */
export function folderWithAll(names: readonly string[], folders: string, preferred: string = ""): string | undefined {
  const tried = isAbsolutePath(preferred) && isFolder(preferred) ? [preferred] : folders.split(PATH_DELIMITER);
  return tried.find((folder) => names.every((name) => isFile(joinPath(folder, name))));
}

function candidates(name: string, folders?: string): string[] {
  const list = folders ?? host.env.PATH;
  const paths = isAbsolutePath(name)
    ? [name]
    : (list ? list.split(PATH_DELIMITER) : []).map((folder) => joinPath(folder, name));
  const extensions = os === "windows" ? ["", ".exe", ".cmd", ".bat"] : [""];
  return paths.flatMap((path) => extensions.map((extension) => normalPath(path + extension)));
}

/** How a {@link Runner} runs one program. */
export interface RunOptions {
  /** The program's whole environment; by default `host.env`. */
  readonly env?: Readonly<Record<string, string>>;
  /** The folder to run in; by default the current one. */
  readonly cwd?: string;
  /** Its standard input; empty by default. */
  readonly stdin?: string;
  /** Sends standard error to standard output. */
  readonly mergeOutput?: boolean;
  /** Turns each `\r\n` of the output into `\n`. */
  readonly text?: boolean;
  /** The streams that are to be empty in the result. */
  readonly drop?: readonly ("stdout" | "stderr")[];
  /** Throws unless the program exits with 0. */
  readonly check?: boolean;
  /** Kills the program and throws, if it takes more than so many seconds. */
  readonly timeout?: number;
}

/**
 * Runs a program, or a line of the system's shell. It throws a {@link Failure} if the program cannot start. After a signal,
 * `code` is the signal's number with a minus.
 */
export type Runner = (command: readonly string[] | { shell: string }, options?: RunOptions) => Promise<ExecResult>;

/** Makes a config's `exec` run programs as the caller would: in the caller's folder, with all the caller's variables. */
export function hostRunner(exec: ConfigContext["exec"]): Runner {
  return async (command, { env = host.env, cwd = ".", check, text, drop = [], ...options } = {}) => {
    const shell = os === "windows" ? ["cmd", "/c"] : ["/bin/sh", "-c"];
    const argv = "shell" in command ? [...shell, command.shell] : command;
    const ended = await exec(argv, { ...options, env, cwd: absolutePath(cwd), clearEnv: true }).catch((error) => {
      const isThere = /[/\\]/.test(argv[0]) && exists(joinPath(cwd, argv[0]));
      throw Object.assign(new Failure("system", error.message), { code: isThere ? "EACCES" : "ENOENT" });
    });
    const read = text ? withPlainNewlines : String;
    const result = {
      ...ended,
      code: ended.signal ? 128 - ended.code : ended.code,
      stdout: drop.includes("stdout") ? "" : read(ended.stdout),
      stderr: drop.includes("stderr") ? "" : read(ended.stderr),
    };
    if (ended.timedOut) {
      const message = `"${argv.join(" ")}" did not end within ${options.timeout} s`;
      throw Object.assign(new Failure("timeout", message), { result });
    }
    if (!check || result.code === 0) return result;
    const message = `"${argv.join(" ")}" failed with status ${ended.code}\n${ended.stderr}`.trim();
    throw Object.assign(new Failure("command", message), { result });
  };
}

/** A program's standard output and standard error. */
export function outputsOf({ stdout, stderr }: ExecResult): [string, string] {
  return [stdout, stderr];
}

/** A program's standard output, standard error and exit status. */
export function outcomeOf({ stdout, stderr, code }: ExecResult): [string, string, number] {
  return [stdout, stderr, code];
}

/** A program's exit status, and its standard output without the last newline. */
export function statusAndOutput({ code, stdout }: ExecResult): [number, string] {
  return [code, stdout.replace(/\n$/, "")];
}

/** A program's end as the C function `system` reports it: on POSIX, 256 times its status, or the number of its signal. */
export function waitStatus({ code }: ExecResult): number {
  return os === "windows" ? code : code < 0 ? -code : code * 256;
}

/** Takes the first line, with its newline, out of what a program printed. It is empty once nothing is left. */
export function takeLine(result: ExecResult, stream: "stdout" | "stderr"): string {
  const [line = ""] = linesWithEnds(result[stream]);
  Object.assign(result, { [stream]: result[stream].slice(line.length) });
  return line;
}

/** A path with the home folder in place of a leading `~`. */
export function expandHome(path: string): string {
  return path.replace(/^~(?=$|[/\\])/, (tilde) => host.env.HOME ?? host.env.USERPROFILE ?? tilde);
}

/** A text with the caller's variables in place of `$NAME` and `${NAME}`. One that is not set stays as it is. */
export function expandVariables(text: string): string {
  return text.replace(/\$(?:(\w+)|\{(\w+)\})/g, (whole, bare, braced) => host.env[bare ?? braced] ?? whole);
}

/** The version of macOS, such as `"14.5"`. It is empty on any other system. */
export async function macVersion(run: Runner): Promise<string> {
  return os === "darwin" ? (await run(["sw_vers", "-productVersion"])).stdout.trim() : "";
}
