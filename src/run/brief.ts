// A failure's brief: the few lines of its explanation and its log that say what went wrong.

const MAX_LINES = 8;
const MAX_LINE_LENGTH = 400;

/** The first line of a compiler's or of FileCheck's diagnostic, such as `a.c:3:7: error: …`. */
const DIAGNOSTIC = /^\S.*?:\d+(?::\d+)?: (?:fatal )?(error|warning|note|remark|hint): /;
/** How other tools, sanitizers and assertions announce trouble. */
const COMPLAINT = /\b(?:error|fatal|panic(?:ked)?|assertion|exception|unreachable|failure)\b/i;
/** GoogleTest's lines of progress, such as `[ RUN      ] A.B`. */
const PROGRESS = /^\[[ A-Z=-]{10}\]/;
/** The frames of a stack that only report a crash. */
const HANDLER_FRAME =
  /Signal|PrintStackTrace|CrashRecovery|\b(?:raise|abort)\b|__assert|pthread_kill|libc\.so|0x\w+ \(/;
const CARETS = /^[\s|]*[~^]+\s*$/;

/** A result's explanation of more lines than this holds a program's output itself, as a GoogleTest case's does. */
const SHORT_EXPLANATION = 3;

/** `evidence` is what the command to blame printed. */
export function briefOf(explanation: string, evidence: string): string {
  const [first, ...rest] = explanation.split("\n");
  if (rest.length >= SHORT_EXPLANATION) return `${first}\n${excerptOf(rest.join("\n"))}`;
  // The whole of a script that bash runs is one command, which announces each of its lines.
  const ofLastLine = evidence.split(/^# RUN: at line .*\n\$ .*\n/m).at(-1)!;
  return [explanation, excerptOf(ofLastLine)].filter(Boolean).join("\n");
}

/** It reads what tools print in common forms. Of any other output it gives the end. */
function excerptOf(output: string): string {
  // After its findings, verify quotes a command and its output below a heading. That is a log, and no reason.
  const [reasons] = output.split(/\n.*:\n +\$ /, 1);
  // deno-lint-ignore no-control-regex
  const lines = reasons.replace(/\x1b\[[\d;]*[mK]/g, "").split(/\r?\n/).filter((line) =>
    line.trim() !== "" && !PROGRESS.test(line)
  )
    .map((line) => line.length > MAX_LINE_LENGTH ? `${line.slice(0, MAX_LINE_LENGTH)}…` : line);
  return (fromLlvmCrash(lines) ?? fromDiagnostics(lines) ?? fromOtherOutput(lines)).join("\n");
}

/** What an LLVM tool says as it crashes: the failed assertion, what it was doing, and the top of its stack. */
function fromLlvmCrash(lines: readonly string[]): string[] | undefined {
  const dump = lines.indexOf("Stack dump:");
  if (dump < 0) return undefined;
  const reasons = lines.slice(Math.max(0, dump - 3), dump).filter((line) => !line.startsWith("PLEASE submit"));
  // Entry 0 is the command line.
  const doings = lines.slice(dump).filter((line) => /^[1-9]\d*\.\t/.test(line));
  const frames = lines.slice(dump).filter((line) => /^ *#\d+ 0x/.test(line) && !HANDLER_FRAME.test(line));
  const functions = frames.slice(0, 3).map((frame) => frame.trim().replace(/ 0x\w+| \(\/[^()]*\)$/g, ""));
  return [...reasons, ...doings.slice(-2), ...functions];
}

/** The first error with the lines that it quotes, and then its hints, or FileCheck's guess where it has no hint. */
function fromDiagnostics(lines: readonly string[]): string[] | undefined {
  const blocks = diagnosticsIn(lines);
  const errors = blocks.filter(({ severity }) => severity === "error");
  if (errors.length === 0) return undefined;

  const [first, second] = errors;
  // FileCheck puts its hints after all of its errors. Those of one error name the same directive before their ": ".
  const hints = blocks.filter(({ severity }) => severity === "hint");
  const subject = (block: Diagnostic) => block.lines[0].replace(DIAGNOSTIC, "").split(": ")[0];
  const ownHints = hints.filter((hint) => subject(hint) === subject(hints[0])).slice(0, 2);
  const notes = blocks.slice(blocks.indexOf(first) + 1, second && blocks.indexOf(second))
    .filter(({ severity, lines }) => severity === "note" && !/: note: (with|captured var) "/.test(lines[0]));
  const more = ownHints.length > 0 ? ownHints : notes.slice(-1);
  // A comparison shows the pattern, so the directive's own line would only repeat it.
  const isCompared = ownHints.some(({ lines }) => lines[1]?.startsWith("  expected: "));
  const quoted = isCompared ? first.lines.slice(0, 1) : first.lines;
  const rest = second ? [`… and ${errors.length - 1} more ${errors.length > 2 ? "errors" : "error"}`] : [];
  return [...quoted, ...more.flatMap(({ lines }) => lines), ...rest];
}

interface Diagnostic {
  readonly severity: string;
  readonly lines: string[];
}

/** Each diagnostic with the source line that it quotes, and the indented or marking lines below that. */
function diagnosticsIn(lines: readonly string[]): Diagnostic[] {
  const blocks: Diagnostic[] = [];
  let open: string[] | undefined;
  for (const line of lines) {
    const severity = DIAGNOSTIC.exec(line)?.[1];
    if (severity) {
      open = [line];
      blocks.push({ severity, lines: open });
    } else if (open && open.length < 6 && belongsBelow(line, open)) open.push(line);
    else open = undefined;
  }
  return blocks;
}

function belongsBelow(line: string, block: readonly string[]): boolean {
  if (line.startsWith("Input file: ")) return false;
  return block.length === 1 || /^\s/.test(line) || CARETS.test(line);
}

/** From a diff's first change or the first complaint onwards, or else the last lines. */
function fromOtherOutput(lines: readonly string[]): string[] {
  if (lines.length <= MAX_LINES) return [...lines];
  const hunk = lines.findIndex((line) => /^(@@ -\d|\*{15}$)/.test(line));
  const start = hunk >= 0 ? hunk : lines.findIndex((line) => COMPLAINT.test(line));
  if (start < 0 || start >= lines.length - MAX_LINES) return ["…", ...lines.slice(-MAX_LINES)];
  return [...lines.slice(start, start + MAX_LINES), "…"];
}
