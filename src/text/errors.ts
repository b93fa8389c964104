import type { Location } from "../run/events.ts";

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

/** `file:line:column`, leaving out what is unknown. */
export function formatLocation({ file, line, column }: Location): string {
  return line ? `${file}:${line}${column ? `:${column}` : ""}` : file;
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

/** Ends each message that says that dlit ran out of file descriptors. */
export const DESCRIPTOR_ADVICE = 'lower -j, or raise "ulimit -n"';

/** An exception's message, with what to do about it where the cause is the machine's. */
export function describeError(error: unknown): string {
  const message = error instanceof Error ? error.message : String(error);
  const flag = /^Requires \w+ access.*?(--allow-\w+)/s.exec(message)?.[1];
  if (flag) {
    return `${message.replace(/, run again with.*/s, "")}; add ${flag} after "deno run". dlit needs ` +
      "--allow-read --allow-write --allow-env --allow-run, and is fastest with -A";
  }
  const plain = message.replace(/ \(os error \d+\)/, "");
  return /too many open files/i.test(plain) ? `${plain}; ${DESCRIPTOR_ADVICE}` : plain;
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
