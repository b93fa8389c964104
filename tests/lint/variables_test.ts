import { cases } from "./harness.ts";

const run = (flags = "") => `RUN: tool | FileCheck %s ${flags}\n`;
const FRAGILE = { lintRules: { "not-matches-path": true, "pipe-to-grep": true, "pipe-ampersand": true } };

cases({
  "defined and used": [
    `${run("-DA=1 -D#N=2")}CHECK: [[X:.*]] [[X]] [[#M:]]\nCHECK: [[X]] [[A]] [[#N+M]] [[@LINE]] [[#@LINE-1]]\n`,
    [],
  ],
  "never defined": [`${run()}CHECK: [[REG:r.]]\nCHECK:   [[RGE]] [[RGE]] [[#N+1]]\n`, [
    "3:12 undefined-variable -> REG",
    "3:29 undefined-variable",
  ]],
  "defined under another call's prefix": [
    `${run("--check-prefixes=A,C")}${run("--check-prefixes=B,C")}A: [[X:.*]]\nB: b\nC: [[X]]\n`,
    ["5 undefined-variable ~ B, C, the prefixes of the RUN line at line 2"],
  ],
  "defined by one call's -D only": [`${run("-DX=1")}${run()}CHECK: [[X]]\n`, ["3 undefined-variable"]],
  "defined too late": [`${run()}CHECK-DAG: [[X]]\nCHECK-DAG: [[X:.*]]\n`, ["2 undefined-variable ~ on line 3"]],
  "undefined in a NOT": [`${run()}CHECK-NOT: [[X]]\n`, ["2 undefined-variable"]],
  "a NOT may use what the next match defines": [`${run()}CHECK-NOT: [[X]]\nCHECK: [[X:.*]]\n`, []],
  "but not what a later one does": [`${run()}CHECK-NOT: [[X]]\nCHECK: a\nCHECK: [[X:.*]]\n`, ["2 undefined-variable"]],
  "out of scope": [
    `${run("--enable-var-scope")}CHECK: [[X:.*]] [[$G:.*]]\nCHECK-LABEL: f\nCHECK: [[$G]] [[X]]\n`,
    ["4 undefined-variable ~ --enable-var-scope"],
  ],
  "a literal pattern": [`${run()}CHECK{LITERAL}: [[X]]\n`, []],
  "defined in a NOT": [`${run()}CHECK-NOT: [[X:.*]]\nCHECK: a\nCHECK: [[X]]\n`, ["2:14 variable-in-not ~ line 4"]],
  "a NOT's own back-reference": [`${run()}CHECK-NOT: mov [[X:r.]], [[X]]\nCHECK: [[X:r.]]\nCHECK: [[X]]\n`, []],
  "defined in an untaken branch's call": [
    "RUN: %if a %{ tool | FileCheck %s %} %else %{ tool | FileCheck %s -DX=1 %}\nCHECK: [[X]]\n",
    ["2 undefined-variable"],
    { features: { a: false } },
  ],
  "defined by one of two features": [
    `${run("%if a %{-DX=1%} %if b %{-DX=2%}")}CHECK: [[X]]\n`,
    [],
    { features: { a: true, b: false } },
  ],
  "filled in by sed": ["RUN: sed 's/..X../1/' %s > %t\nRUN: tool | FileCheck %t\nCHECK: [[X]]\n", []],
  "defined by a substitution that this config lacks": [`${run("%defines")}CHECK: [[X]]\n`, []],

  "fragile forms are off by default": [{ "error.t": `${run()}RUN: a |& grep b\nCHECK-NOT: error\n` }, []],
  "a NOT that matches the path": [
    { "error.t": `${run("--implicit-check-not=tmp")}CHECK-NOT: {{err(or)?}}\nCHECK-NOT: error:\nCHECK-NOT: {{.}}\n` },
    ["error.t:1 not-matches-path", "error.t:2:12 not-matches-path"],
    FRAGILE,
  ],
  "pipes": ["RUN: a | not grep b\nRUN: grep b %t\nRUN: a '|&' \\\nRUN: b |& c\n", [
    "1:14 pipe-to-grep",
    "4:8 pipe-ampersand => 2>&1 |",
  ], FRAGILE],
});
