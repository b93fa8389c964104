// Habits from other regex dialects, other shells and other programs named filecheck.

import { cases, expectFindings } from "./harness.ts";

const PATTERNS = {
  "{{\\d+}}": "2:10 foreign-regex -> [0-9]",
  "a  [[X:\\w+]]": "2:15 foreign-regex -> [[:alnum:]_]",
  "{{[^\\s]+}}": "2:12 foreign-regex -> [:space:]",
  "{{\\b}}a": "2:10 foreign-regex ~ the letter b",
  "{{[:digit:]+}}": "2:10 foreign-regex -> [[:digit:]]",
  "\\d": "",
  "{{\\\\d}}": "",
  "{{[/\\\\]dir}}": "",
  "{{[/\\]}}dir": "",
  "{{[ \\t]+}}": "",
  "{{[[:digit:]]\\.\\(}}": "",
};

for (const [pattern, finding] of Object.entries(PATTERNS)) {
  Deno.test(pattern, () => expectFindings(`RUN: tool | FileCheck %s\nCHECK: ${pattern}\n`, finding ? [finding] : []));
}

/** A command, and the text in it that lit's shell does not expand. */
const COMMANDS = {
  'test -n "$NEVER_SET"': "$NEVER_SET",
  "env PATH=%t:${PATH} tool": "${PATH}",
  "tool $(cat %t.flags)": "$(cat %t.flags)",
  "tool > $OUT_DIR/log": "$OUT_DIR",
  "tool; test $? = 3": "$?",
  "export dir=a && tool $dir": "$dir",
  [`tool "it's $HOME's"`]: "$HOME",
  'sh -c "tool $HOME"': "",
  'xargs bash -c "tool $HOME"': "",
  "tool '$HOME' \\$HOME": "",
  'echo "tool $HOME" > %t.sh': "",
  'echo "tool $HOME" | sh': "",
  "ld -rpath $ORIGIN/lib -u _OBJC_CLASS_$_A -u .text$CODE": "",
  "tool -reg=$sp -symbol $s4main": "",
  "%unknown tool $HOME": "",
};

for (const [command, text] of Object.entries(COMMANDS)) {
  const findings = text ? [`1:${command.indexOf(text) + 6} unexpanded-variable ~ "${text}"`] : [];
  Deno.test(command, () => expectFindings(`RUN: ${command}\n`, findings));
}

cases({
  "a variable in the POSIX dialect": ["RUN: tool $HOME\n", [], { shell: "posix" }],
  "a variable in a test that needs a shell": ["REQUIRES: shell\nRUN: tool $HOME\n", []],
  "a variable that is a substitution": ["RUN: tool $HOME\n", [], { substitutions: [["$HOME", "/"]] }],
  "a literal pattern": ["RUN: tool | FileCheck %s\nCHECK{LITERAL}: {{\\d}}\n", []],
  "another filecheck has its own grammar, and the same prefixes": [
    "RUN: tool | filecheck %s\nCHECK-NEXT: {{\\d}} [[0, 1], [2]]\nCHECK:\nCHECK-NXET: a\nB-NOT: b\n",
    ["4 misspelled-directive", "5 unused-prefix"],
  ],
  "dlit filecheck has LLVM's grammar": ["RUN: tool | dlit filecheck %s\nCHECK-NEXT: a\n", ["2 malformed-directive"]],
});
