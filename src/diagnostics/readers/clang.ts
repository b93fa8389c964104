import type { Diagnostic, DiagnosticReader, Severity } from "../../model/diagnostics.ts";
import { type Header, isAboutCommand, readGnuFormat, splitSearchList, withoutFlag } from "./gnu_format.ts";

const CRASH =
  /^(PLEASE (submit a bug report|ATTACH THE)|Stack dump:|LLVM ERROR: |\S+: error: (unable to execute command|clang frontend command failed))/m;

/** What the text printer adds to show macro expansions. These are not diagnostics to clang's own verifier. */
const BACKTRACE = /^(expanded from (macro '|here)|\(skipping \d+ expansions? in backtrace)/;

/**
 * clang's text does not tell where a message of several lines ends, and for a macro's argument it names the argument's
 * line where `-verify` goes by the line of the macro's name. Its diagnostic log has both right, so that is asked for
 * too, and wins where it is there.
 */
export const clang: DiagnosticReader = {
  name: "clang",
  program: /(^|-)clang(\+\+|-cl|-cpp)?(-[\d.]+)?$/,
  version: /\bclang version\b/,
  stream: "stderr",
  addArguments(command) {
    const added = ["-diagnostic-log-file", "-", "-v", "-H", "-sys-header-deps", "-fdiagnostics-parseable-fixits"];
    if (command.includes("-cc1")) return added;
    const limit = command.some((word) => word.startsWith("-ferror-limit")) ? [] : ["-ferror-limit=0"];
    return [...limit, ...added.flatMap((word) => ["-Xclang", word])];
  },
  crash: CRASH,
  read(output) {
    const logs: string[] = [];
    const text = output.split(/^(?=<dict>\n)/m).map((part) => {
      const end = part.startsWith("<dict>\n") ? part.indexOf("\n</dict>") : -1;
      if (end < 0) return part;
      logs.push(part.slice(part.indexOf("<array>") + "<array>".length, part.lastIndexOf("</array>", end)).trim());
      return part.slice(end + "\n</dict>\n".length);
    }).join("");
    const { searchFolders, rest } = splitSearchList(text);
    const { headers, includes, readable } = readGnuFormat(rest);
    const printed = headers.filter((header) => !isAboutCommand(header))
      .filter(({ severity, message }) => severity !== "note" || !BACKTRACE.test(message))
      .map((header) => ({ ...header, message: withoutFlag(header.message) }));
    // The build of a module keeps a log of its own, and its diagnostics come again in the importer's.
    const ownLogs = logs.filter((log, i) => i === logs.length - 1 || !logs.at(-1)!.includes(log));
    const diagnostics = logs.length ? merge(ownLogs.flatMap(readLog), printed) : printed;
    return { diagnostics, includes, searchFolders, readable, showsFixIts: true };
  },
};

const ENTITIES: Record<string, string> = { amp: "&", lt: "<", gt: ">", quot: '"', apos: "'" };

function readLog(log: string): Diagnostic[] {
  return log.split("<dict>").slice(1).map((entry) => {
    const fields = new Map<string, string>();
    for (const [, key, value] of entry.matchAll(/<key>([\w-]+)<\/key>\s*<\w+>([^<]*)/g)) {
      fields.set(key, value.replace(/&(amp|lt|gt|quot|apos);/g, (_, name) => ENTITIES[name]));
    }
    const level = /warning|note|remark/.exec(fields.get("level") ?? "")?.[0] ?? "error";
    const diagnostic = { severity: level as Severity, message: fields.get("message") ?? "" };
    if (!fields.has("column")) return diagnostic;
    return {
      ...diagnostic,
      file: fields.get("filename"),
      line: +(fields.get("line") ?? 0),
      column: +fields.get("column")!,
    };
  });
}

/** The logged diagnostics with the fix-its of their printed twins, and the errors of the driver, which keeps no log. */
function merge(logged: Diagnostic[], printed: Header[]): Diagnostic[] {
  const keyOf = ({ severity, message }: Diagnostic) => `${severity} ${message.split("\n", 1)[0]}`;
  const twins = Map.groupBy(printed.toReversed(), keyOf);
  const merged = logged.map((diagnostic) => {
    const twin = twins.get(keyOf(diagnostic))?.pop();
    return {
      ...diagnostic,
      fixIts: twin?.fixIts,
      column: twin?.line === diagnostic.line ? twin?.column : diagnostic.column,
    };
  });
  const fromDriver = [...twins.values()].flat().filter(({ origin }) => clang.program.test(origin ?? ""));
  return [...merged, ...fromDriver];
}
