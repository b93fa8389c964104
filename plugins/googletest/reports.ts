// Reads the files that `--gtest_output` writes. They, and the exit status, are the only source of lists and verdicts.

import { decodeText, encodeText } from "dlit";

/** A case as a program lists it. */
export interface ListedCase {
  /** `Suite.Case`. */
  readonly name: string;
  /** Whether its name or its suite's marks it as `DISABLED_`. */
  readonly isDisabled: boolean;
}

/** What a program says of its cases. */
export interface Listing {
  /** The cases that the program's filter selects, in the order in which they run. */
  readonly cases: readonly ListedCase[];
  /** How many it has, whatever the filter. */
  readonly total: number;
}

/** How one case ended. */
export interface CaseReport {
  /** `unstarted`: GoogleTest passed over the case, as it does after a set-up that skips or fails. */
  readonly ending: "failed" | "unstarted" | "skipped" | "passed";
  /** Its failures, or its reason to skip. */
  readonly message: string;
}

const DISABLED = /(?:^|\/)DISABLED_/;

/** Reads the JSON list. That is used in place of the XML one because XML cannot hold every name. */
export function parseListing(bytes: Uint8Array): Listing | undefined {
  // GoogleTest writes each byte above 127 either as it is or as an escape of its own, so names are read byte by byte.
  const asBytes = decodeText(bytes).replace(/[^\0-\x7f]+/g, (text) => oneCharacterPerByte(encodeText(text)));
  try {
    const list: { tests: number; testsuites: { name: string; testsuite: { name: string }[] }[] } = JSON.parse(asBytes);
    const cases = list.testsuites.flatMap((suite) =>
      suite.testsuite.map(({ name }) => ({
        name: textOfBytes(`${suite.name}.${name}`),
        isDisabled: DISABLED.test(suite.name) || DISABLED.test(name),
      }))
    );
    return { cases, total: list.tests };
  } catch {
    return undefined;
  }
}

function oneCharacterPerByte(bytes: Uint8Array): string {
  return Array.from(bytes, (byte) => String.fromCharCode(byte)).join("");
}

function textOfBytes(bytes: string): string {
  return /[^\0-\x7f]/.test(bytes) ? decodeText(Uint8Array.from(bytes, (byte) => byte.charCodeAt(0))) : bytes;
}

/** XML escapes `<` and `>` in attributes, so only a CDATA section can hold text that looks like these elements. */
const ELEMENT = /<!\[CDATA\[.*?\]\]>|<(testcase|failure|skipped)( [^>]*)>/gs;
/** A case that never started keeps the time 0, which GoogleTest writes in the local time zone. */
const TIME_ZERO = /^19(?:69-12-31|70-01-01)T\d\d:\d\d:00(?:\.000)?$/;
/** GoogleTest leaves these out of XML. */
const CONTROL_CHARACTERS = /[^\t\n\r -\uffff]/g;
/** Of several cases that share a name, the one whose ending comes first here speaks for all. */
const ENDINGS: readonly CaseReport["ending"][] = ["failed", "unstarted", "passed", "skipped"];

/**
 * The XML report of one process. That is used in place of the JSON one, which in GoogleTest 1.12 lacks the reason for a
 * skip, and is not valid JSON after a global set-up has failed.
 */
export class RunReport {
  /** Whether anything in the report failed, which accounts for an exit status of 1. */
  readonly hasFailure: boolean;
  readonly #cases = new Map<string, CaseReport>();

  /** It gives nothing for a file that was not written to its end. */
  static parse(bytes: Uint8Array): RunReport | undefined {
    const xml = decodeText(bytes);
    return xml.trimEnd().endsWith("</testsuites>") ? new RunReport(xml) : undefined;
  }

  private constructor(xml: string) {
    const elements: { tag: string; failures: string[]; skips: string[] }[] = [];
    for (const [, element, tag] of xml.matchAll(ELEMENT)) {
      if (element === "testcase") elements.push({ tag, failures: [], skips: [] });
      else if (element === "failure") elements.at(-1)?.failures.push(attribute(tag, "message"));
      // The first line of a message is its file and line.
      else if (element === "skipped") elements.at(-1)?.skips.push(attribute(tag, "message").replace(/^.*\n?/, ""));
    }
    for (const { tag, failures, skips } of elements) {
      if (attribute(tag, "status") !== "run") continue;
      const name = `${attribute(tag, "classname")}.${attribute(tag, "name")}`;
      const ending = failures.length > 0 ? "failed" : endingWithoutFailure(tag);
      const namesake = this.#cases.get(name);
      if (namesake && ENDINGS.indexOf(namesake.ending) <= ENDINGS.indexOf(ending)) continue;
      this.#cases.set(name, { ending, message: (failures.length > 0 ? failures : skips).join("\n").trim() });
    }
    this.hasFailure = elements.some(({ failures }) => failures.length > 0);
  }

  /** How a case ended, unless the program left it out. */
  of(name: string): CaseReport | undefined {
    return this.#cases.get(name.replace(CONTROL_CHARACTERS, ""));
  }

  /** What failed in a global set-up or tear-down. GoogleTest reports that as a case with no name, in a suite with none. */
  get globalFailure(): string | undefined {
    return this.#cases.get(".")?.message;
  }
}

function endingWithoutFailure(tag: string): CaseReport["ending"] {
  if (TIME_ZERO.test(attribute(tag, "timestamp"))) return "unstarted";
  return attribute(tag, "result") === "skipped" ? "skipped" : "passed";
}

const ENTITIES: Readonly<Record<string, string>> = { lt: "<", gt: ">", amp: "&", apos: "'", quot: '"' };

function attribute(tag: string, name: string): string {
  const opening = ` ${name}="`;
  const at = tag.indexOf(opening);
  if (at < 0) return "";
  const value = tag.slice(at + opening.length, tag.indexOf('"', at + opening.length));
  if (!value.includes("&")) return value;
  return value.replace(
    /&#x(\w+);|&(\w+);/g,
    (entity, code, word) => code ? String.fromCharCode(parseInt(code, 16)) : ENTITIES[word] ?? entity,
  );
}
