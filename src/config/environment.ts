import type { Environment } from "../model/process.ts";

/** The caller's variables that reach a test, as under lit. All others are withheld, so that results do not vary. */
const PASS_THROUGH = `
  PATH HOME TERM LIBRARY_PATH LD_LIBRARY_PATH LD_PRELOAD SYSTEMROOT TMPDIR TMP TEMP TEMPDIR SSH_AUTH_SOCK
  CLANG CLANG_TOOLCHAIN_PROGRAM_TIMEOUT LLDB LLVM_PROFILE_FILE LLVM_SYMBOLIZER_PATH FILECHECK_OPTS GTEST_FILTER
  ASAN_OPTIONS HWASAN_OPTIONS LSAN_OPTIONS MSAN_OPTIONS RTSAN_OPTIONS TSAN_OPTIONS UBSAN_OPTIONS
  ASAN_SYMBOLIZER_PATH HWASAN_SYMBOLIZER_PATH LSAN_SYMBOLIZER_PATH MSAN_SYMBOLIZER_PATH TSAN_SYMBOLIZER_PATH
  UBSAN_SYMBOLIZER_PATH SANITIZER_IGNORE_CVE_2016_2143 SOURCE_DATE_EPOCH DFLTCC
  ADB ADB_SERVER_SOCKET ANDROID_SERIAL AVRLIT_BOARD AVRLIT_PORT QEMU_CPU QEMU_LD_PREFIX
  VCINSTALLDIR VCToolsinstallDir VSINSTALLDIR WindowsSdkDir WindowsSDKLibVersion
  ${Deno.build.os === "windows" ? "COMSPEC INCLUDE LIB PATHEXT USERPROFILE" : ""}
`.trim().split(/\s+/);

/** The environment on which configs build. */
export function inheritedEnvironment(): Environment {
  const environment: Record<string, string> = { LLVM_DISABLE_CRASH_REPORT: "1" };
  for (const name of PASS_THROUGH) {
    const value = Deno.env.get(name);
    if (value) environment[name] = value;
  }
  return environment;
}
