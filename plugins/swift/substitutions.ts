// The commands that Swift's tests are written with.

import { literal, type Script, type Substitution } from "dlit";
import { resolve } from "@std/path";
import { toCommandText, type Words, wordsOf } from "../compile/words.ts";
import { SANITIZING_FILECHECK } from "./sanitize.ts";
import { abiTriple, type Target } from "./target.ts";

/** The tools and flags from which the `%target-…` commands are made. Relative paths start at the config's folder. */
export interface Toolchain {
  /** The driver; `swiftc` by default. */
  swiftc?: Words;
  /** The frontend: `swift-frontend` by default, or `swiftc -frontend` if `swiftc` is given or is alone on the PATH. */
  frontend?: Words;
  /** `sil-opt` by default. */
  silOpt?: Words;
  /** A command that starts a built program on the target, such as an emulator or `%{run}`. */
  run?: Words;
  /** The folder for `-sdk`. */
  sdk?: string;
  /** The language mode for `-swift-version`. */
  swiftVersion?: string | number;
  /** Flags for both the frontend and the driver. */
  flags?: Words;
  /** Flags for the frontend alone. */
  frontendFlags?: Words;
  /** Flags for the driver alone. */
  driverFlags?: Words;
  /** Name → folder, as in `{ SOURCE_DIR: ".." }`. `%FileCheck` sees each folder's path in its input as that name. */
  sanitize?: Readonly<Record<string, string>>;
}

/** Stands for the flags of one test, in each command that runs the frontend or the driver. */
export const FILE_FLAGS = "%{swift_file_flags}";

/** Swift's suite passes this wherever it type-checks, so that a test can use `@objc` with no import. */
const WITHOUT_FOUNDATION = "-disable-objc-attr-requires-foundation-module";

/** Text in parentheses, which may hold one more level of them. */
const ARGUMENTS = String.raw`\(((?:[^()]|\([^()]*\))*)\)`;

/** A whole name, so that `%target-run` is not taken from the start of `%target-run-other`. */
function command(name: string, text: string, after: string = ""): Substitution {
  return [new RegExp(`${name}(?![-\\w])${after}`), text];
}

export function swiftSubstitutions(
  tools: Toolchain & { frontend: Words },
  target: Target,
  dir: string,
): Substitution[] {
  // In the replacement for a RegExp, "$" is special; `toCommandText` has protected any that the words hold.
  const text = (...given: (Words | undefined)[]) => toCommandText(given.flatMap((words) => wordsOf(words, dir)));
  const swiftc = tools.swiftc ?? "swiftc";
  const sdk = tools.sdk ? ["-sdk", resolve(dir, tools.sdk).replaceAll("%", "%%")] : [];
  const common = ["-target", target.triple, ...sdk];
  const language = tools.swiftVersion === undefined ? [] : ["-swift-version", String(tools.swiftVersion)];

  const frontend = `${text(tools.frontend, common, language, tools.flags, tools.frontendFlags)} ${FILE_FLAGS}`;
  const driver = `${text(swiftc, common, language, tools.flags, tools.driverFlags)} ${FILE_FLAGS}`;
  const run = text(tools.run);
  const runSimple = `%empty-directory(%t) && ${driver} %s $1 -o %t/a.out -module-name main && ${run} %t/a.out`;
  const folders = Object.entries(tools.sanitize ?? {}).map(([name, path]) => literal(`${name}=${resolve(dir, path)}`));
  const fileCheck = folders.length ? `${SANITIZING_FILECHECK} ${folders.join(" ")} --` : "FileCheck";
  return [
    command("%target-run-simple-swift", runSimple, `(?:${ARGUMENTS})?`),
    command(
      "%target-typecheck-verify-swift",
      `${frontend} $1 -typecheck -verify ${WITHOUT_FOUNDATION} %s`,
      `(?:\\(mock-sdk:([^()]*)\\))?`,
    ),
    command("%target-swift-frontend", `${frontend} $1`, `(?:\\(mock-sdk:([^()]*)\\))?`),
    ...["silgen", "sil", "ir"].map((stage) => command(`%target-swift-emit-${stage}`, `${frontend} -emit-${stage}`)),
    command("%target-swiftc_driver", driver),
    command("%target-build-swift", driver),
    command("%target-sil-opt", text(tools.silOpt ?? "sil-opt", common)),
    command("%target-run", run),
    [/%target-swift-(\d+(?:\.\d+)*)-abi-triple/, (_, version) => literal(abiTriple(target, version))],
    ["%target-triple", literal(target.triple)],
    ["%target-cpu", literal(target.cpu)],
    ["%target-vendor", literal(target.vendor)],
    ["%target-os", literal(target.os)],
    ["%target-ptrsize", String(target.pointerSize)],
    [new RegExp(`%empty-directory${ARGUMENTS}`), "rm -rf $1 && mkdir -p $1"],
    // Swift's tests name a prefix for each platform, of which most have no check.
    command("%FileCheck", `${fileCheck} --allow-unused-prefixes`),
    command("%raw-FileCheck", "FileCheck"),
    [FILE_FLAGS, ""],
  ];
}

/** Leaves a `%target-…` that nothing defines as it was written. `%t` would turn it into a path that explains nothing. */
export function keepUnknownNames(script: Script, substitutions: readonly Substitution[]): Script {
  const startsWithKnown = (text: string) =>
    substitutions.some(([pattern]) =>
      typeof pattern === "string" ? text.startsWith(pattern) : text.search(pattern) === 0
    );
  const steps = script.steps.map((step) => ({
    ...step,
    value: step.value.replace(
      /%%|%target-/g,
      (found, at) => found === "%%" || startsWithKnown(step.value.slice(at, at + 1000)) ? found : `%${found}`,
    ),
  }));
  return { ...script, steps };
}
