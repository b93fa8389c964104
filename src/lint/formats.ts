// Findings as text, JSON and SARIF.

import { isAbsolute, SEPARATOR, toFileUrl } from "@std/path";
import { shortPath } from "../config/load.ts";
import type { LintReport } from "./lint.ts";
import type { LintFinding } from "./rules.ts";

export function findingLine({ file, line, column, message, rule }: LintFinding): string {
  // A message may quote a test, whose control characters must neither break the line nor reach a terminal.
  return `${shortPath(file)}:${line}:${column}: ${message} [${rule}]`.replace(/\p{Cc}/gu, " ");
}

export function asText({ findings }: LintReport): string {
  return findings.map((finding) => `${findingLine(finding)}\n`).join("");
}

export function asJson({ findings, files }: LintReport): string {
  return serialized({
    version: 1,
    files,
    findings: findings.map(({ file, line, column, rule, message, repair }) => ({
      file: shortPath(file),
      line,
      column,
      rule,
      message,
      repair: repair && { from: repair.from, to: repair.to, certain: repair.certain ?? false },
    })),
  });
}

/** SARIF 2.1.0. Relative paths start at `%SRCROOT%`, which is the current folder. */
export function asSarif({ findings, rules }: LintReport): string {
  const results = findings.map(({ file, line, column, rule, message, repair }) => {
    const artifactLocation = artifact(shortPath(file));
    const region = { startLine: line, startColumn: column };
    const covered = { ...region, endColumn: column + (repair?.from.length ?? 0) };
    const replacements = [{ deletedRegion: covered, insertedContent: { text: repair?.to } }];
    return {
      ruleId: rule,
      ruleIndex: rules.findIndex(({ name }) => name === rule),
      level: "warning",
      message: sarifMessage(message),
      locations: [{ physicalLocation: { artifactLocation, region: repair?.from ? covered : region } }],
      fixes: repair?.certain ? [{ artifactChanges: [{ artifactLocation, replacements }] }] : undefined,
    };
  });
  const described = rules.map(({ name, description, offByDefault }) => ({
    id: name,
    shortDescription: sarifMessage(description),
    defaultConfiguration: { enabled: !offByDefault },
  }));
  return serialized({
    $schema: "https://json.schemastore.org/sarif-2.1.0.json",
    version: "2.1.0",
    runs: [{
      tool: { driver: { name: "dlit lint", rules: described } },
      originalUriBaseIds: { "%SRCROOT%": { uri: toFileUrl(Deno.cwd()).href.replace(/\/?$/, "/") } },
      columnKind: "utf16CodeUnits",
      results,
    }],
  });
}

/** In SARIF, `{0}` stands for an argument, so a brace that stands for itself is doubled. */
function sarifMessage(text: string): { text: string } {
  return { text: text.replace(/[{}]/g, "$&$&") };
}

function artifact(path: string): { uri: string; uriBaseId?: string } {
  if (isAbsolute(path)) return { uri: toFileUrl(path).href };
  return { uri: path.toWellFormed().split(SEPARATOR).map(encodeURIComponent).join("/"), uriBaseId: "%SRCROOT%" };
}

/** Bytes that were not UTF-8 become U+FFFD, as strict parsers refuse a lone surrogate. */
function serialized(value: unknown): string {
  return JSON.stringify(value, (_, item) => typeof item === "string" ? item.toWellFormed() : item, 2) + "\n";
}
