// The errors that a config may expect and recover from.

import type { AnyValues, ExecResult } from "dlit";

/** Why a step of a config failed. */
export type FailureKind =
  | "missing key"
  | "missing item"
  | "missing value"
  | "missing module"
  | "bad value"
  | "system"
  | "no file"
  | "no permission"
  | "file exists"
  | "command"
  | "timeout"
  | "assertion"
  | "other";

/** An error that a config may catch. A plain `Error` always stops the run. */
export class Failure extends Error {
  /** Its name in a stack trace. */
  override name = "Failure";
  /** The system's name for a failure of the kind "system", such as `"ENOENT"`. */
  declare code?: string;
  /** For a failure of the kind "command" or "timeout", how the program ended and what it printed. */
  declare result?: ExecResult;

  /** `subject` is the key that was missing, if one was. */
  constructor(readonly kind: FailureKind, message: string, readonly subject: string = message) {
    super(message);
  }
}

/** The kinds that narrow "system" down, by the system's name for the failure. */
const SYSTEM_KINDS: Readonly<Record<string, FailureKind>> = {
  ENOENT: "no file",
  EACCES: "no permission",
  EPERM: "no permission",
  EEXIST: "file exists",
};

/** Whether a caught error is of one of these kinds. With none given, whether it is of any. */
export function failedWith(error: unknown, ...kinds: FailureKind[]): error is Failure {
  const kind = kindOf(error);
  if (kind === undefined) return false;
  const isOfSystem = kind === "system" || Object.values(SYSTEM_KINDS).includes(kind);
  const own = isOfSystem ? [kind, "system", SYSTEM_KINDS[Object(error).code]] : [kind];
  return kinds.length === 0 || kinds.some((wanted) => own.includes(wanted));
}

function kindOf(error: unknown): FailureKind | undefined {
  if (error instanceof Failure) return error.kind;
  if (!(error instanceof Error)) return;
  if (error instanceof SyntaxError) return "bad value";
  // Using a property of `undefined` gives a TypeError.
  if (error.name === "MissingValue" || error instanceof TypeError) return "missing value";
  return error.name !== "NotCapable" && Object.hasOwn(Deno.errors, error.name) ? "system" : undefined;
}

/** Stands for a name that the Python config reads and never sets. It throws, as Python does. */
export function notDefined(name: string): AnyValues[string] {
  throw new Failure("other", `"${name}" is not defined`);
}

/** Stops the run at a piece of Python that a person has yet to translate. */
export function untranslated(place: string, reason: string): void {
  throw new Error(`${place} is not translated yet: ${reason}`);
}
