import { formatLocation, type Location } from "./location.ts";

/** A mistake in the call or in a config. The program prints the message alone and exits with status 2. */
export class UsageError extends Error {
  override name = "UsageError";
}

/** A mistake at a known place in a test. It makes that test UNRESOLVED. */
export class LocatedError extends Error {
  override name = "LocatedError";

  /** `reason` is the message without its place. */
  constructor(readonly location: Location, readonly reason: string) {
    super(`${formatLocation(location)}: ${reason}`);
  }
}

/** A mistake in a piece of text whose file and line only the caller knows. */
export class TextError extends Error {
  override name = "TextError";

  constructor(message: string, readonly offset: number = 0) {
    super(message);
  }
}

/** Runs `parse`, and gives its {@link TextError} the place at which the text starts. */
export function locate<T>(start: Location, parse: () => T): T {
  try {
    return parse();
  } catch (error) {
    if (!(error instanceof TextError)) throw error;
    throw new LocatedError({ ...start, column: start.column && start.column + error.offset }, error.message);
  }
}

/** The system's number for an error, or for the one that led to it. Deno has it in the message, and Node in a field. */
export function errorNumber(error: unknown): number | undefined {
  if (!(error instanceof Error)) return;
  if ("errno" in error && typeof error.errno === "number") return Math.abs(error.errno);
  const number = /\(os error (\d+)\)/.exec(error.message)?.[1];
  return number ? Number(number) : errorNumber(error.cause);
}

/** Whether an error is ENFILE or EMFILE. */
export function isOutOfDescriptors(error: unknown): boolean {
  const number = errorNumber(error);
  return Deno.build.os !== "windows" && (number === 23 || number === 24);
}

/** The flag that grants a permission that Deno has refused. A refused import is a plain TypeError, so only the text tells. */
export function permissionFlagFor(error: unknown): string | undefined {
  return /^Requires \w+ access.*?(--allow-\w+)/s.exec(error instanceof Error ? error.message : String(error))?.[1];
}

/** An exception's message for a person. If Deno refused a permission, it says which flag grants it. */
export function describeError(error: unknown): string {
  const message = error instanceof Error ? error.message : String(error);
  const flag = permissionFlagFor(error);
  if (flag) {
    return `${message.replace(/, run again with.*/s, "")}; add ${flag} after "deno run". dlit needs ` +
      "--allow-read --allow-write --allow-env --allow-run, and is fastest with -A";
  }
  return message.replace(/ \(os error \d+\)/, "");
}

/** Only the system's reason for a failed file operation, such as "No such file or directory". */
export function systemReason(error: unknown): string {
  const system = error instanceof Error && /^(.*?) \(os error \d+\)/.exec(error.message);
  return describeError(system ? system[1] : error);
}

/** The result of an operation that may well fail, or nothing if it does. */
export function attempt<T>(operation: () => T): T | undefined {
  try {
    return operation();
  } catch {
    return undefined;
  }
}
