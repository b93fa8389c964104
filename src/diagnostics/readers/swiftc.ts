import type { Diagnostic, DiagnosticReader, Severity } from "../../model/diagnostics.ts";
import { encode } from "../../text/encoding.ts";
import { addFixIt, isAboutCommand, isExcerpt, readFixIt, readHeader } from "./gnu_format.ts";

const CRASH = /^(Please submit a bug report|Stack dump:|(<unknown>:0: )?error: .*command failed due to signal)/m;
const SOURCE_LINE = /^ *(\d+) [|│](?: (.*))?$/s;
const NESTED_SOURCE_LINE = /^ *[|│] *\d+ [|│]/;
const ANNOTATION = /^( *[|│] )(.*?)(?:[`|]-|[╰├]─) (error|warning|note|remark): (.*)$/s;
const FOOTNOTE = /^\[#(\w+)\]: <.*?([^/]+?)(?:\.md)?>$/;
const ORIGIN = /^[`|]- (.*: note: expanded code originates here)$/;
const DRIVER_SUMMARY = /^(fatalError|(emit-module|compile) command failed with exit code)/;

const LOSSY_STYLE = "swiftc's default style leaves out some diagnostics; let dlit run swiftc itself, " +
  "or give it -diagnostic-style llvm";

/** A diagnostic as its first line gives it, and those marked in the excerpt below that line. */
interface Block {
  header: Diagnostic;
  marked: Diagnostic[];
}

/**
 * Reads both of swiftc's styles of text: its own, which marks diagnostics in an excerpt, and LLVM's. Neither is whole, so
 * the text decides only where there are no serialized diagnostics, as for a saved log.
 */
export const swiftc: DiagnosticReader = {
  name: "swiftc",
  program: /^(swiftc|swift|swift-frontend)$/,
  version: /\bSwift version\b/,
  output: /^\S.*\.swift:\d+:\d+: (error|warning|note|remark): /m,
  stream: "stderr",
  crash: CRASH,
  read(output) {
    const lines = output.split("\n");
    const diagnostics = countOnce(readBlocks(lines));
    const pages = new Map(lines.map((line) => FOOTNOTE.exec(line)).map((found) => [found?.[1], found?.[2]]));
    for (const diagnostic of diagnostics) diagnostic.documentationFile = pages.get(diagnostic.group);
    const caveat = lines.some((line) => ANNOTATION.test(line)) ? LOSSY_STYLE : undefined;
    return { diagnostics, caveat, showsFixIts: diagnostics.some(({ fixIts }) => fixIts) };
  },
};

function withGroup(diagnostic: Diagnostic): Diagnostic {
  const suffix = / \[#(\w+)(?:::\w+)*\]$/.exec(diagnostic.message);
  if (!suffix) return diagnostic;
  const message = diagnostic.message.slice(0, suffix.index);
  return { ...diagnostic, message, fullMessage: diagnostic.message, group: suffix[1] };
}

function readBlocks(lines: string[]): Block[] {
  const blocks: Block[] = [];
  let quoted: Pick<Diagnostic, "line" | "sourceLine"> = {};
  for (const [at, line] of lines.entries()) {
    const block = blocks.at(-1);
    const source = SOURCE_LINE.exec(line);
    const origin = ORIGIN.exec(line);
    const annotation = NESTED_SOURCE_LINE.test(line) ? null : ANNOTATION.exec(line);
    const fixIt = readFixIt(line);
    const header = isExcerpt(lines, at) ? undefined : readHeader(line);
    if (block && source) {
      quoted = { line: Number(source[1]), sourceLine: source[2] ?? "" };
    } else if (block && origin) {
      // The code that a macro wrote has no file, so its diagnostics belong to the macro's use.
      const { file, line, column } = readHeader(origin[1]) ?? {};
      Object.assign(block.header, { file, line, column });
    } else if (block && annotation) {
      const [, , indent, severity, message] = annotation;
      const column = encode([...quoted.sourceLine ?? ""].slice(0, indent.length).join("")).length + 1;
      const { file } = block.header;
      block.marked.push(withGroup({ severity: severity as Severity, message, file, column, ...quoted }));
    } else if (block && fixIt) {
      addFixIt(block.header, fixIt);
    } else if (header && !isAboutCommand(header) && (header.file || !DRIVER_SUMMARY.test(header.message))) {
      const sourceLine = /^\s*~*\^/.test(lines[at + 2] ?? "") ? lines[at + 1] : undefined;
      blocks.push({ header: withGroup({ ...header, sourceLine }), marked: [] });
      quoted = {};
    }
  }
  return blocks;
}

/** Each header, and each marked note that has no header of its own. */
function countOnce(blocks: Block[]): Diagnostic[] {
  const families: Block[][] = [];
  for (const block of blocks) {
    const { header, marked } = block;
    const echoes = marked.filter(({ severity, message }) => severity === header.severity && message === header.message);
    const echo = echoes.find(({ line }) => line === header.line) ?? echoes[0];
    if (echo) {
      header.sourceLine = echo.sourceLine;
      marked.splice(marked.indexOf(echo), 1);
    }
    if (header.severity === "note" && families.length) families.at(-1)!.push(block);
    else families.push([block]);
  }

  const headed = new Set(blocks.map(({ header }) => `${header.severity} ${header.message}`));
  return families.flatMap((family) => {
    const diagnostics = family.map(({ header }) => header);
    for (const { marked } of family) {
      const unclaimed = [...diagnostics];
      for (const mark of marked) {
        if (mark.severity !== "note" && headed.has(`${mark.severity} ${mark.message}`)) continue;
        const twin = unclaimed.findIndex((other) =>
          other.severity === mark.severity && other.message === mark.message && other.file === mark.file &&
          (other.line === mark.line || (other.column === mark.column && other.sourceLine === mark.sourceLine))
        );
        if (twin < 0) diagnostics.push(mark);
        else unclaimed.splice(twin, 1);
      }
    }
    return diagnostics;
  });
}
