// The errors that a config may expect and recover from.

/** Why a step of a config failed. */
export type FailureKind =
  | "missing key"
  | "missing item"
  | "missing value"
  | "bad value"
  | "system"
  | "command"
  | "other";

/** An error that a config may catch. A plain `Error` always stops the run. */
export class Failure extends Error {
  /** Its name in a stack trace. */
  override name = "Failure";
  /** The system's name for a failure of the kind "system", such as `"ENOENT"`. */
  declare code?: string;

  /** `subject` is the key that was missing, if one was. */
  constructor(readonly kind: FailureKind, message: string, readonly subject: string = message) {
    super(message);
  }
}

/** Whether a caught error is of one of these kinds. With none given, whether it is of any. */
export function failedWith(error: unknown, ...kinds: FailureKind[]): error is Failure {
  const kind = kindOf(error);
  return kind !== undefined && (kinds.length === 0 || kinds.includes(kind));
}

function kindOf(error: unknown): FailureKind | undefined {
  if (error instanceof Failure) return error.kind;
  if (!(error instanceof Error)) return;
  // Using a property of `undefined` gives a TypeError.
  if (error.name === "MissingValue" || error instanceof TypeError) return "missing value";
  return error.name !== "NotCapable" && Object.hasOwn(Deno.errors, error.name) ? "system" : undefined;
}

/** Stops the run at a piece of Python that a person has yet to translate. */
export function untranslated(place: string, reason: string): void {
  throw new Error(`${place} is not translated yet: ${reason}`);
}
