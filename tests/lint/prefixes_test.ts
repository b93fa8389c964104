import { cases, expectFindings } from "./harness.ts";

/** Each of these reads the A lines of its own file, and not the B lines. */
const CALLS = [
  "tool | FileCheck -check-prefix A %s",
  "tool | not FileCheck %s --check-prefix=A",
  "tool | env -u X Y=1 FileCheck %s --check-prefix=A",
  "tool | /opt/llvm/bin/FileCheck-22 %s --check-prefix=A",
  "tool | %{fc} %s --check-prefix=A",
  "tool | %FileCheck %s --check-prefix=A",
  "tool | python3 bin/SanitizingFileCheck --sanitize X=y --use-filecheck bin/FileCheck %s --check-prefix=A",
  "tool | dlit filecheck %s --check-prefix=A",
  `sh -c "tool | FileCheck %s --check-prefix=A"`,
  "(tool || true) | FileCheck %s --check-prefix=A",
  "tool | FileCheck %s --check-prefix=A &",
  "tool |\\\nRUN: FileCheck %s \\\nRUN: --check-prefix=A",
  "FileCheck --input-file %t %S/a.t --check-prefix=A",
  "cd %S && FileCheck a.t --check-prefix=A < %t",
  "%if zlib %{ tool | FileCheck %s --check-prefix=A %}",
  "env FILECHECK_OPTS=--check-prefix=A FileCheck %s",
  "cp %s %t && tool | FileCheck %t --check-prefix=A",
  "grep -v skip %s > %t.checks && tool | FileCheck %t.checks --check-prefix=A",
];

for (const call of CALLS) {
  const text = `A: a\nB: b\nB-NEXT: c\nRUN: ${call}\n`;
  Deno.test(
    call,
    () => expectFindings(text, ["2:1 unused-prefix ~ 2 lines"], { substitutions: [["%{fc}", "FileCheck"]] }),
  );
}

const SPLIT = "RUN: split-file %s %t && cd %t\n";

cases({
  "no FileCheck": ["RUN: tool\nCHECK: a\nX-NEXT: b\n", ["2 no-filecheck ~ 2 CHECK, X lines"]],
  "FileCheck as an argument, for want of a pipe": ["RUN: tool %s FileCheck %s\nCHECK: a\n", ["2 no-filecheck"]],
  "FileCheck only echoed": ["RUN: echo FileCheck %s\nCHECK: a\n", ["2 no-filecheck"]],
  "FileCheck on another file": [
    { "a.t": "RUN: tool | FileCheck %S/Inputs/b\nCHECK: a\n", "Inputs/b": "CHECK: b\n" },
    ["2 no-filecheck"],
  ],
  "the default prefix is replaced": ["RUN: tool | FileCheck %s --check-prefix=A\nA: a\nCHECK: b\n", [
    "3 unused-prefix",
  ]],
  "a bare prefix like a used one": [
    "# RUN: tool | FileCheck %s --check-prefix=X86\n# X86: a\n\n# X64: mov\n\n# NOTE: x\n# ABI: see the manual for this.\n",
    ["4 unused-prefix -> X86"],
  ],
  "a bare prefix beside used lines": ["RUN: tool | FileCheck %s\nCHECK: a\nRISCV: addi a0\n", ["3 unused-prefix"]],
  "a bare prefix among others": ["# RUN: tool | FileCheck %s --check-prefix=SYM\n# SYM: a\n\n# DISASM: ret\n", [
    "4 unused-prefix",
  ]],
  "remarks beside checks": [
    "# RUN: tool | FileCheck %s\n# PLT: 0x1000 + 8 = 4104\n# CHECK: a\n# R_X86_64_PC32: foo\n",
    [],
  ],
  "a crossed-out prefix": ["RUN: tool | FileCheck %s --check-prefix=GCN\nGCN: a\nXGCN-NEXT: b\n", []],
  "a slip where prefixes depend on the machine": [
    "RUN: tool | FileCheck %s --check-prefixes=CHECK,CHECK-%os --allow-unused-prefixes\nCHECK: a\nCHECK-Darwin: b\nCHECK-NXET: c\n",
    ["4 misspelled-directive"],
    { substitutions: [["%os", "Linux"]] },
  ],
  "a bare prefix with a regex": ["RUN: tool | FileCheck %s\nCHECK: a\n\nRISCV: {{.*}}\n", ["4 unused-prefix"]],
  "a prefix one slip from a suffix": ["RUN: tool | FileCheck %s\nCHECK: a\nCHECK-GOT: a\nCHECK-GOT-NEXT: b\n", [
    "3 unused-prefix",
  ]],
  "a prefix that ends like a suffix": ["RUN: tool | FileCheck %s --check-prefix=A-NOT\nA-NOT: a\nA-NOT-NEXT: b\n", []],
  "a comment prefix": ["RUN: tool | FileCheck %s --comment-prefixes=RUN,CHECK-OFF\nCHECK: a\nCHECK-OFF: b\n", []],
  "both branches of %if": [
    "RUN: tool | FileCheck %s --check-prefix=%if a %{A%} %else %{%if b %{B%} %else %{C%}%}\nA: a\nB: b\nC: c\nD-NOT: d\n",
    ["5 unused-prefix"],
    { features: { a: true, b: false } },
  ],
  "a redefined prefix": [
    "DEFINE: %{p} = A\nDEFINE: %{run} = FileCheck %s --check-prefix=%{p}\nRUN: %{run}\nREDEFINE: %{p} = B\nRUN: %{run}\n" +
    "A: a\nB: b\nC-NOT: c\n",
    ["8 unused-prefix"],
  ],
  "a prefix that depends on the machine": [
    "RUN: tool | FileCheck %s --check-prefix=CHECK-%bits\nCHECK-64: a\nCHECK-32: b\nOTHER-NOT: c\n",
    ["4 unused-prefix"],
    { substitutions: [["%bits", "64"]] },
  ],
  "a prefix from a loop": [
    "RUN: for p in A B; do tool | FileCheck %s --check-prefix=$p; done\nA: a\nB: b\nB-NEXT: c\n",
    [],
    { shell: "posix" },
  ],
  "a prefix renamed by sed": ["RUN: sed s/OLD/CHECK/ %s > %t\nRUN: tool | FileCheck %t\nOLD: a\nOLD-NEXT: b\n", []],
  "lines taken out by grep": ["RUN: grep CHECK: %s | cut -d: -f2 | diff - %t\nCHECK: a\n", []],
  "a script that calls FileCheck": [{
    "a.t": "RUN: python3 %S/Inputs/wrap.py %s\nCHECK-FIXES: a\n",
    "b.t": "RUN: python3 %S/Inputs/plain.py %s\nCHECK: a\n",
    "c.t": "RUN: %S/Inputs/wrap %s\nCHECK: a\n",
    "d.t": "RUN: %unknown_checker %s\nCHECK: a\n",
    "Inputs/wrap.py": "run(['FileCheck', argv[1]])\n",
    "Inputs/plain.py": "print(1)\n",
    "Inputs/wrap": "#!/bin/sh\nFileCheck $1\n",
  }, ["b.t:2 no-filecheck"]],
  "a RUN line that is switched off on purpose": [
    "RUN: true\nRUNX: tool | FileCheck %s --check-prefix=A\nA: a\nA-NEXT: b\n",
    [],
  ],
  "a command that has lost its RUN": ["# RUN: tool %s\n#   | FileCheck %s\n# CHECK: a\n", ["3 no-filecheck"]],
  "a command under a FIXME": ["# RUN: true\n# FIXME: this crashes\n# tool | FileCheck %s\n# CHECK: a\n", []],
  "a prefix whose only line lacks the colon": ["# RUN: tool | FileCheck %s --check-prefix=SEC\n\n# SEC .got\n", [
    "3 misspelled-directive",
  ]],
  "an unsupported test": ["UNSUPPORTED: true\nRUN: tool | FileCheck %s\nCHECK: a\nB-NEXT: b\n", ["4 unused-prefix"]],
  "checks that another test reads": [{
    "a.t": "RUN: tool | FileCheck %s\nCHECK: a\nB: b\nB-NXET: c\nC-NOT: d\n",
    "sub/b.t": "RUN: tool | FileCheck %S/../a.t --check-prefix=B\n",
  }, ["4 misspelled-directive", "5 unused-prefix"]],
  "checks that a test outside the given paths reads": [
    { "a.t": "RUN: true\nB: b\nB-NEXT: c\n", "sub/b.t": "RUN: tool | FileCheck %S/../a.t --check-prefix=B\n" },
    [],
    {},
    { paths: ["a.t"] },
  ],
  "a shared check file": [{
    "a.t": "RUN: tool | FileCheck %S/Inputs/checks --check-prefix=A\n",
    "b.t": "RUN: tool | FileCheck %p/Inputs/checks --check-prefix=B\n",
    "Inputs/checks": "A: a\nB: [[X]]\nC-NEXT: c\n",
    "Inputs/unread": "CHECK: a\n",
  }, ["Inputs/checks:2 undefined-variable ~ b.t:1", "Inputs/checks:3 unused-prefix"]],
  "split-file parts": [
    `${SPLIT}RUN: tool | FileCheck one --check-prefix=A\nRUN: tool | FileCheck %t/sub/two\n` +
    "#--- one\nA: a\nCHECK: b\n#--- sub/two\nCHECK: a\nCHECK-NEXT:  [[X]]\n",
    ["6 unused-prefix ~ this part", "9:16 undefined-variable"],
  ],
  "checks in a part, read through the whole file": [`${SPLIT}RUN: tool a | FileCheck %s\n#--- a\nCHECK: a\n`, []],
  "a nested test": [`${SPLIT}RUN: lit .\nEND.\n#--- a.t\nREQUIRE: a\nRUN: FileCheck %s\nCHECK: a\n`, []],
  "extensions": [
    "RUN: tool | FileCheck %s --extensions\nCHECK-WORD: a\nCHECK-NEXT{2}: b\nCHECK+: c\nCHECK-LABEL-DAG: d\n",
    [],
  ],
  "a prefix with no lines": [{
    "b.t": "RUN: tool | FileCheck %s --check-prefixes=A,B\nA: a\n",
    "c.t": "RUN: tool | FileCheck %s --check-prefixes=A,B --allow-unused-prefixes\nA: a\n",
    "d.t": "RUN: tool | FileCheck %s --implicit-check-not=x\n",
    "e.t": "RUN: tool | FileCheck %s\nsee CHECK: a\n",
  }, ["b.t:1:45 missing-prefix ~ prefix B"]],
  "a format that may call FileCheck itself": [
    { "a.x": "CHECK: a\n" },
    [],
    `export default { plugins: [{ name: "p", formats: [{ name: "x", matches: (p) => p.endsWith(".x"), run() {} }] }] };`,
  ],
  "files that no format takes": [{
    "a.tt": "\n# RUN: false\n",
    "README.txt": "RUN: false\n",
    "a.t.orig": "RUN: false\n",
    "Inputs/b.c": "// RUN: false\n",
    "b.t": "RUN: tool %S/data.txt\n",
    "data.txt": "RUN: false\n",
    "tool.py": "print('RUN: false')\n",
    "off/lit.local.cfg.ts": "export default { suffixes: [] };",
    "off/a.t": "RUN: false\n",
  }, ['a.tt:2:3 not-a-test ~ "a.t"']],
  "hidden files": [
    { ".a.t": "RUN: false\n", ".#b.t": "RUN: false\n", ".c.t.swp": "RUN: false\n", ".notes": "RUN: false\n" },
    ['.a.t:1 not-a-test ~ starts with "."'],
  ],
  "files that belong to a test, or are parked": [{
    "a.t": 'RUN: tool %s %s.result\n#include "b.h"\n',
    "a.t.result": "RUN: false\n",
    "b.h": "RUN: false\n",
    "c.t.broken": "RUN: false\n",
    "xb.h": "RUN: false\n",
  }, ["xb.h:1 not-a-test"]],
  "such a file named on the command line": [
    { "a.tt": "RUN: false\n", "Inputs/b.t": "CHECK: a\n" },
    ["a.tt:1 not-a-test"],
    {},
    { paths: ["a.tt", "Inputs/b.t"] },
  ],
});
