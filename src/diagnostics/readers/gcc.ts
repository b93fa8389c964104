import type { Diagnostic, DiagnosticReader } from "../../model/diagnostics.ts";
import { isAboutCommand, readGnuFormat, splitSearchList, withoutFlag } from "./gnu_format.ts";

const CRASH =
  /^(?![ \d]+\||.*: (error|warning|note): .*internal compiler error: )(\S.*: )?internal compiler error: |^\S+: fatal error: (.* signal terminated program|cannot execute|cannot find .ld|ld terminated with signal)|^\S+: out of memory|^virtual memory exhausted|^\S+: confused by earlier errors/m;

/**
 * gcc reports a fault inside a macro at the macro's definition, with notes that lead out to its use. The diagnostic is
 * moved to that use, as clang has it, so that one test serves both.
 */
export const gcc: DiagnosticReader = {
  name: "gcc",
  program: /(^|-)(gcc|g\+\+)(-[\d.]+)?$/,
  version: /Free Software Foundation.*\nThis is free software; see the source for copying conditions/,
  output: /^\S.*(: (error|warning|note): .*‘|: In (member )?function |: note: in expansion of macro )/m,
  stream: "stderr",
  environment: { LANGUAGE: "en" },
  addArguments: (_, { columns }) => [
    "-Wp,-v",
    "-H",
    "-fmessage-length=0",
    "-fdiagnostics-parseable-fixits",
    // Only gcc 11 and later know this flag, and only they count a tab as several columns.
    ...columns ? ["-fdiagnostics-column-unit=byte"] : [],
  ],
  crash: CRASH,
  read(output) {
    const { searchFolders, rest } = splitSearchList(output);
    const { headers, includes, readable } = readGnuFormat(rest);
    const diagnostics: Diagnostic[] = [];
    for (const header of headers.filter((header) => !isAboutCommand(header))) {
      const { file, line, column, message } = header;
      const step = header.severity === "note" && /^in (expansion|definition) of macro /.exec(message);
      if (!step) {
        diagnostics.push({ ...header, message: withoutFlag(message).replace(/[‘’]/g, "'"), fullMessage: message });
      } else if (step[1] === "expansion" && diagnostics.length) {
        Object.assign(diagnostics.at(-1)!, { file, line, column });
      }
    }
    return { diagnostics, includes, searchFolders, readable, showsFixIts: true };
  },
};
