import { parseCommand, runCommand } from "../../src/filecheck/mod.ts";

/** Strings hold one byte in each character. */
export interface Case {
  checks: string;
  input: string;
  flags: string[];
}

export interface FindingKind {
  status: number;
  stderr: string;
}

export function bytes(text: string): Uint8Array<ArrayBuffer> {
  const result = new Uint8Array(text.length);
  for (let at = 0; at < text.length; at++) result[at] = text.charCodeAt(at);
  return result;
}

export function text(data: Uint8Array): string {
  return Array.from(data, (byte) => String.fromCharCode(byte)).join("");
}

/** Runs dlit's FileCheck in process, with the checks in a file called `checks`. */
export function run(
  checks: string,
  input: string,
  flags: string[] = [],
  { files = {}, budget }: { files?: Record<string, string>; budget?: number } = {},
): FindingKind {
  const all: Record<string, string> = { checks, ...files };
  const readFile = (path: string) => {
    if (!(path in all)) throw new Error("No such file or directory");
    return bytes(all[path]);
  };
  const command = parseCommand(["checks", ...flags], {});
  const { status, stderr } = "status" in command ? command : runCommand(command, bytes(input), { readFile, budget });
  return { status, stderr: text(stderr) };
}
