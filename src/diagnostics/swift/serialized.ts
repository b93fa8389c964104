// Serialized diagnostics: the `.dia` files that swiftc writes for editors and build systems. Unlike its text, they hold
// every note, every fix-it and every line of a message.

import type { Diagnostic, FixIt, Severity } from "../../model/diagnostics.ts";
import { decode } from "../../text/encoding.ts";
import { BitstreamError, type Block, readBitstream } from "./bitstream.ts";

const DIAGNOSTIC_BLOCK = 9;
const [DIAGNOSTIC, FLAG, FILE_NAME, FIX_IT] = [2, 4, 6, 7];
const SEVERITIES: Record<number, Severity> = { 1: "note", 2: "warning", 3: "error", 4: "error", 5: "remark" };

/**
 * The diagnostics in a file, each followed by its notes. It throws a {@link BitstreamError} if the file is damaged.
 * swiftc leaves the file of a source empty when an error in another source stops it early.
 */
export function readSerialized(bytes: Uint8Array): Diagnostic[] {
  const diagnostics: Diagnostic[] = [];
  // Records refer to these by number. swiftc's "flag" is the list of a diagnostic's documentation files.
  const files = new Map<number, string>();
  const flags = new Map<number, string>();

  const visit = ({ id, entries }: Block) => {
    if (id !== DIAGNOSTIC_BLOCK) return;
    const fixIts: FixIt[] = [];
    for (const entry of entries) {
      if ("entries" in entry) {
        visit(entry);
        continue;
      }
      const text = entry.blob ? decode(entry.blob) : "";
      if (entry.code === FILE_NAME) files.set(entry.operands[0], text);
      else if (entry.code === FLAG) flags.set(entry.operands[0], text);
      else if (entry.code === FIX_IT) {
        const [, line, column, , , endLine, endColumn] = entry.operands;
        fixIts.push({ line, column, endLine, endColumn, text });
      } else if (entry.code === DIAGNOSTIC) {
        const [level, file, line, column, , , flag] = entry.operands;
        if (!SEVERITIES[level]) throw new BitstreamError(`it has a diagnostic of the unknown level ${level}`);
        const place = files.has(file) ? { file: files.get(file), line, column } : {};
        const documentationFile = pageNames(flags.get(flag));
        diagnostics.push({ severity: SEVERITIES[level], message: text, ...place, fixIts, documentationFile });
      }
    }
  };
  if (bytes.length) readBitstream(bytes, "DIAG").forEach(visit);
  return diagnostics;
}

/** `a,b` for `/doc/b.md;/doc/a.md`. */
function pageNames(paths: string | undefined): string | undefined {
  return paths?.split(";").map((path) => path.replace(/^.*[\\/]|\.md$/g, "")).sort().join(",");
}
