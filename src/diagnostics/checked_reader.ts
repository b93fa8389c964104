// A plugin's reader is written without types. A wrong value from it could hide a diagnostic, so each one is checked.

import type { DiagnosticReader, Reading } from "../model/diagnostics.ts";
import { describeError } from "../text/errors.ts";
import { SEVERITIES } from "./request.ts";

/** A reader is malformed, threw, or returned what it must not. */
export class ReaderError extends Error {}

/** Says what is wrong with the value called `name`, or nothing if it is fine. */
type Check = (value: unknown, name: string) => string | undefined;

function is(expected: string, fits: (value: unknown) => boolean): Check {
  return (value, name) => {
    if (fits(value)) return undefined;
    const found = value instanceof Promise ? "a promise" : Deno.inspect(value, { depth: 1, breakLength: Infinity });
    return `${name} must be ${expected}, found ${found.slice(0, 200)}`;
  };
}

function listOf(item: Check): Check {
  return (value, name) =>
    is("a list", Array.isArray)(value, name) ??
      Array.from(value as unknown[], (one, i) => item(one, `${name}[${i}]`)).find(Boolean);
}

/** An object with all the `required` fields and any of the `optional` ones. It may have others. */
function objectOf(required: Record<string, Check>, optional: Record<string, Check> = {}): Check {
  const object = is("an object", (value) => Object.prototype.toString.call(value) === "[object Object]");
  return (value, name) => {
    const fields = value as Record<string, unknown>;
    return object(value, name) ?? Object.entries({ ...required, ...optional })
      .filter(([key]) => key in required || fields[key] !== undefined)
      .map(([key, check]) => check(fields[key], `${name}.${key}`)).find(Boolean);
  };
}

const text = is("a string", (value) => typeof value === "string");
const flag = is("true or false", (value) => typeof value === "boolean");
const number = is("a number", (value) => typeof value === "number");
const regex = is("a RegExp", (value) => value instanceof RegExp);
const callable = is("a function", (value) => typeof value === "function");
const severity = is(`one of ${SEVERITIES.join(", ")}`, (value) => SEVERITIES.some((known) => known === value));

const READER = objectOf({ name: text, program: regex, read: callable }, {
  version: regex,
  output: regex,
  crash: regex,
  stream: is('"stderr"', (value) => value === "stderr"),
  environment: objectOf({}),
  addArguments: callable,
});
const FIX_IT = objectOf({ line: number, column: number, endLine: number, endColumn: number, text });
const DIAGNOSTIC = objectOf({ severity, message: text }, {
  file: text,
  line: number,
  column: number,
  fullMessage: text,
  fixIts: listOf(FIX_IT),
  optional: flag,
  sourceLine: text,
  group: text,
  documentationFile: text,
});
const READING = objectOf({ diagnostics: listOf(DIAGNOSTIC) }, {
  showsFixIts: flag,
  includes: listOf(text),
  searchFolders: listOf(text),
  caveat: text,
  readable: text,
});

/** The same reader, except that it throws a {@link ReaderError} for anything amiss. */
export function checkedReader(reader: DiagnosticReader): DiagnosticReader {
  const refuse = (problem: string | undefined) => {
    const name = typeof reader?.name === "string" ? `the diagnostic reader "${reader.name}"` : "a diagnostic reader";
    if (problem) throw new ReaderError(`${name} is at fault: ${problem}`);
  };
  const checkedCall = <T>(name: string, check: Check, call: () => T): T => {
    let value: T | undefined;
    try {
      value = call();
    } catch (error) {
      const frame = error instanceof Error ? /^\s*at .*:\d+:\d+\)?$/m.exec(error.stack ?? "")?.[0].trim() : undefined;
      refuse(`${name} threw "${describeError(error)}"${frame ? ` ${frame}` : ""}`);
    }
    // A promise is refused, and its rejection must not end the program as well.
    if (value instanceof Promise) value.catch(() => {});
    refuse(check(value, name));
    return value as T;
  };

  refuse(READER(reader, "reader"));
  const { name, program, version, output, crash, stream, environment } = reader;
  return {
    ...{ name, program, version, output, crash, stream, environment },
    addArguments: (command, wanted) =>
      checkedCall("addArguments()", listOf(text), () => reader.addArguments?.(command, wanted) ?? []),
    read: (printed): Reading => checkedCall("read()", READING, () => reader.read(printed)),
  };
}
