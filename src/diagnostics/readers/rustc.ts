import type { Diagnostic, DiagnosticReader, FixIt } from "../../model/diagnostics.ts";

const CRASH =
  /^(\{.*"level":"error: internal compiler error"|error: (internal compiler error|the compiler unexpectedly panicked|rustc interrupted by SIG)|thread 'rustc'.* (panicked|has overflowed))/m;
const SUMMARY = /^(aborting due to |\d+ warnings? emitted$|could not compile `|`.*` \(.*\) generated \d+ warnings?)/;
const HEADER = /^(?:(\S.*?):(\d+):(\d+): )?(error|warning|note|help)(?:\[(\w+)\])?: (.*)$/s;

interface Span {
  file_name: string;
  line_start: number;
  line_end: number;
  column_start: number;
  column_end: number;
  is_primary: boolean;
  label: string | null;
  suggested_replacement: string | null;
  expansion: { span: Span } | null;
}

interface Message {
  message: string;
  level: string;
  code: { code: string } | null;
  spans: Span[];
  children: Message[];
  rendered: string | null;
}

/**
 * Reads rustc's JSON, which it asks for, and its long and short text. Notes, help and secondary labels are optional
 * notes: rustc gives many, and rewords them from one release to the next.
 */
export const rustc: DiagnosticReader = {
  name: "rustc",
  program: /^(rustc|clippy-driver|cargo)$/,
  version: /^rustc \d/,
  output: /^ *--> .*:\d+:\d+$|^\S.*\.rs:\d+:\d+: (error|warning)|^\{"\$message_type":"diagnostic"/m,
  stream: "stderr",
  addArguments: (command) =>
    command.some((word) => /^--error-format|(^|[\\/])cargo(\.exe)?$/.test(word)) ? [] : ["--error-format=json"],
  crash: CRASH,
  read(output) {
    const text: string[] = [];
    const fromJson: Diagnostic[] = [];
    const readable = output.split("\n").map((line) => {
      const message = readJson(line);
      if (message) fromJson.push(...message.diagnostics);
      else text.push(line);
      return message?.rendered ?? line + "\n";
    }).join("");
    return {
      diagnostics: [...fromJson, ...readText(text)].filter(({ file, message }) => file || !SUMMARY.test(message)),
      showsFixIts: fromJson.length > 0,
      readable,
    };
  },
};

function diagnosticOf(level: string, message: string, code: string | undefined, label?: string | null): Diagnostic {
  const fullMessage = [code, message, label].filter(Boolean).join(": ");
  if (level === "warning" || level.startsWith("error")) {
    return { severity: level === "warning" ? level : "error", message, fullMessage };
  }
  return { severity: "note", message, fullMessage, optional: true };
}

function readJson(line: string): { diagnostics: Diagnostic[]; rendered: string } | undefined {
  if (!line.startsWith("{")) return undefined;
  try {
    const message: Message = JSON.parse(line);
    return { diagnostics: flatten(message, {}), rendered: String(message.rendered ?? "") };
  } catch {
    // Whatever is not a diagnostic in JSON is read as text.
    return undefined;
  }
}

function flatten({ level, message, code, spans, children }: Message, parent: Partial<Diagnostic>): Diagnostic[] {
  const primary = spans.find((span) => span.is_primary);
  const place = primary ? placeOf(primary) : parent;
  const fixIts = [spans, ...children.map((child) => child.spans)].flat().flatMap(fixItOf);
  const labels = spans.filter((span) => span !== primary && span.label);
  return [
    { ...diagnosticOf(level, String(message), code?.code, primary?.label), ...place, fixIts },
    ...labels.map((span) => ({ ...diagnosticOf("note", String(span.label), undefined), ...placeOf(span) })),
    ...children.flatMap((child) => flatten(child, place)),
  ];
}

/** A span inside another file's macro is moved to the use of that macro, as in rustc's text. */
function placeOf(span: Span): Pick<Diagnostic, "file" | "line" | "column"> {
  const chain = [span];
  for (let outer = span.expansion; outer; outer = outer.span.expansion) chain.push(outer.span);
  const shown = chain.find(({ file_name }) => file_name === chain.at(-1)!.file_name)!;
  return { file: String(shown.file_name), line: shown.line_start, column: shown.column_start };
}

function fixItOf(span: Span): FixIt[] {
  const { line_start: line, column_start: column, line_end: endLine, column_end: endColumn } = span;
  const text = span.suggested_replacement;
  return typeof text === "string" ? [{ line, column, endLine, endColumn, text }] : [];
}

function readText(lines: string[]): Diagnostic[] {
  const diagnostics: Diagnostic[] = [];
  let place: Partial<Diagnostic> = {};
  let last: Diagnostic | undefined;
  for (const line of lines) {
    const remark = /^ += (note|help): (.*)$/s.exec(line);
    const arrow = /^ *--> (.*):(\d+):(\d+)$/s.exec(line);
    const label = /^ +\|[ |_-]*\^+[ -]* (\S.*)$/s.exec(line);
    const header = /^[ \d]+[|+~-]/.test(line) ? null : HEADER.exec(line);
    if (remark) {
      diagnostics.push({ ...diagnosticOf(remark[1], remark[2], undefined), ...place });
    } else if (last && arrow) {
      place = { file: arrow[1], line: Number(arrow[2]), column: Number(arrow[3]) };
      Object.assign(last, place);
    } else if (last && label) {
      last.fullMessage += `: ${label[1]}`;
    } else if (header) {
      last = diagnosticOf(header[4], header[6], header[5]);
      if (header[1]) place = { file: header[1], line: Number(header[2]), column: Number(header[3]) };
      else if (!last.optional) place = {};
      diagnostics.push(Object.assign(last, place));
    }
  }
  return diagnostics;
}
