import { cases, expectFindings } from "./harness.ts";

const FEATURES = { features: ["a", "b", "asserts", "system-linux", "c++20", "target=x86_64-linux", "cuda-toolkit"] };

const CONDITIONS = {
  "REQUIRES: assert": "1:11 unknown-feature -> asserts",
  "REQUIRES: a && !Asserts": "1:17 unknown-feature -> asserts",
  "UNSUPPORTED: system-windwos": "1 unknown-feature -> system-windows",
  "XFAIL: cuda-tolkit": "1 unknown-feature -> cuda-toolkit",
  "REQUIRES: linux": "1 unknown-feature -> system-linux",
  "XFAIL: taget=arm": "1 unknown-feature -> target=arm",
  "REQUIRES: quantum": "1 unknown-feature ~ UNSUPPORTED: true",
  "REQUIRES: rdar12345": "",
  "FIXME: make this work again\nREQUIRES: quantum": "",
  "FIXME: make this work again\nREQUIRES: assert": "2 unknown-feature -> asserts",
  "REQUIRES: {{nothing.*}}": "1 unknown-feature",
  "RUN: %if asserst %{ true %}": "1:10 unknown-feature -> asserts",
  "REQUIRES: system-windows, zlib, arm-registered-target, c++23": "",
  "UNSUPPORTED: target={{.*}}-aix{{.*}}, system-{{.*}}bsd": "",
  "REQUIRES: a && !a": "1 impossible-condition",
  "REQUIRES: false": "1 impossible-condition ~ UNSUPPORTED: true",
  "REQUIRES: !true": "1 impossible-condition",
  "REQUIRES: a, b\nUNSUPPORTED: asserts\nUNSUPPORTED: a && b": "3 impossible-condition ~ on line 1",
  "REQUIRES: a || b\nREQUIRES: !a\nREQUIRES: !b": "3 impossible-condition",
  "UNSUPPORTED: a, !a": "1 impossible-condition",
  "REQUIRES: system-linux, system-windows": "1 impossible-condition",
  "REQUIRES: target=x86_64-linux\nUNSUPPORTED: target={{.*}}linux": "2 impossible-condition",
  "XFAIL: a && !a": "1 impossible-condition ~ never be true",
  "UNSUPPORTED: system-linux && system-darwin": "1 impossible-condition",
  "RUN: %if a && !a %{ true %}": "1 impossible-condition",
  "REQUIRES: a || !a, b": "",
  "REQUIRES: target={{x86.*}}\nUNSUPPORTED: target={{.*}}linux": "",
  "REQUIRES: a\nUNSUPPORTED: true": "",
  "XFAIL: *": "",
  "REQUIRES-ANY: a, b": "1 ignored-requires-any => REQUIRES: a || b",
};

for (const [lines, finding] of Object.entries(CONDITIONS)) {
  Deno.test(lines, () => expectFindings(`${lines}\nRUN: true\n`, finding ? [finding] : [], FEATURES));
}

cases({
  "a strict config declares all that exists": ["REQUIRES: zlib\nRUN: true\n", ["1 unknown-feature"], {
    strictFeatures: true,
  }],
  "a record declares what is off too": ["REQUIRES: zlib\nRUN: true\n", ["1 unknown-feature"], {
    features: { gpu: false },
  }],
  "features whose names the config puts together": [
    "RUN: true\nREQUIRES: gpu-b, b-supported, other\n",
    ["2 unknown-feature ~ other"],
    'export default { suffixes: [".t"], features: ["a"].flatMap((x) => [`gpu-${x}`, x + "-supported"]) };',
  ],
  "a feature that is declared off": ["REQUIRES: gpu\nRUN: true\n", [], { features: { gpu: false } }],
  "a feature that a parameter turns on": [
    "REQUIRES: gpu\nRUN: true\n",
    [],
    `export default ({ params }) => ({ suffixes: [".t"], features: params.card ? ["gpu"] : [] });`,
  ],
  "a feature that an imported module turns on": [
    { "a.t": "REQUIRES: gpu\nRUN: true\n", "probe.ts": `export default Deno.args.includes("card") ? ["gpu"] : [];` },
    [],
    `import features from "./probe.ts";\nexport default { suffixes: [".t"], features };`,
  ],
  "older lit's conditions": ["REQUIRES-ANY: a, b\nXFAIL: -apple-\nRUN: true\n", [], {
    ...FEATURES,
    legacyConditions: true,
  }],
  "a conflict with the folder": [
    "UNSUPPORTED: a\nRUN: true\n",
    ["1 impossible-condition ~ in the config"],
    { ...FEATURES, requires: ["a"] },
  ],
});
