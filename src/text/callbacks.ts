// A config or a plugin is code that nothing has type-checked. These deal with what its functions give and throw.

import { describeError, errorNumber, permissionFlagFor, TextError, UsageError } from "./errors.ts";
import { fromFileUrl } from "./paths.ts";

const FRAME = /^\s+at (?:.* \(|async )?(file:\/\/.*?)(:\d+:\d+)\)?$/gm;
/** dlit's own code, and the packages that Deno or npm has fetched. */
const OWN_CODE = [new URL("../", import.meta.url).href, new URL("../../plugins/", import.meta.url).href];
const PACKAGE = /\/node_modules\/|\/npm\/[^/]+\/(@[^/]+\/)?[^/]+\/\d+\.\d+\.\d+/;

/** The `file:line:column` of the innermost call in an exception's stack that lies in the user's own code. */
export function placeOfThrow(error: unknown): string | undefined {
  const frames = error instanceof Error ? [...(error.stack ?? "").matchAll(FRAME)] : [];
  const frame = frames.find(([, url]) => !PACKAGE.test(url) && !OWN_CODE.some((own) => url.startsWith(own)));
  return frame && fromFileUrl(frame[1]) + frame[2];
}

/** The message of an exception from a callback, with the place that it came from. */
export function describeThrown(error: unknown): string {
  const place = placeOfThrow(error);
  return describeError(error) + (place ? ` (at ${place})` : "");
}

/**
 * The answer of a callback that dlit does not wait for. It throws if that is a promise, which would otherwise pass for
 * `true`, for an object, or for the text "[object Promise]".
 */
export function immediate<T>(answer: T, callback: string): T {
  if (typeof (answer as PromiseLike<unknown> | undefined)?.then !== "function") return answer;
  // Its rejection would be reported a second time, as a stray error.
  Promise.resolve(answer).catch(() => {});
  throw new TypeError(`${callback} gave a promise; it must answer at once, so it cannot be async`);
}

/** An exception that nothing expected. The stack is for a fault in code, and left out where the input or the system is at fault. */
export function describeException(error: unknown): string {
  if (error instanceof UsageError || error instanceof TextError) return error.message;
  const isRefusal = permissionFlagFor(error) !== undefined || errorNumber(error) !== undefined;
  return error instanceof Error && error.stack && !isRefusal ? error.stack : describeThrown(error);
}
