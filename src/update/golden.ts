// The golden file of a failing diff.

import { basename } from "@std/path";
import { shortPath } from "../config/load.ts";
import { toBytes } from "../filecheck/byte_string.ts";
import { decode, encode, encodingOf } from "../text/encoding.ts";
import { type Origin, partsOf } from "./drafts.ts";
import { nameLines, Refusal } from "./refusal.ts";
import type { Round } from "./round.ts";
import type { DiffCall } from "./stand_in.ts";

/** One diff, with its sides told apart. */
interface Comparison {
  readonly call: DiffCall;
  readonly origin: Origin;
  /** The golden file as diff was given it. */
  readonly path: string;
  readonly output: string;
}

/** The flags with which diff takes CRLF for LF. */
const IGNORES_RETURNS = /^(?:-[a-zA-Z]*[bwZ]|--strip-trailing-cr|--ignore-(?:all-space|space-change|trailing-space))/;

export function updateGoldenFiles(calls: readonly DiffCall[], round: Round): void {
  const comparisons = calls.flatMap((call) => comparisonOf(call, round) ?? []);
  for (const group of Map.groupBy(comparisons, ({ origin }) => `${origin.file}\0${origin.part}`).values()) {
    const failed = group.find(({ call }) => call.differs);
    const { origin, output } = failed ?? group[0];
    if (failed) {
      if (group.some((other) => other.output !== output && !other.call.flags.some((f) => IGNORES_RETURNS.test(f)))) {
        const lines = nameLines(group.map(({ call }) => call.site.line));
        throw refusal(failed, round, `the diffs at ${lines} conflict: they compare it with different outputs`);
      }
      replace(failed, round);
    }
    round.claim(origin, "", round.drafts.text(origin));
  }
}

function comparisonOf(call: DiffCall, round: Round): Comparison | undefined {
  const origins = call.operands.map((operand) => round.origins.of(operand));
  const side = origins.findIndex(Boolean);
  const output = call.operands[1 - side]?.bytes;
  if (output !== undefined && !origins[1 - side]) {
    return { call, origin: origins[side]!, path: call.operands[side].path, output };
  }
  if (!call.differs) return;
  const missing = call.operands.find(({ bytes }) => bytes === undefined);
  const reason = missing
    ? `diff cannot read ${shortPath(missing.path)}`
    : side < 0
    ? "diff fails, and neither side is a file of the suite or a split-file part, so there is no golden file to update"
    : "diff fails, and the test made neither side, so there is no output to write in";
  throw new Refusal(round.test.path, call.site.line, reason);
}

function replace(comparison: Comparison, round: Round): void {
  const { call, origin, path } = comparison;
  const { drafts, origins } = round;
  const refuse = (reason: string) => refusal(comparison, round, reason);
  if (origin.part === undefined && origin.file === origins.testFile) throw refuse("it is the test itself");
  if (origins.isInput(path) && !round.force) {
    throw refuse("the test also reads it as input; --force replaces it anyway");
  }

  let text = decode(toBytes(comparison.output));
  const machinePath = text.match(round.machinePaths)?.[0];
  if (machinePath) throw refuse(`the output holds ${machinePath}, a path of this machine; filter it out with sed`);
  const old = drafts.text(origin);
  const model = origin.part === undefined ? old : drafts.text({ file: origin.file });
  if (call.flags.some((flag) => IGNORES_RETURNS.test(flag)) && model) {
    text = text.replace(/\r?\n/g, /^[^\n]*\r\n/.test(model) ? "\r\n" : "\n");
  }
  if (origin.part === undefined) return drafts.setBytes(origin.file, encode(text));

  const parts = partsOf(model);
  const advice = "keep it in a file of its own";
  if (/^(?:.|\/\/)--- /m.test(text)) throw refuse(`the output holds a split-file separator; ${advice}`);
  if (text && !text.endsWith("\n") && parts.at(-1)!.name !== origin.part) {
    throw refuse(`the output does not end in a newline, which only the last part can match; ${advice}`);
  }
  if (!text.isWellFormed() && encodingOf(drafts.bytes(origin.file)!).startsWith("utf-16")) {
    throw refuse(`the output is not UTF-8, so a UTF-16 file cannot hold it; ${advice}`);
  }
  // An empty last part may lack even the newline after its separator.
  if (!old && !model.endsWith("\n") && parts.at(-1)!.name === origin.part) text = `\n${text}`;
  drafts.setText(origin, text);
}

function refusal({ call, origin, path }: Comparison, round: Round, reason: string): Refusal {
  const name = origin.part === undefined ? basename(path) : `the part "${origin.part}"`;
  return new Refusal(round.test.path, call.site.line, `cannot update ${name}: ${reason}`);
}
