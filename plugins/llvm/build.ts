// How LLVM was built, and the features and triples that follow.

import type { Answers } from "./answers.ts";

/** Facts about a build of LLVM. As options, they stand in for what `llvm-config` says. */
export interface Build {
  /** The machine that the tools run on. */
  hostTriple: string;
  /** The machine that they compile for by default. */
  targetTriple: string;
  /** The back ends, as in `["X86", "AArch64"]`. */
  targets: readonly string[];
  /** Whether assertions are on. */
  asserts: boolean;
  /** Whether the tools link to LLVM as shared libraries. */
  sharedLibs: boolean;
}

/** Declared even where they are not built, so that `strictFeatures` can tell a missing back end from a misspelled one. */
const BACK_ENDS = `
  aarch64 amdgpu arc arm avr bpf csky directx hexagon lanai loongarch m68k mips msp430 nvptx powerpc riscv sparc spirv
  systemz ve webassembly x86 xcore xtensa
`.trim().split(/\s+/);

const SYSTEMS = ["aix", "darwin", "freebsd", "linux", "netbsd", "openbsd", "solaris", "windows", "zos"];

/** Asks `llvm-config` for each fact that is not given. Without it, the tools are taken to be native, with no back end. */
export async function describeBuild(
  given: Partial<Build>,
  llvmConfig: string | undefined,
  answers: Answers,
): Promise<Build> {
  const need = (flag: string) => llvmConfig && answers.need(llvmConfig, flag);
  const [host, targets, asserts, shared] = await Promise.all([
    given.hostTriple ?? need("--host-target"),
    given.targets ?? need("--targets-built"),
    given.asserts ?? need("--assertion-mode"),
    // This one fails where the development libraries are not installed.
    given.sharedLibs ?? (llvmConfig && answers.ask(llvmConfig, "--shared-mode").then(({ text }) => text)),
  ]);
  const hostTriple = host || Deno.build.target;
  return {
    hostTriple,
    targetTriple: given.targetTriple || hostTriple,
    targets: typeof targets === "string" ? targets.match(/[^\s;]+/g) ?? [] : targets ?? [],
    asserts: asserts === true || asserts === "ON",
    sharedLibs: shared === true || shared === "shared",
  };
}

export function featuresOf({ hostTriple, targetTriple, targets, asserts, sharedLibs }: Build): Record<string, boolean> {
  const system = systemOf(hostTriple);
  return {
    ...Object.fromEntries([
      ...SYSTEMS.map((name) => [`system-${name}`, name === system]),
      ...BACK_ENDS.map((name) => [`${name}-registered-target`, false]),
      ...targets.map((name) => [`${name.toLowerCase()}-registered-target`, true]),
    ]),
    "host=*": false,
    [`host=${hostTriple}`]: true,
    [`target=${targetTriple}`]: true,
    "native": hostTriple === targetTriple,
    "shell": system !== "windows",
    "asserts": asserts,
    "shared-libs": sharedLibs,
    "enable_shared": sharedLibs,
    "static-libs": !sharedLibs,
  };
}

export function systemOf(triple: string): string | undefined {
  if (/-(apple|macos)/.test(triple)) return "darwin";
  return /-(win32|mingw|cygwin)/.test(triple) ? "windows" : SYSTEMS.find((name) => triple.includes(`-${name}`));
}

/** The triple nearest to this one whose C++ ABI is Itanium's. Only Microsoft's environment has another. */
export function itaniumTriple(triple: string): string {
  return triple.replace(/-(win32|windows(-msvc[\d.]*)?)$/, "-windows-gnu");
}

/** The triple nearest to this one whose C++ ABI is Microsoft's, which exists only for x86 and Arm. */
export function microsoftTriple(triple: string): string {
  if (itaniumTriple(triple) !== triple) return triple;
  const [cpu] = triple.split("-");
  return `${/^(i.86|x86_64|amd64|arm|thumb|aarch64)/.test(cpu) ? cpu : "i686"}-pc-windows-msvc`;
}
