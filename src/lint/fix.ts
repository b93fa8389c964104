import { writeAtomically } from "../text/atomic_write.ts";
import { decodeFile, encodeFile, encodingOf } from "../text/encoding.ts";
import { systemReason, UsageError } from "../text/errors.ts";
import type { LintFinding } from "./rules.ts";
import { TextFile } from "./text_file.ts";

/** Applies the certain repairs, and returns the findings that they mended. All else in each file stays as it is. */
export function applyRepairs(findings: readonly LintFinding[]): LintFinding[] {
  const byFile = Map.groupBy(findings.filter(({ repair }) => repair?.certain), ({ file }) => file);
  return [...byFile].flatMap(([path, findings]) => {
    try {
      return repairFile(path, findings);
    } catch (error) {
      throw new UsageError(`cannot repair ${path}: ${systemReason(error)}`);
    }
  });
}

function repairFile(path: string, findings: readonly LintFinding[]): LintFinding[] {
  const bytes = Deno.readFileSync(path);
  const encoding = encodingOf(bytes);
  const text = decodeFile(bytes);
  const file = new TextFile(path, text);
  // Broken UTF-16 would not survive being written again.
  const again = encodeFile(text, encoding);
  if (again.length !== bytes.length || again.some((byte, i) => byte !== bytes[i])) return [];

  const ending = /\r?\n|\r/.exec(text)?.[0] ?? "\n";
  const placed = findings.map((finding) => ({ finding, start: file.lineStart(finding.line) + finding.column - 1 }));
  const applied: LintFinding[] = [];
  let repaired = "";
  let copied = 0;
  for (const { finding, start } of placed.sort((a, b) => a.start - b.start)) {
    const { from, to } = finding.repair!;
    if (start < copied || start > text.length || !text.startsWith(from, start)) continue;
    repaired += text.slice(copied, start) + to.replaceAll("\n", ending);
    copied = start + from.length;
    applied.push(finding);
  }
  if (applied.length) writeAtomically(path, encodeFile(repaired + text.slice(copied), encoding));
  return applied;
}
