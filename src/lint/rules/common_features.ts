// A config that is not strict may list only the features that are on. These names are what such a config is taken to
// mean by leaving one out: "not on this machine". They are the ones that LLVM's own configs set.

const words = (text: string): readonly string[] => text.split(" ");

export const SYSTEMS: readonly string[] = words(
  "aix android cygwin darwin dragonfly freebsd fuchsia haiku hurd linux netbsd openbsd solaris windows zos",
);

export const TARGETS: readonly string[] = words(
  "aarch64 amdgpu arc arm avr bpf csky directx hexagon lanai loongarch m68k mips msp430 nvptx powerpc ppc r600 riscv " +
    "sparc spirv systemz ve wasm webassembly x86 xcore xtensa",
);

/** Pieces of triples, which older versions of lit matched and some projects still declare. */
export const TRIPLE_WORDS: readonly string[] = [
  ...SYSTEMS,
  ...words("amd64 arm64 i386 i686 ios macos mingw32 msvc powerpc64 powerpc64le ps4 ps5 riscv64 s390x win32 x86_64"),
];

const BUILD_FEATURES = words(
  "LP64 abi-breaking-checks ansi-escape-sequences asan asserts assertions backtrace case-insensitive-filesystem " +
    "can-execute can-remove-opened-file clang-driver console crash-recovery curl debug debug_frame default_triple demangler " +
    "dev-fd-fs diasdk examples executable_test expensive_checks gnutar httplib hwasan ld64_plugin ld_plugin libgcc " +
    "libxml2 lld llvm-64-bits llvm-driver llvm-dylib long_test long_tests lsan lzma manifest_tool msan native " +
    "non-ms-sdk non-ps4-sdk non-root-user object-emission objc_interop plugins reverse_iteration shell " +
    "shell-preserves-root staticanalyzer symlinks system-linker-elf system-linker-mach-o thread_support tsan ubsan " +
    "utf8-capable-terminal valgrind vg_leak xar xmllint z3 zlib zstd",
);

export const COMMON_FEATURES: ReadonlySet<string> = new Set([
  ...SYSTEMS.map((system) => `system-${system}`),
  ...TARGETS.flatMap((target) => [target, `${target}-registered-target`]),
  ...TRIPLE_WORDS,
  ...BUILD_FEATURES,
]);

export function isCommonFeature(name: string): boolean {
  return COMMON_FEATURES.has(name) || /^(?:target|host)[-=]|^[\w-]+=/.test(name);
}
