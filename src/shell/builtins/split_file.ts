import type { Command } from "../../model/command.ts";
import { pathFrom, statOf } from "../../process/which.ts";
import { decodeFile, encode } from "../../text/encoding.ts";
import { attempt, systemReason } from "../../text/errors.ts";
import { didYouMean } from "../../text/nearest.ts";
import { type Part, readParts } from "../../text/parts.ts";
import { dirname, join } from "../../text/paths.ts";
import type { ShellCall } from "../invoke.ts";
import { readWhole } from "./input.ts";

const HELP = `usage: split-file [--leading-lines] FILE FOLDER
       split-file [--leading-lines] --part NAME FILE

Writes each part of FILE into FOLDER, or prints one. A part
starts at a line such as "//--- NAME" or "#--- NAME".
--leading-lines pads each part with empty lines, so that its
line numbers are those of FILE.
`;

export const splitFile: Command = {
  help: "split-file [--leading-lines] FILE FOLDER | --part NAME FILE",
  async run(call) {
    const { help, leadingLines, wanted, operands } = readArguments(call.args);
    if (help) {
      await call.stdout.write(HELP);
      return 0;
    }
    const [file, folder] = operands;
    if (operands.length !== (wanted === undefined ? 2 : 1)) {
      throw new Error(`error: wrong arguments\n${HELP.trimEnd()}`);
    }

    if (file === "") throw new Error("error: input filename is not specified");
    if (folder === "") throw new Error("error: output directory is not specified");

    const text = decodeFile(await readWhole(file, call));
    const { parts, errors } = readParts(text, file);
    if (errors.length) {
      await call.stderr.write(errors.map(({ message }) => `${message}\n`).join(""));
      return 1;
    }
    if (parts.length === 0) {
      const hint = /\r(?:.|\/\/)--- /.test(text) ? "; its line ends are CR alone, and split-file needs LF or CRLF" : "";
      throw new Error(`error: ${file}: no part separator was found${hint}`);
    }
    const newline = text[text.indexOf("\n") - 1] === "\r" ? "\r\n" : "\n";
    const contentOf = (part: Part) => encode(newline.repeat(leadingLines ? part.line : 0) + part.text);

    if (wanted !== undefined) {
      const part = parts.find(({ name }) => name === wanted);
      const names = parts.map(({ name }) => name);
      if (!part) throw new Error(`error: ${file}: no part is named "${wanted}"${didYouMean(wanted, names)}`);
      await call.stdout.write(contentOf(part));
      return 0;
    }
    const root = pathFrom(call.cwd, folder);
    // Run as a program, it has no shell, and the system applies the mask.
    const umask = (call as Partial<ShellCall>).state?.umask ?? 0;
    if (statOf(root)?.isFile) Deno.removeSync(root);
    for (const part of parts) {
      const path = join(root, part.name);
      try {
        Deno.mkdirSync(dirname(path), { recursive: true, mode: 0o777 & ~umask });
        // Opening a FIFO would hold up the whole runner.
        if (attempt(() => Deno.statSync(path))?.isFifo) Deno.removeSync(path);
        Deno.writeFileSync(path, contentOf(part));
        if (umask) Deno.chmodSync(path, 0o666 & ~umask);
      } catch (error) {
        throw new Error(`error: ${file}:${part.line}: cannot write ${path}: ${systemReason(error)}`, { cause: error });
      }
    }
    return 0;
  },
};

/** LLVM's options take one dash or two. */
function readArguments(args: readonly string[]) {
  const parsed = {
    help: false,
    leadingLines: false,
    wanted: undefined as string | undefined,
    operands: [] as string[],
  };
  for (let i = 0; i < args.length; i++) {
    if (args[i] === "--") return { ...parsed, operands: parsed.operands.concat(args.slice(i + 1)) };
    const [, name, value] = /^--?([^=]+)(?:=(.*))?$/s.exec(args[i]) ?? [];
    if (name === undefined) parsed.operands.push(args[i]);
    else if (name === "leading-lines") parsed.leadingLines = !/^(0|false)$/i.test(value);
    else if (name === "no-leading-lines") parsed.leadingLines = false;
    else if (name === "part") parsed.wanted = value ?? args[++i] ?? "";
    else if (["help", "h", "version"].includes(name)) parsed.help = true;
    else throw new Error(`error: unknown option "${args[i]}"\n${HELP.trimEnd()}`);
  }
  return parsed;
}
