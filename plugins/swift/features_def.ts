// Swift's Features.def: a list of C macro calls, among preprocessor lines that define those macros.

import { decodeFile } from "dlit";

/** Goes before a feature's name to make the one that tests require. */
export const FEATURE_PREFIX = "swift_feature_";

/** One entry of Features.def. */
export interface SwiftFeature {
  readonly name: string;
  readonly kind: "language" | "upcoming" | "experimental";
  /** Whether a compiler without assertions has it. */
  readonly inProduction: boolean;
  readonly line: number;
}

const COMMENT = String.raw`\/\/.*|\/\*[^]*?(?:\*\/|$(?![^]))`;

/** Comments, strings and preprocessor lines, none of which holds an entry. An unclosed one ends with its line or the file. */
const NOT_CODE = new RegExp(String.raw`${COMMENT}|"(?:[^"\\\n]|\\.)*"?|^[ \t]*#(?:\\[ \t]*\n|${COMMENT}|.)*`, "gm");

/** Each kind has variants, such as BASELINE_LANGUAGE_FEATURE and EXPERIMENTAL_FEATURE_EXCLUDED_FROM_MODULE_INTERFACE. */
const KIND = /(?:^|_)(LANGUAGE|UPCOMING|EXPERIMENTAL)_FEATURE(?:_|$)/;

/** Swift's own has about 30 KB. Far more would exhaust the stack of the patterns here. */
const MAX_LENGTH = 1 << 20;

/** It throws an error that starts with `file:line` if an entry is malformed. */
export function parseFeaturesDef(text: string, file: string): SwiftFeature[] {
  if (text.length > MAX_LENGTH) throw new SyntaxError(`${file}:1: the file is over the limit of 1 MiB`);
  const code = text.replace(/\r\n?/g, "\n").replace(NOT_CODE, (skipped) => skipped.replace(/[^\n]+/g, " "));
  const features: SwiftFeature[] = [];
  const call = /\s*(?:(\w+)\s*\(((?:[^()]|\([^()]*\))*)\)\s*;?|(\S.*)|$)/gy;
  let line = 1;
  for (const [whole, macro, list, stray] of code.matchAll(call)) {
    const start = line + newlinesIn(/^\s*/.exec(whole)![0]);
    line += newlinesIn(whole);
    const fail = (problem: string): never => {
      throw new SyntaxError(`${file}:${start}: ${problem}`);
    };
    if (stray) fail(`expected an entry such as "UPCOMING_FEATURE(Name, 1, 6)", found "${stray.trim().slice(0, 60)}"`);
    if (!macro) break;
    if (!macro.includes("FEATURE")) continue;

    const kind = KIND.exec(macro)?.[1].toLowerCase() as SwiftFeature["kind"] ??
      fail(`${macro} is no kind of LANGUAGE_FEATURE, UPCOMING_FEATURE or EXPERIMENTAL_FEATURE`);
    const [name, second = "false"] = list.split(",").map((argument) => argument.trim());
    if (!/^[A-Za-z_]\w*$/.test(name)) fail(`${macro} needs a feature's name first, found "${name}"`);
    if (kind === "experimental" && !/^(true|false|1|0)$/.test(second)) {
      fail(`${macro} needs true or false after ${name}, for whether it is available in production; found "${second}"`);
    }
    features.push({
      name,
      kind,
      inProduction: kind !== "experimental" || second === "true" || second === "1",
      line: start,
    });
  }
  return features;
}

/** The entries of the file at `path`. It throws if that cannot be read, is malformed or has no entry. */
export function readFeaturesDef(path: string): SwiftFeature[] {
  let bytes: Uint8Array;
  try {
    bytes = Deno.readFileSync(path);
  } catch (error) {
    throw new Error(`cannot read "featuresDef", ${path}: ${(error as Error).message.replace(/ \(os error.*/s, "")}`);
  }
  const features = parseFeaturesDef(decodeFile(bytes), path);
  // Each test that requires a feature would be skipped, and the suite would pass.
  if (features.length === 0) throw new SyntaxError(`${path}:1: the file declares no feature`);
  return features;
}

function newlinesIn(text: string): number {
  return text.split("\n").length - 1;
}
