import { fromFileUrl } from "@std/path";
import type { Diagnostic, DiagnosticReader } from "../../model/diagnostics.ts";

const CRASH = /^(Deno has panicked|thread '.*' .*panicked at)/m;
const TYPE_ERROR = /^(?:error: )?(TS\d+) \[(ERROR|WARN)\]: (.*)$/s;
const PLACE = /^ +at (\S+):(\d+):(\d+)$/;
const UNDERLINE = /^[ \t|]*[~^]+$/;

/** Reads `deno check`. Related information becomes optional notes, as for tsc. */
export const denoCheck: DiagnosticReader = {
  name: "deno",
  program: /^deno$/,
  version: /^deno \d/,
  output: /^(error: )?TS\d+ \[(ERROR|WARN)\]: |^ +at file:\/\/.*:\d+:\d+$/m,
  stream: "stderr",
  environment: { NO_COLOR: "1", RUST_BACKTRACE: "0" },
  crash: CRASH,
  read(output) {
    const lines = output.split("\n");
    const diagnostics: Diagnostic[] = [];
    /** The diagnostic whose place is still to come. */
    let open: Diagnostic | undefined;
    for (const [at, line] of lines.entries()) {
      if (line === "Stack backtrace:") break;
      const typeError = TYPE_ERROR.exec(line);
      const otherError = /^error: (?!Type checking failed)(.*?)(?: at (file:\S+):(\d+):(\d+))?$/s.exec(line);
      const place = PLACE.exec(line);
      if (typeError) {
        const [, code, level, message] = typeError;
        open = { severity: level === "ERROR" ? "error" : "warning", message, fullMessage: `${code}: ${message}` };
        diagnostics.push(open);
      } else if (UNDERLINE.test(line) || UNDERLINE.test(lines[at + 1] ?? "") || /^ *\|$/.test(line)) {
        continue;
      } else if (otherError) {
        open = { severity: "error", message: otherError[1], ...otherError[2] ? placeOf(otherError.slice(2)) : {} };
        diagnostics.push(open);
      } else if (place) {
        if (open) Object.assign(open, placeOf(place.slice(1)));
        open = undefined;
      } else if (open && line.startsWith("  ")) {
        open.message += "\n" + line;
        if (open.fullMessage) open.fullMessage += "\n" + line;
      } else {
        open = diagnostics.length && /^ {4}\S/.test(line)
          ? { severity: "note", message: line.trim(), optional: true }
          : undefined;
        if (open) diagnostics.push(open);
      }
    }
    return { diagnostics };
  },
};

function placeOf([url, line, column]: string[]): Pick<Diagnostic, "file" | "line" | "column"> {
  let file = url;
  try {
    file = fromFileUrl(url);
  } catch {
    // A remote module keeps its URL.
  }
  return { file, line: Number(line), column: Number(column) };
}
