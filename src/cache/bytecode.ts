// Python keeps the compiled form of each module in a `__pycache__` folder beside it. Such a file stands for its source,
// so writing it is no change and reading it is no input. Otherwise no Python test would be cached in a fresh checkout.

import type { Access } from "../process/trace/access.ts";
import { type Stamp, timesOf } from "../process/trace/stamps.ts";
import { basename, dirname, join } from "../text/paths.ts";

export const BYTECODE_FOLDER = "__pycache__";

const PYTHON = /^(?:python|gdb|lldb)-?[\d.]*$/;
/** The folder, a compiled module in it, or the draft of one. */
const BYTECODE = /\/__pycache__(?:\/[^/]+\.pyc(?:\.\d+)?)?$/;

/** Whether a program is Python, or has it built in. */
export function isPython(program: string): boolean {
  return PYTHON.test(program);
}

/** Whether an access is Python's upkeep of its compiled modules. */
export function isUpkeep({ action, path, program }: Access): boolean {
  return action !== "list" && BYTECODE.test(path) && isPython(program);
}

/** The file that a compiled module was made from. */
export function sourceOf(compiled: string): string {
  return join(dirname(dirname(compiled)), `${basename(compiled).split(".")[0]}.py`);
}

/**
 * Whether a compiled module may hold other code than its source does. Python goes by the source's size and by its time in
 * whole seconds, so it can miss an edit.
 */
export function mayBeOutdated(compiled: Stamp, source: Stamp): boolean {
  return compiled !== "" && timesOf(compiled).modified <= timesOf(source).changed;
}
