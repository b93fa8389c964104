import type { Diagnostic, DiagnosticReader } from "../../model/diagnostics.ts";

const CRASH = /^(\w*Error: .*\n\s+at |panic: |fatal error: |FATAL ERROR: )/m;
const HEADER = /^(?:(\S.*?)(?:\((\d+),(\d+)\):|:(\d+):(\d+) -) )?(error|warning|suggestion|message) (TS\d+): (.*)$/s;
const RELATED = /^ {2}(\S.*?):(\d+):(\d+)(?: - (.*))?$/s;
const UNDERLINE = /^[ \t]*~*$/;

/**
 * Reads tsc's plain and pretty output. It asks for the pretty one, because only that has related information, which
 * becomes optional notes.
 */
export const tsc: DiagnosticReader = {
  name: "tsc",
  program: /^(tsc|tsgo|vue-tsc)(\.js)?$/,
  output: /^(\S.*(\(\d+,\d+\):|:\d+:\d+ -) )?error TS\d+: /m,
  addArguments: (command) => command.includes("--pretty") ? [] : ["--pretty", "true"],
  crash: CRASH,
  read(output) {
    const lines = output.split("\n");
    const diagnostics: Diagnostic[] = [];
    let open: Diagnostic | undefined;
    for (const [at, line] of lines.entries()) {
      const isSource = /^ *\d+ /.test(line) && lines[at + 1]?.startsWith(" ") && UNDERLINE.test(lines[at + 1]);
      const last = diagnostics.at(-1);
      const header = HEADER.exec(line);
      const related = RELATED.exec(line);
      if (isSource || UNDERLINE.test(line)) {
        open = undefined;
      } else if (header) {
        const [, file, plainLine, plainColumn, prettyLine, prettyColumn, level, code, message] = header;
        const severity = level === "error" || level === "warning" ? level : "remark";
        open = { severity, message, fullMessage: `${code}: ${message}` };
        if (file) {
          Object.assign(open, { file, line: +(plainLine ?? prettyLine), column: +(plainColumn ?? prettyColumn) });
        }
        diagnostics.push(open);
      } else if (open && line.startsWith("  ")) {
        open.message += "\n" + line;
        open.fullMessage += "\n" + line;
      } else if (related) {
        const [, file, line, column, message = ""] = related;
        diagnostics.push({ severity: "note", message, file, line: +line, column: +column, optional: true });
      } else if (last?.message === "" && /^ {4}[^\s.]/.test(line)) {
        last.message = line.trim();
      }
    }
    return { diagnostics };
  },
};

/**
 * Given files, tsc before version 6 ignores a tsconfig.json. Later versions stop with TS5112 unless they are told to ignore
 * it, by a flag that the earlier ones refuse.
 */
export function wantsIgnoreConfig(diagnostics: readonly Diagnostic[]): boolean {
  return diagnostics.some(({ fullMessage }) => fullMessage?.startsWith("TS5112:"));
}
