// What to verify, once the -verify flags inside the command have been read. A test may tune the compiler's own verifier
// through its flags, and dlit stands in for that verifier.

import { basename } from "@std/path";
import type { Severity, VerifyRequest } from "../model/diagnostics.ts";
import { didYouMean } from "../text/nearest.ts";

/** A request that cannot be carried out: an unreadable file, an unknown reader or an impossible prefix. */
export class VerifyRequestError extends Error {}

export const SEVERITIES: readonly Severity[] = ["error", "warning", "note", "remark"];

/** The severities in a list such as `note,remark`, or all of them if there is no list. */
export function parseSeverities(list: string | undefined): readonly Severity[] {
  return list?.split(",").map((word) => {
    const severity = SEVERITIES.find((known) => known === word);
    if (!severity) throw new VerifyRequestError(`"${word}" is not a severity${didYouMean(word, SEVERITIES)}`);
    return severity;
  }) ?? SEVERITIES;
}

/** A request whose command has no -verify flags left, and whose lists are all there. */
export type SettledRequest = VerifyRequest & Required<Pick<VerifyRequest, "prefixes" | "additionalFiles">>;

const CLANG_FLAG = /^-(verify|verify-ignore-unexpected)(?:=(.*))?$/s;
const SWIFT_FLAG = /^-(verify|verify-ignore-(?:unknown|unrelated)|verify-additional-(?:prefix|file))$/;

/** Moves the -verify flags of clang or swiftc from the command into the request. `reader` names the compiler. */
export function settle(request: VerifyRequest, reader: string | undefined): SettledRequest {
  const prefixes = [...request.prefixes ?? []];
  const additionalFiles = [...request.additionalFiles ?? []];
  const ignoreUnexpected = [...request.ignoreUnexpected ?? []];
  let { ignoreUnlocated } = request;

  const command: string[] = [];
  const words = passedWords(request.command);
  for (let word = words.shift(); word; word = words.shift()) {
    // The drivers of clang and gcc are given clang's flags behind -Xclang, and no other program is given them at all.
    const mayBeClangs = reader === "clang" || word.written[0].startsWith("-Xclang");
    const [, flag, joined] = (reader === "swiftc" ? SWIFT_FLAG.exec(word.text) : null) ??
      (mayBeClangs ? CLANG_FLAG.exec(word.text) : null) ?? [];
    const value = () => {
      if (words.length === 0) throw new VerifyRequestError(`-${flag} needs a value`);
      return words.shift()!.text;
    };
    if (!flag) command.push(...word.written);
    else if (flag === "verify") prefixes.push(...joined?.split(",") ?? ["expected"]);
    else if (flag === "verify-ignore-unexpected") ignoreUnexpected.push(...parseSeverities(joined));
    else if (flag === "verify-ignore-unknown") ignoreUnlocated = true;
    else if (flag === "verify-additional-file") additionalFiles.push(value());
    else if (flag === "verify-additional-prefix") prefixes.push("expected", swiftPrefix(value()));
  }

  const invalid = prefixes.find((prefix) => !(reader === "swiftc" ? /^[A-Za-z]\S*$/ : /^[A-Za-z][\w-]*$/).test(prefix));
  if (invalid !== undefined) {
    throw new VerifyRequestError(`the prefix "${invalid}" must be a letter, then letters, digits, "-" or "_"`);
  }
  const unique = prefixes.length ? [...new Set(prefixes)] : ["expected"];
  return { ...request, command, prefixes: unique, additionalFiles, ignoreUnexpected, ignoreUnlocated };
}

/** Each word as the compiler proper gets it, beside the one or two words that pass it through the driver. */
function passedWords(command: readonly string[]): { text: string; written: string[] }[] {
  const words = [];
  for (let i = 0; i < command.length; i++) {
    if (/^-X(clang|frontend)$/.test(command[i]) && i + 1 < command.length) {
      words.push({ text: command[i + 1], written: command.slice(i, i + 2) });
      i++;
    } else words.push({ text: command[i].replace(/^-Xclang=/, ""), written: [command[i]] });
  }
  return words;
}

/** With `-verify-additional-prefix new-`, swiftc also reads `expected-new-error`. */
function swiftPrefix(written: string): string {
  if (written.endsWith("-")) return `expected-${written.slice(0, -1)}`;
  throw new VerifyRequestError(
    `dlit reads -verify-additional-prefix only if its value ends in "-", as in "${written}-"`,
  );
}

/** Whether a command has clang or swiftc check the expectations itself. */
export function verifiesItself(command: readonly string[]): boolean {
  const program = basename(command[0] || ".");
  return /^(clang|swift(c|-frontend)?(\.exe)?$)/.test(program) && command.some((word) => /^-verify(=|$)/.test(word));
}
