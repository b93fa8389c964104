// The features and messages that `lit.llvm` derives from a machine and a build.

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

/** What tests may do on this machine. */
export function machineFeatures(): Record<string, boolean> {
  const isUnix = Deno.build.os !== "windows";
  return { "symlinks": isUnix, "non-root-user": isUnix && !isRoot() };
}

/** A dlit that may not ask for its user takes it to be root, for whom the fewest tests run. */
function isRoot(): boolean {
  return Deno.permissions.querySync({ name: "sys", kind: "uid" }).state !== "granted" || Deno.uid() === 0;
}

/** The messages of the C library, which tests match as `%errc_ENOENT` and so on. */
const ERROR_MESSAGES = {
  ENOENT: "No such file or directory",
  EISDIR: "Is a directory",
  EINVAL: "Invalid argument",
  EACCES: "Permission denied",
};

/** `%errc_*`. A build may give its own messages, with semicolons between them. */
export function errorSubstitutions(messages?: string): [string, string][] {
  const given = messages ? messages.split(";") : [];
  return Object.entries(ERROR_MESSAGES).map(([name, text], index) => [`%errc_${name}`, `'${given[index] ?? text}'`]);
}
