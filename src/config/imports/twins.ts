// A large suite has the same local config in many folders: LLVM's 333 have 66 different texts. Deno takes longer to import
// such a file than dlit takes to apply it, so files with the same text share one import where that changes nothing.
//
// A config is stateless if importing it only hands one function to `editConfig`. Stateless configs with the same text are
// twins, and only the first of them is imported. Its function then runs once for each of their folders.

import { toFileUrl } from "../../text/paths.ts";

/** The lines outside of any function that do nothing when they run. */
const INERT_LINE = /^(?:\/\/.*|import type [^;\n]*;|)\n/gm;
/** The other lines of a stateless config, as `deno fmt` lays them out. The group is the body of its function. */
const STATELESS =
  /^import \{ editConfig \} from "dlit";\nexport default editConfig(?:<\w+>)?\(\([\w{}, ]*\) => \{\n((?: .*\n)*)\}\);\n$/;
/** With these, a body could ask which file it is in, or leave code behind whose errors would name the wrong file. */
const TIED_TO_FILE = /\b(?:import|function|plugins)\b|=>/;
/** Twins at different depths import their types by different paths. */
const PATH_OF_TYPES = /(?<=^import type [^;\n]*)"[^"\n]*"(?=;$)/gm;

const firstByKey = new Map<string, string>();
const firstByFile = new Map<string, string>();

/** What a config with this text has in common with its twins, and with no other file. */
export function twinKey(file: string, text: string): string {
  const body = STATELESS.exec(text.replace(INERT_LINE, ""))?.[1];
  return body === undefined || TIED_TO_FILE.test(body) ? file : text.replace(PATH_OF_TYPES, "");
}

/** The file to import for a config with this text: its first twin, or else itself. The caller must import it now. */
export function firstTwin(file: string, text: string): string {
  // Deno imports a file once, so a later text of the same file says nothing of what an import gives.
  return firstByFile.getOrInsertComputed(file, () => firstByKey.getOrInsert(twinKey(file, text), file));
}

/** Makes the stack of an exception from a config name that config, even if the code of a twin ran for it. */
export function correctStack(error: unknown, file: string): void {
  const first = firstByFile.get(file) ?? file;
  if (first === file || !(error instanceof Error)) return;
  error.stack = error.stack?.split(toFileUrl(first).href).join(toFileUrl(file).href);
}
