import type { ExecResult, SiteContext } from "dlit";
import { readDiagnostics } from "dlit";
import { join } from "@std/path";
import { KeptTable } from "../shared/kept_table.ts";
import { statOf } from "../shared/stat.ts";

/** Questions for the configured compiler. They run in parallel, and their answers are kept for later runs. */
export interface Probes {
  /** Whether the compiler accepts this flag, or these flags together, without a warning. */
  hasFlag(...flags: string[]): Promise<boolean>;
  /** Whether this source compiles and links, with these further flags. */
  builds(source: string, ...flags: string[]): Promise<boolean>;
  /** Whether this source compiles, with these further flags. */
  compiles(source: string, ...flags: string[]): Promise<boolean>;
  /** A macro's definition after these headers are included, or nothing if it has none or a header is missing. */
  macro(name: string, ...headers: string[]): Promise<string | undefined>;
}

/** The words of a compile command. */
export interface Toolchain {
  cxx: string[];
  flags: string[];
  compileFlags: string[];
  linkFlags: string[];
}

type Answer = boolean | Record<string, string>;

const CACHE_VERSION = 1;
const MOST_KEPT = 2000;
/** Variables by which a compiler finds its parts, headers and libraries. */
const RELEVANT_VARIABLE = /PATH$|^(SDKROOT|GCC_EXEC_PREFIX|INCLUDE|LIB|CCC_OVERRIDE_OPTIONS)$/;

/** Runs probes, or answers them from a file under the suite's `execRoot`. */
export class Prober implements Probes {
  readonly #kept: KeptTable<Answer>;
  readonly #stored: Record<string, Answer>;
  readonly #asked = new Map<string, Promise<Answer>>();
  readonly #identity: string;
  /** One chain of compiles for each core. */
  readonly #lanes: Promise<unknown>[] = Array(navigator.hardwareConcurrency).fill(Promise.resolve());
  #started = 0;

  constructor(private readonly site: SiteContext, private readonly tools: Toolchain) {
    this.#kept = new KeptTable(join(site.config.execRoot, "Output", "compiler-probes.json"), CACHE_VERSION, "answers");
    this.#stored = this.#kept.load();
    const files = [
      ...tools.cxx.map((word) => site.which(word)),
      ...tools.flags,
      ...tools.compileFlags,
      ...tools.linkFlags,
    ];
    const stamps = files.map((path) => statOf(path ?? "")).map((info) =>
      info?.isFile && [info.size, info.mtime, info.ino]
    );
    const variables = Object.entries(site.config.environment).filter(([name]) => RELEVANT_VARIABLE.test(name));
    this.#identity = JSON.stringify([tools, stamps, variables]);
  }

  hasFlag = (...flags: string[]): Promise<boolean> => {
    // gcc accepts any -Wno-NAME, so it is asked about -WNAME.
    const positive = flags.map((flag) => flag.replace(/^-Wno-(?!error)/, "-W"));
    return this.#ask(
      "int main() { return 0; }\n",
      [...positive, "-Werror", "-c", "-o", "probe.o"],
      ({ code, stderr }) => code === 0 && !/\bwarning: /.test(stderr),
    );
  };

  builds = (source: string, ...flags: string[]): Promise<boolean> =>
    this.#ask(source, [...flags, ...this.tools.linkFlags, "-o", "probe.exe"], ({ code }) => code === 0);

  compiles = (source: string, ...flags: string[]): Promise<boolean> =>
    this.#ask(source, [...flags, "-fsyntax-only"], ({ code }) => code === 0);

  macro = async (name: string, ...headers: string[]): Promise<string | undefined> => {
    const source = headers.map((header) => `#include <${header}>\n`).join("");
    const macros = await this.#ask(
      source,
      ["-dM", "-E"],
      ({ code, stdout }) =>
        Object.fromEntries(
          code ? [] : stdout.matchAll(/^#define (\w+)(?:\(.*?\))? ?(.*)$/gm).map((found) => found.slice(1)),
        ),
    );
    return Object.hasOwn(macros, name) ? macros[name] : undefined;
  };

  /** Writes the answers down, if any is new. */
  async save(): Promise<void> {
    if (this.#started === 0) return;
    await this.#kept.save(
      Object.fromEntries(Object.entries({ ...this.#kept.load(), ...this.#stored }).slice(-MOST_KEPT)),
    );
  }

  #ask<T extends Answer>(source: string, flags: string[], read: (result: ExecResult) => T): Promise<T> {
    const question = JSON.stringify([this.#identity, source, flags]);
    const answer = async () => {
      const key = new Uint8Array(await crypto.subtle.digest("SHA-256", new TextEncoder().encode(question))).toHex();
      if (!Object.hasOwn(this.#stored, key)) {
        const lane = this.#started++ % this.#lanes.length;
        const result = this.#lanes[lane].then(() => this.#compile(source, flags));
        this.#lanes[lane] = result.catch(() => {});
        this.#stored[key] = read(await result);
      }
      return this.#stored[key];
    };
    if (!this.#asked.has(question)) this.#asked.set(question, answer());
    return this.#asked.get(question) as Promise<T>;
  }

  async #compile(source: string, more: string[]): Promise<ExecResult> {
    const cwd = await Deno.makeTempDir({ prefix: "dlit-probe-" });
    try {
      const { cxx, flags, compileFlags } = this.tools;
      const isC = [...flags, ...compileFlags].some((flag) => /^-std=(c|gnu)\d/.test(flag)) ||
        /(^|[-/\\])(g?cc|clang)(-[\d.]+)?(\.exe)?$/.test(cxx.findLast((word) => !word.startsWith("-"))!);
      const file = isC ? "probe.c" : "probe.cpp";
      await Deno.writeTextFile(join(cwd, file), source);
      const paths: Record<string, string> = { "%%": "%", "%S": this.site.dir, "%T": cwd, "%t": join(cwd, "t") };
      const command = [...cxx, file, ...flags, ...compileFlags, ...more]
        .map((word) => word.replace(/%[%STt]/g, (name) => paths[name]));
      const result = await this.site.exec(command, { cwd });
      const crash = result.code !== 0 && (await readDiagnostics(result)).crash;
      if (crash) throw new Error(`a probe has no answer, because ${crash}: ${command.join(" ")}\n${result.stderr}`);
      return result;
    } finally {
      await Deno.remove(cwd, { recursive: true });
    }
  }
}
