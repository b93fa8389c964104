// deno-std, a third party's npm build of Deno's standard library, has no types. These are the functions that dlit uses.

declare module "@std/path" {
  export const DELIMITER: string;
  export const SEPARATOR: string;
  export function basename(path: string | URL, suffix?: string): string;
  export function dirname(path: string | URL): string;
  export function extname(path: string | URL): string;
  export function fromFileUrl(url: string | URL): string;
  export function globToRegExp(glob: string, options?: { extended?: boolean; globstar?: boolean }): RegExp;
  export function isAbsolute(path: string): boolean;
  export function join(...paths: string[]): string;
  export function normalize(path: string): string;
  export function relative(from: string, to: string): string;
  export function resolve(...paths: string[]): string;
  export function toFileUrl(path: string): URL;
}

declare module "@std/path/*" {
  export * from "@std/path";
}

declare module "@std/fs" {
  export interface WalkEntry extends Deno.DirEntry {
    path: string;
  }
  export function copy(from: string, to: string, options?: { overwrite?: boolean }): Promise<void>;
  export function emptyDir(path: string): Promise<void>;
  export function existsSync(path: string, options?: { isFile?: boolean; isDirectory?: boolean }): boolean;
  export function expandGlobSync(glob: string, options?: { root?: string }): IterableIterator<WalkEntry>;
  export function walkSync(
    root: string,
    options?: { includeDirs?: boolean; skip?: RegExp[] },
  ): IterableIterator<WalkEntry>;
}

declare module "@std/fmt/colors" {
  export function setColorEnabled(enabled: boolean): void;
  export function stripAnsiCode(text: string): string;
  export function bold(text: string): string;
  export function dim(text: string): string;
  export function red(text: string): string;
  export function green(text: string): string;
  export function yellow(text: string): string;
  export function blue(text: string): string;
  export function magenta(text: string): string;
  export function cyan(text: string): string;
}

declare module "@std/cli/parse-args" {
  export interface ParseOptions {
    "--"?: boolean;
    alias?: Record<string, string | string[]>;
    boolean?: string[];
    collect?: string[];
    default?: Record<string, unknown>;
    negatable?: string[];
    stopEarly?: boolean;
    string?: string[];
    unknown?: (argument: string, key?: string, value?: unknown) => unknown;
  }
  export function parseArgs(
    args: string[],
    options?: ParseOptions,
  ): { _: (string | number)[]; [name: string]: unknown };
}

declare module "@std/jsonc/parse" {
  export function parse(text: string): unknown;
}

declare module "@std/assert" {
  export class AssertionError extends Error {
    constructor(message: string, options?: ErrorOptions);
  }
  export function assert(condition: unknown, message?: string): asserts condition;
  export function assertEquals<T>(actual: T, expected: T, message?: string): void;
}
