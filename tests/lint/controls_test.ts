import { assertEquals, assertRejects } from "@std/assert";
import fc from "fast-check";
import { parseCheckFile } from "../../src/filecheck/check_file.ts";
import { DEFAULT_OPTIONS } from "../../src/filecheck/options.ts";
import { applyRepairs } from "../../src/lint/fix.ts";
import { asSarif } from "../../src/lint/formats.ts";
import { CORE_RULES } from "../../src/lint/rules.ts";
import { encodeFile } from "../../src/text/encoding.ts";
import { config, folderWith } from "../harness.ts";
import { cases, findingsIn, lintFolder } from "./harness.ts";

const HEAD = "RUN: tool | FileCheck %s\nCHECK: a\n";
const PLUGIN =
  `export default { suffixes: [".t"], substitutions: [["%clean", "rm -rf /"]], lintRules: RULES, plugins: [{
  name: "p",
  lintRules: [{ name: "no-rm", description: "d", check: (test) => test.commands
    .filter(({ words, program }) => words[program] === "rm")
    .map(({ step }) => ({ ...test.find("rm", step), message: "rm" })) }],
}] };`;

cases({
  "a comment for the next line": [
    `${HEAD}dlit-lint-ignore misspelled-directive -- why\nCHECK-NXET: b\nCHECK-NXET: c\n`,
    [
      "5 misspelled-directive",
    ],
  ],
  "a comment for another rule": [`${HEAD}dlit-lint-ignore unused-prefix\nCHECK-NXET: b\n`, ["4 misspelled-directive"]],
  "a comment for the file": [`${HEAD}CHECK-NXET: b\nB-NOT: c\n/* dlit-lint-ignore-file unused-prefix */\n`, [
    "3 misspelled-directive",
  ]],
  "a comment for every rule": [`${HEAD}CHECK-NXET: b\nB-NOT: c\n# dlit-lint-ignore-file\n`, []],
  "a comment with a wrong name": [`${HEAD}dlit-lint-ignore unused-prefx\n`, [
    '3 malformed-directive ~ "unused-prefix"',
  ]],
  "a local config turns a rule off": [{
    "a.t": `${HEAD}B-NOT: c\n`,
    "sub/a.t": `${HEAD}B-NOT: c\n`,
    "sub/lit.local.cfg.ts": `export default { lintRules: { "unused-prefix": false } };`,
  }, ["3 unused-prefix"]],
  "a flag beats the config": [`${HEAD}B-NOT: c\n`, ["3 unused-prefix"], { lintRules: { "unused-prefix": false } }, {
    overrides: { "unused-prefix": true },
  }],
  "a plugin's rule": [
    "RUN: true && \\\nRUN: not rm x\nRUN:  %clean\n",
    ["2:10 no-rm", "3:7 no-rm"],
    PLUGIN.replace("RULES", "{}"),
  ],
  "a plugin's rule turned off": ["RUN: rm x\n", [], PLUGIN.replace("RULES", `{ "no-rm": false }`)],
});

Deno.test("a config that names an unknown rule is refused", async () => {
  await assertRejects(
    () => findingsIn(HEAD, { lintRules: { "pipe-grep": true } }),
    Error,
    'did you mean "pipe-to-grep"',
  );
});

const BROKEN =
  "REQUIRE: asserts\n# caf\u00e9 \u{1f600}\nRUN: tool | FileCheck %s\n\u00e9; CHECK : a\nCHECK-NXET: b\nCHECK ret\nCHECK-SAME c";
const MENDED =
  "REQUIRES: asserts\n# caf\u00e9 \u{1f600}\nRUN: tool | FileCheck %s\n\u00e9; CHECK: a\nCHECK-NEXT: b\nCHECK ret\nCHECK-SAME: c";

for (const encoding of ["utf-8", "utf-8-bom", "utf-16le", "utf-16be", "latin-1"]) {
  for (const ending of ["\n", "\r\n", "\r"]) {
    Deno.test(`certain repairs keep a file in ${encoding} with ${JSON.stringify(ending)}`, async () => {
      const saved = (text) =>
        encoding === "latin-1"
          ? encodeFile(text.replaceAll("\n", ending).replaceAll("\u00e9", "\udce9"), "utf-8")
          : encodeFile(text.replaceAll("\n", ending), encoding);
      using suite = folderWith({ "lit.cfg.ts": config(), "a.t": saved(BROKEN) });
      Deno.chmodSync(`${suite.dir}/a.t`, 0o750);
      const findings = await lintFolder(suite.dir);
      assertEquals(findings.map(({ line, column }) => `${line}:${column}`), ["1:1", "4:4", "5:1", "6:1", "7:1"]);
      assertEquals(applyRepairs(findings).length, 4);
      assertEquals(Deno.readFileSync(`${suite.dir}/a.t`), saved(MENDED));
      assertEquals(Deno.statSync(`${suite.dir}/a.t`).mode & 0o777, 0o750);
      assertEquals((await lintFolder(suite.dir)).map(({ line }) => line), [6]);
    });
  }
}

const PIECES = [
  ...["\n", "\n", "\nRUN: ", "\nRUN: a | FileCheck %s ", "\nCHECK: ", "\n// CHECK-NOT: ", "\nREQUIRES: ", "\nXFAIL: "],
  ...[
    "\nDEFINE: %{a} = ",
    "\n#--- a\n",
    "\nCHECK",
    "\nREQUIRES-ANY: ",
    "\n// expected-",
    "\nEND.\n",
    "\r",
    "\0",
    "\u00e9",
  ],
  ...["-NEXT", "-NXET", "-COUNT-", "_", ":", " ", " ", "a", "X", "1", ",", "[[", "]]", "{{", "}}", "#", "@", "(", ")"],
  ...["%if a %{", "%}", "%else %{", "%{a}", "%t", "%s", "--check-prefix=", "--extensions", "-D", "-verify", "error"],
  ...["sh -c ", "split-file ", "'", '"', "\\", "$", "|&", "|", "&&", "!", "*", "+", "dlit-lint-ignore "],
];

Deno.test("any text gives findings that lie within it, and repairs that fit", async () => {
  const texts = fc.sample(fc.array(fc.constantFrom(...PIECES), { maxLength: 40, size: "max" }), {
    seed: 6,
    numRuns: 3000,
  })
    .map((pieces) => pieces.join(""));
  const lintRules = { "not-matches-path": true, "pipe-to-grep": true, "pipe-ampersand": true };
  const findings = await findingsIn(Object.fromEntries(texts.map((text, i) => [`${i}.t`, text])), { lintRules });
  assertEquals(new Set(findings.map(({ rule }) => rule)).size >= 8, true);
  for (const { file, line, column, repair } of findings) {
    const text = texts[parseInt(file)];
    const written = text.split("\n")[line - 1];
    assertEquals(
      written !== undefined && written.startsWith(repair?.from ?? "", column - 1),
      true,
      JSON.stringify(text),
    );
  }
});

Deno.test("lint reports a refusal in exactly the files that FileCheck refuses", async () => {
  const line = fc.tuple(
    fc.constantFrom("A", "A", "B"),
    fc.constantFrom(
      "",
      "",
      "",
      "",
      "-NEXT",
      "_NEXT",
      "-NOT",
      "-DAG",
      "-LABEL",
      "-EMPTY",
      "-COUNT-2",
      "-COUNT-0",
      "-DAG-NOT",
    ),
    fc.array(fc.constantFrom("a", "a", "a", "[[X:.*]]", "{{.*}}", "{{(}}", "[[@LINE]]", "[", "]]", "{{"), {
      maxLength: 2,
    }),
  ).map(([prefix, suffix, pattern]) => `${prefix}${suffix}: ${pattern.join("")}\n`);
  const texts = fc.sample(fc.array(line, { maxLength: 4 }), { seed: 6, numRuns: 1000 })
    .map((lines) => `RUN: FileCheck %s --check-prefixes=A,B\n${lines.join("")}`);
  const findings = await findingsIn(Object.fromEntries(texts.map((text, i) => [`${i}.t`, text])));
  const options = { ...DEFAULT_OPTIONS, checkPrefixes: ["A", "B"] };
  const isRefused = (text) => parseCheckFile("a.t", encodeFile(text, "utf-8"), options).errors.length > 0;
  assertEquals(new Set(findings.map(({ file }) => texts[parseInt(file)])), new Set(texts.filter(isRefused)));
});

Deno.test("a SARIF message doubles its braces, and its repair does not", async () => {
  const findings = await findingsIn(`${HEAD}CHECK{LITERL}: b\n`);
  const [result] = JSON.parse(asSarif({ findings, files: 1, rules: CORE_RULES })).runs[0].results;
  assertEquals(result.message.text, '"CHECK{{LITERL}}:" is no directive; did you mean "CHECK{{LITERAL}}:"?');
  assertEquals(result.fixes[0].artifactChanges[0].replacements[0].insertedContent.text, "CHECK{LITERAL}:");
});

Deno.test("huge and repetitive files are linted to their end", async () => {
  const fillers = [
    "{{",
    "[[",
    "A",
    "# ",
    "CHECK-",
    "expected-error ",
    "// X-NEXT: a\n",
    "CHECK b\n",
    "%if a ",
    "dlit-lint-ignore a\\\n",
    "RUN: FileCheck %s\n",
  ];
  const files = fillers.map((filler, i) => [`${i}.t`, `${HEAD}CHECK-NXET: b\nCHECK: ${filler.repeat(5000)}\n`]);
  const findings = await findingsIn(Object.fromEntries(files));
  assertEquals(findings.filter(({ line }) => line === 3).length, fillers.length);
});
