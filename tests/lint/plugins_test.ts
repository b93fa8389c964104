import { expectFindings } from "./harness.ts";

const withPlugin = (name, options, fields = {}) =>
  `import plugin from "dlit/plugins/${name}";\n` +
  `export default { suffixes: [".t"], ...${JSON.stringify(fields)}, plugins: [plugin(${JSON.stringify(options)})] };`;

const SWIFT = withPlugin("swift", {
  featuresDef: "Features.def",
  asserts: false,
  flags: ["-enable-upcoming-feature", "Everywhere"],
  lint: { exemptFiles: ["exempt*.t"], pseudoFeatures: ["Knob="], moduleFeatures: { Distributed: "distributed" } },
}, { features: ["distributed"], lintRules: { "swift-stale-asserts": true } });

const FEATURES_DEF =
  "UPCOMING_FEATURE(Soon, 1, 6)\nUPCOMING_FEATURE(Everywhere, 2, 6)\nEXPERIMENTAL_FEATURE(Draft, false)\n";
const DRAFT = "-enable-experimental-feature Draft";

const SWIFT_CASES = {
  "a gated flag": [`REQUIRES: asserts || swift_feature_Draft\nRUN: %target-swift-frontend ${DRAFT}\n`, [
    "1:11 swift-stale-asserts",
    "2:29 swift-feature-not-required ~ REQUIRES: swift_feature_Draft",
  ]],
  "a required feature": [`REQUIRES: distributed && swift_feature_Draft\nRUN: tool ${DRAFT}\n`, []],
  "UNSUPPORTED without it": [`UNSUPPORTED: !swift_feature_Draft\nRUN: tool ${DRAFT}\n`, []],
  "%if on it": [`RUN: %if swift_feature_Draft %{ tool ${DRAFT} %}\n`, []],
  "continued lines": ["// RUN: tool \\\n// RUN: -enable-upcoming-feature \\\n// RUN:   Soon\n", [
    "2:9 swift-feature-not-required",
  ]],
  "forwarded flags": ["RUN: tool -Xfrontend -enable-upcoming-feature -Xfrontend Soon:migrate\n", [
    "1:22 swift-feature-not-required",
  ]],
  "inside a substitution's arguments": [`RUN: %target-run-simple-swift(${DRAFT})\n`, ["1 swift-feature-not-required"]],
  "through a DEFINE": [`DEFINE: %{f} = ${DRAFT}\nRUN: tool %{f}\nRUN: tool %{f}\n`, ["1 swift-feature-not-required"]],
  "in a comment only": [`REQUIRES: swift_feature_Draft\nRUN: true\n// ${DRAFT}\n`, ["1:11 swift-feature-not-enabled"]],
  "in a module interface": [`REQUIRES: swift_feature_Draft\nRUN: true\n// swift-module-flags: ${DRAFT}\n`, []],
  "required to be off": ["REQUIRES: !swift_feature_Draft\nRUN: true\n", []],
  "pseudo-features": [
    `RUN: tool -enable-experimental-feature 'AvailabilityMacro=A 1:macOS 9' -enable-experimental-feature Knob=1\n`,
    [],
  ],
  "an unknown feature": ["REQUIRES: swift_feature_Darft\nRUN: tool -enable-experimental-feature Darft\n", [
    "1 unknown-feature -> swift_feature_Draft",
    '2 swift-feature-unknown ~ "Draft"',
  ]],
  "an import": ["RUN: true\n// import Distributed\n@testable import Distributed\n", ["3:18 swift-module-not-required"]],
  "a required import": ["REQUIRES: distributed\nRUN: true\nimport Distributed\n", []],
  "a conditional import": ["RUN: true\n#if canImport(Distributed)\nimport Distributed\n#endif\n", []],
};

for (const [name, [text, findings]] of Object.entries(SWIFT_CASES)) {
  const files = { "Features.def": FEATURES_DEF, "a.t": text, "sub/exempt1.t": `RUN: tool ${DRAFT}\n` };
  Deno.test(`swift: ${name}`, () => expectFindings(files, findings, SWIFT));
}

const MODES = withPlugin("test_modes", { devices: [{ name: "cpu", environment: { D: "1" } }, "gpu"] }, {
  substitutions: [["%{build}", "cc %s"]],
});
const TWICE = "RUN: %{build} -o %t.out\nRUN: %{run} %t.out\nRUN: %{build} -O2 -o %t.out\nRUN: %{run} %t.out\n";

const MODE_CASES = {
  "one binary twice": [TWICE, ["3:22 binary-written-twice ~ line 1"]],
  "two binaries": ["RUN: %{build} -o %t1.out\nRUN: %{build} -o %t2.out\nRUN: %{run} %t1.out\n", []],
  "a reused object file": [
    "RUN: cc -c a.c -o %t.o\nRUN: cc %t.o -o %t1\nRUN: cc -c b.c -o %t.o\nRUN: cc %t.o -o %t2\n",
    [],
  ],
  "a binary changed in place": ["RUN: %{build} -o %t\nRUN: strip %t -o %t\n", []],
  "a binary moved away": ["RUN: %{build} -o %t\nRUN: mv %t %t1\nRUN: %{build} -o %t\n", []],
  "a build that is to fail": ["RUN: not %{build} -DBAD -o %t\nRUN: %{build} -o %t\n", []],
  "builds for two systems": ["RUN: %if zlib %{ %{build} -o %t %}\nRUN: %if !zlib %{ %{build} -o %t %}\n", []],
  "a test that is never split": [`REQUIRES: build-and-run-mode\n${TWICE}RUN: %t.out\n`, []],
  "a direct start": ["RUN: %{build} -o %t.out\nRUN: env A=1 not %t.out | cat\n", [
    "2:18 binary-started-without-run -> %{run} %t.out",
  ]],
  "a start on the build line": ["RUN: %{build} -o a.out && ./a.out\n", ["1:27 binary-started-without-run"]],
  "run lines": [
    "RUN: %{build} -o %t\nRUN: %{run-unfiltered-devices} %t\nRUN: %if run-mode %{ %t %}\nRUN: objdump %t\n",
    [],
  ],
};

for (const [name, [text, findings]] of Object.entries(MODE_CASES)) {
  for (const mode of ["full", "build-only"]) {
    Deno.test(`testModes, ${mode}: ${name}`, () =>
      expectFindings(text, findings, MODES, { params: { "test-mode": mode } }));
  }
}
