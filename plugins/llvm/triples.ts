// What `lit.llvm` derives from a build's triples and sanitizers.

/** Each feature, after the target triples that have it. */
const TARGET_FEATURES: readonly (readonly [RegExp, string])[] = [
  [/^x86_64.*-apple/, "x86_64-apple"],
  [/^x86_64.*-linux/, "x86_64-linux"],
  [/^i.86/, "target-x86"],
  [/^x86_64/, "target-x86_64"],
  [/^(aarch64|arm64)/, "target-aarch64"],
  [/^arm(?!64)/, "target-arm"],
  [/^ppc64le.*-linux/, "target=powerpc64le-linux"],
  [/^riscv64-.*-elf/, "target-riscv64"],
  [/^loongarch64/, "target-loongarch64"],
];

const SANITIZER_FEATURES: Readonly<Record<string, string>> = {
  Address: "asan",
  HWAddress: "hwasan",
  Memory: "msan",
  MemoryWithOrigins: "msan",
  Thread: "tsan",
  Undefined: "ubsan",
};

/** Every feature that a target may have, and whether this one does. */
export function targetFeatures(triple: string): Record<string, boolean> {
  return Object.fromEntries(TARGET_FEATURES.map(([pattern, feature]) => [feature, pattern.test(triple)]));
}

/** The features for the value of `LLVM_USE_SANITIZER`, such as `Address;Undefined`. */
export function sanitizerFeatures(sanitizers: string): string[] {
  return sanitizers.split(";").flatMap((name) => SANITIZER_FEATURES[name] ?? []);
}

/** A triple for the same machine with the Itanium C++ ABI. */
export function litItaniumTriple(triple: string): string {
  const [cpu, vendor, system] = partsOf(triple);
  return system.toLowerCase() === "windows" ? `${cpu}-${vendor}-${system}-gnu` : triple;
}

/** A triple with Microsoft's C++ ABI, for the same CPU where that is an x86. */
export function litMicrosoftTriple(triple: string): string {
  const [cpu, vendor, system, environment] = partsOf(triple);
  if (system.toLowerCase() === "windows" && environment === "msvc") return triple;
  return /^(x86|amd64|i\d86)/.test(cpu) ? `${cpu}-${vendor}-windows-msvc` : "i686-pc-windows-msvc";
}

/** A triple with all four parts. */
export function fullTriple(triple: string): string {
  return partsOf(triple).length === 3 ? `${triple}-unknown` : triple;
}

function partsOf(triple: string): string[] {
  const parts = triple.split("-");
  if (parts.length < 3) throw new Error(`"${triple}" is no triple: it must name a CPU, a vendor and a system`);
  return parts;
}
