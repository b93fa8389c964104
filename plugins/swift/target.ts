// What a Swift target triple says.

import type { SiteContext } from "dlit";

/** The parts of a triple such as `arm64-apple-ios13.0-simulator`. */
export interface Target {
  readonly triple: string;
  readonly cpu: string;
  readonly vendor: string;
  /** Without a version: `macosx`, `ios`, `linux-gnu`. */
  readonly os: string;
  readonly pointerSize: 32 | 64;
}

/** The first release of macOS, of iOS and tvOS, of watchOS and of visionOS with each version of the Swift runtime. */
const RELEASES: readonly (readonly [swift: string, ...systems: string[]])[] = [
  ["5.0", "10.14.4", "12.2", "5.2", "1.0"],
  ["5.1", "10.15", "13.0", "6.0", "1.0"],
  ["5.2", "10.15.4", "13.4", "6.2", "1.0"],
  ["5.3", "11.0", "14.0", "7.0", "1.0"],
  ["5.4", "11.3", "14.5", "7.4", "1.0"],
  ["5.5", "12.0", "15.0", "8.0", "1.0"],
  ["5.6", "12.3", "15.4", "8.5", "1.0"],
  ["5.7", "13.0", "16.0", "9.0", "1.0"],
  ["5.8", "13.3", "16.4", "9.4", "1.0"],
  ["5.9", "14.0", "17.0", "10.0", "1.0"],
  ["5.10", "14.4", "17.4", "10.4", "1.1"],
  ["6.0", "15.0", "18.0", "11.0", "2.0"],
  ["6.1", "15.4", "18.4", "11.4", "2.4"],
  ["6.2", "26.0", "26.0", "26.0", "26.0"],
];
const COLUMNS: Readonly<Record<string, number>> = {
  macos: 1,
  macosx: 1,
  ios: 2,
  tvos: 2,
  watchos: 3,
  xros: 4,
  visionos: 4,
};

/** Swift's own stand-in for a system that has not been released. */
const FUTURE = "9999";

export function parseTarget(triple: string): Target {
  const [cpu, vendor, system, environment] = triple.split("-");
  const name = system.replace(/[\d.]+$/, "").replace(/^macos$/, "macosx");
  const os = vendor === "apple" || !environment ? name : `${name}-${environment.replace(/\d+$/, "")}`;
  return { triple, cpu, vendor, os, pointerSize: /64(?!_32)|^s390x$/.test(cpu) ? 64 : 32 };
}

/**
 * The triple that the compiler builds for unless it is told otherwise, which its standard library may be the only one to
 * have: Debian's is `x86_64-pc-linux-gnu`. A compiler that cannot say leaves this machine's, and fails in the tests.
 */
export async function defaultTriple(frontend: readonly string[], { exec }: SiteContext): Promise<string> {
  const answer = await exec([...frontend, "-print-target-info"]).catch(() => undefined);
  return /"triple": *"([^"]+)"/.exec(answer?.stdout ?? "")?.[1] ?? hostTriple();
}

function hostTriple(): string {
  const { arch, os, target } = Deno.build;
  return os === "darwin" ? `${arch === "aarch64" ? "arm64" : arch}-apple-macosx` : target;
}

/** The triple of the oldest system that has this version of the runtime. Only Apple's systems include one. */
export function abiTriple({ triple, os }: Target, version: string): string {
  if (!Object.hasOwn(COLUMNS, os)) return triple;
  const rank = (text: string) =>
    text.split(".").concat("0").slice(0, 2).reduce((major, part) => major * 1000 + +part, 0);
  const release = RELEASES.find(([swift]) => rank(swift) >= rank(version))?.[COLUMNS[os]] ?? FUTURE;
  const parts = triple.split("-");
  return parts.with(2, parts[2].replace(/[\d.]*$/, release)).join("-");
}
