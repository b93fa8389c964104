// The `file:line:column: severity: message` format, which gcc, clang and swiftc share.

import type { Diagnostic, FixIt, Severity } from "../../model/diagnostics.ts";
import { decode, encode } from "../../text/encoding.ts";

const SEVERITY = /(?:^|: )(fatal error|error|warning|note|remark|sorry, unimplemented): ?/;
const POSITION = /(?::(\d+)(?::(\d+))?(?::(?:\{\d+:\d+-\d+:\d+\})+)?|\((\d+)(?:,(\d+))?\) ?)$/;
const FIX_IT = /^fix-it:".*":\{(\d+):(\d+)-(\d+):(\d+)\}:"(.*)"$/s;
const EXCERPT = /^[ \d+]*[|│]/;
const CARET = /^[ \t~]*\^[ ~^]*$/;
const CONTEXT =
  /^(In (file|module) |In (included|imported) |While building module |\s+(inlined )?from |\d+ (warning|error)s? .*generated|compilation terminated|\S.*: (In |At | {2}\w)|\S+: (all|some) warnings being)/;

/** The first line of a diagnostic. */
export interface Header extends Diagnostic {
  /** What stands before the severity when it is no place in a file, such as `cc1plus` or `<command-line>`. */
  origin?: string;
}

/** Reads a line that starts a diagnostic. */
export function readHeader(line: string): Header | undefined {
  const found = /^\s/.test(line) ? null : SEVERITY.exec(line);
  if (!found) return undefined;
  const severity = /^(fatal|sorry)/.test(found[1]) ? "error" : found[1] as Severity;
  const message = line.slice(found.index + found[0].length);
  const place = line.slice(0, found.index);
  const position = POSITION.exec(place);
  if (!position) return place.includes(" ") ? undefined : { severity, message, origin: place };
  const file = place.slice(0, position.index);
  if (file === "<unknown>") return { severity, message };
  const column = position[2] ?? position[4];
  return { severity, message, file, line: Number(position[1] ?? position[3]), column: column ? +column : undefined };
}

/** Reads a line of `-fdiagnostics-parseable-fixits`. */
export function readFixIt(line: string): FixIt | undefined {
  const found = FIX_IT.exec(line);
  if (!found) return undefined;
  // An octal escape is one byte of UTF-8.
  const text = found[5].replace(/\\(?:([0-7]{3})|(.))/g, (_, octal?: string, letter?: string) => {
    if (!octal) return { n: "\n", t: "\t" }[letter!] ?? letter!;
    const byte = parseInt(octal, 8);
    return String.fromCharCode(byte < 0x80 ? byte : 0xdc00 + byte);
  });
  return { line: +found[1], column: +found[2], endLine: +found[3], endColumn: +found[4], text: decode(encode(text)) };
}

export function addFixIt(diagnostic: Diagnostic, fixIt: FixIt): void {
  diagnostic.fixIts ??= [];
  diagnostic.fixIts.push(fixIt);
}

/** Whether line `at` quotes source code, which may look like anything. */
export function isExcerpt(lines: readonly string[], at: number): boolean {
  return EXCERPT.test(lines[at]) || CARET.test(lines[at]) || CARET.test(lines[at + 1] ?? "");
}

/**
 * Reads gcc's or clang's diagnostics, and the headers listed by `-H`. A message runs on over the lines that stand
 * between it and its excerpt.
 */
export function readGnuFormat(output: string): { headers: Header[]; includes: string[]; readable: string } {
  const lines = output.split("\n");
  const headers: Header[] = [];
  const includes: string[] = [];
  const readable: string[] = [];
  let runOn: string[] | undefined;
  let inGuardList = false;
  for (const [at, line] of lines.entries()) {
    const included = /^\.+!? (.+)/.exec(line)?.[1];
    const fixIt = readFixIt(line);
    const excerpt = isExcerpt(lines, at);
    const header = excerpt ? undefined : readHeader(line);
    inGuardList = line === "Multiple include guards may be useful for:" || (inGuardList && !line.includes(": "));
    if (!included && !fixIt && !inGuardList) readable.push(line);

    if (header) headers.push(header);
    else if (fixIt && headers.length) addFixIt(headers.at(-1)!, fixIt);
    else if (included && !excerpt) includes.push(included);
    else if (excerpt && runOn?.length) headers.at(-1)!.message += "\n" + runOn.join("\n");
    else if (!excerpt && !inGuardList && !CONTEXT.test(line)) {
      runOn?.push(line);
      continue;
    }
    runOn = header && [];
  }
  return { headers, includes, readable: readable.join("\n") };
}

const SEARCH_LIST =
  /^(?:(?:clang -cc1 version |ignoring (?:nonexistent|duplicate) directory | {2}as it is a non-system).*\n)*#include "\.\.\." search starts here:\n((?:.*\n)*?)End of search list\.\n/gm;

/** Takes out of the output the list of folders that the preprocessor prints for `-v`. */
export function splitSearchList(output: string): { searchFolders?: string[]; rest: string } {
  const list = output.matchAll(SEARCH_LIST).next().value?.[1];
  const folders = list?.matchAll(/^ (.*?)(?: \((?:framework directory|headermap)\))?$/gm);
  return { searchFolders: folders && [...folders].map(([, folder]) => folder), rest: output.replace(SEARCH_LIST, "") };
}

/** Takes a trailing `[-Wflag]` off a message. */
export function withoutFlag(message: string): string {
  return message.replace(/ \[-[WRf][^\s\]]*(?:,[^\]\n]*)?\]$/, "");
}

/** Whether this is a tool's remark on its own command line, which says nothing about the source. */
export function isAboutCommand({ origin, severity }: Header): boolean {
  return severity !== "error" && /^[^<]/.test(origin ?? "");
}
