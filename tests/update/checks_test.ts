import { assert, assertEquals, assertMatch, assertStringIncludes } from "@std/assert";
import { decodeFile, encodeFile, encodingOf } from "../../src/text/encoding.ts";
import { NOTE, Suite, test, text } from "./suite.ts";

const RUN = "# RUN: cat %S/out | FileCheck %s";
const EDGE = "# CHECK-NOT:  {{.}}";
const first = (line) => `# CHECK:      {{^}}${line}{{$}}`;
const next = (line) => `# CHECK-NEXT: {{^}}${line}{{$}}`;

test("plain checks every line, and nothing else may come", async () => {
  using suite = new Suite({ "a.t": text(RUN), out: "one [[x]]\n\nRUN: two\n" });
  assertEquals(
    await suite.updated(),
    text(`# ${NOTE}`, RUN, EDGE, first("one {{\\[\\[}}x]]"), "# CHECK-EMPTY:", next("RUN{{:}} two"), EDGE),
  );
});

test("a comment stays above the check that it describes", async () => {
  const before = [
    `# ${NOTE}`,
    RUN,
    EDGE,
    first("a"),
    "# about b",
    next("b"),
    "# about c",
    next("c"),
    EDGE,
    "# the end",
  ];
  using suite = new Suite({ "a.t": text(...before), out: text("new", "a", "more", "B", "c") });
  assertEquals((await suite.updated()).split("\n").slice(2, -1), [
    ...[EDGE, first("new"), next("a"), next("more"), "# about b", next("B")],
    ...["# about c", next("c"), EDGE, "# the end"],
  ]);
});

test("hand-written checks need --force, which keeps the code beside them", async () => {
  const lines = ["// RUN: cat %S/out | FileCheck %s", "f(); // CHECK: stale", "/* CHECK: too */", "g();"];
  using suite = new Suite({ "a.t": text(...lines), out: "new\n" });
  assertMatch(await suite.refused(), /a\.t:2: these checks are hand-written, and they fail/);
  const updated = await suite.updated("a.t", { force: true });
  assertEquals(updated.split("\n").filter((line) => !line.startsWith("//")), ["f();", "g();", ""]);
  assert(!/stale|too/.test(updated));
});

test("hand-written checks that pass are skipped", async () => {
  using suite = new Suite({ "a.t": text(RUN, "# CHECK: ne"), out: "new\n" });
  assertEquals((await suite.update()).status, "skipped");
});

test("a directive in a person's sentence or in a string is never cut out", async () => {
  for (const line of ["# Do not remove the CHECK: lines", 'puts("CHECK: x");', 'puts("a // CHECK: x");']) {
    using suite = new Suite({ "a.t": text(RUN, line), out: "new\n" });
    assertMatch(await suite.refused("a.t", { force: true }), /would fail even with the new checks/);
  }
});

test("the checks of a RUN line that is switched off count as hand-written", async () => {
  const off = "# RUN: %if absent %{ true | FileCheck %s --check-prefix=OFF %}";
  using suite = new Suite({ "a.t": text(RUN, off, "# OFF: mine"), out: "OFF: x\n" });
  await suite.refused();
  const updated = await suite.updated("a.t", { force: true });
  assertStringIncludes(updated, "# OFF: mine\n");
  assertStringIncludes(updated, "OFF{{:}} x");
});

test("RUN lines share their common prefix while their outputs agree", async () => {
  const runs = ["A", "B"].map((name) => `# RUN: cat %S/${name} | FileCheck %s --check-prefixes=CHECK,${name}`);
  using suite = new Suite({ "a.t": text(...runs), A: "same\n", B: "same\n" });
  assertStringIncludes(await suite.updated(), `${first("same")}\n${EDGE}\n# NOTE: These prefixes are unused`);
  suite.write("B", "same\nand more\n");
  assertEquals(await suite.run(), "FAIL");
  assertMatch(
    await suite.updated(),
    /# A: +\{\{\^\}\}same[^]*# B-NEXT: \{\{\^\}\}and more[^]*# CHECK-NOT: \{\{\.\^\}\}\n$/,
  );
  suite.write("B", "same\n");
  assertEquals((await suite.updated()).match(/same/g).length, 2, "the checks that still match stay apart");
  assertEquals((await suite.updated("a.t", { force: true })).match(/same/g).length, 1);
});

test("RUN lines that conflict without a prefix of their own change nothing", async () => {
  const own = "# RUN: echo b | FileCheck %s --check-prefixes=CHECK,B";
  using suite = new Suite({ "a.t": text(`# ${NOTE}`, "# RUN: echo a | FileCheck %s", own, "# CHECK: kept") });
  assertMatch(await suite.refused(), /a\.t:2: the FileCheck calls at lines 2 and 3 conflict/);
});

test("prefixes that overlap without covering are named as such", async () => {
  const run = (prefixes) => `# RUN: echo a | FileCheck %s --check-prefixes=${prefixes}`;
  using suite = new Suite({ "a.t": text(`# ${NOTE}`, run("A,B"), run("A"), run("B")) });
  assertMatch(await suite.refused(), /a\.t:2: the FileCheck calls at lines 2, 3 and 4 conflict: .* prefixes overlap/);
  suite.write("a.t", text(`# ${NOTE}`, run("A,B,ALL"), run("A,ALL"), run("B,ALL")));
  assertMatch(await suite.updated(), /# ALL: +\{\{\^\}\}a/);
});

test("each prefix keeps its place beside its RUN line", async () => {
  const run = (name) => `# RUN: echo ${name}2 | FileCheck %s --check-prefix=${name} --match-full-lines`;
  using suite = new Suite({ "a.t": text(run("A"), "# A: A1", "", run("B"), "# B: B1") });
  assertMatch(await suite.updated("a.t", { force: true }), /=A .*\n.*\n# A: +A2\n.*\n\n# RUN.*\n.*\n# B: +B2\n/);
});

test("blocks keep their order and the blank lines between them", async () => {
  const runs = ["A", "B"].map((name) => `RUN: cat %S/out | FileCheck %s --check-prefix=${name}`);
  using suite = new Suite({ "a.t": text(...runs, "", "B: one", "", "B: two", "", "A: one"), out: "one\ntwo\n" });
  const heads = (await suite.updated("a.t", { force: true })).split("\n").slice(3).map((line) => line[0] ?? "_");
  assertEquals(heads.join(""), "_BB_BB_AAAA_");
});

test("fenced checks stay, and the lines around theirs are generated", async () => {
  const fence = ["# UTC_ARGS: --disable", "# CHECK-NEXT: took {{[0-9]+}} ms", "# UTC_ARGS: --enable"];
  using suite = new Suite({ "a.t": text(RUN, ...fence), out: text("start", "took 31 ms", "end") });
  assertEquals(await suite.updated(), text(`# ${NOTE}`, RUN, EDGE, first("start"), ...fence, first("end"), EDGE));
  suite.write("out", text("start", "took 7 ms", "end"));
  assertEquals((await suite.update()).status, "unchanged");
  suite.write("out", text("start", "took long", "end"));
  assertMatch(await suite.refused("a.t", { force: true }), /behind --disable do not match/);
});

test("a RUN line whose checks are all fenced gets no more", async () => {
  const fence = ["# UTC_ARGS: --disable", "# MINE: b", "# UTC_ARGS: --enable"];
  using suite = new Suite({ "a.t": text(RUN, `${RUN} --check-prefix=MINE`, ...fence), out: "a\nb\n" });
  assertEquals((await suite.updated()).match(/# MINE/g).length, 1);
});

test("a misspelled fence is an error, and an unknown option is kept", async () => {
  using suite = new Suite({ "a.t": text(`# ${NOTE}`, RUN, "# UTC_ARGS: --disabel", "# CHECK: a"), out: "a\n" });
  assertMatch(await suite.refused(), /a\.t:3: unknown option --disabel; did you mean --disable\?/);
  suite.write("a.t", text(`# ${NOTE} UTC_ARGS: --from-the-future 3`, RUN));
  assertMatch((await suite.update()).warnings[0], /--from-the-future .* no effect/);
  assertStringIncludes(suite.read(), " UTC_ARGS: --from-the-future 3\n");
});

test("checks in a later format, or from a script with no scheme here, are left alone", async () => {
  using suite = new Suite({ "a.t": text(`# ${NOTE.replace("1", "2")}`, RUN), out: "a\n" });
  assertMatch(await suite.refused("a.t", { force: true }), /format 2/);
  suite.write(
    "a.t",
    text("# NOTE: Assertions have been autogenerated by utils/update_mca_test_checks.py", RUN, "# CHECK: b"),
  );
  assertMatch(await suite.refused(), /from update_mca_test_checks\.py/);
});

test("options are recorded and reused", async () => {
  using suite = new Suite({ "a.t": text(RUN), out: text("id 0x1f", "it's noise", "end") });
  const updated = await suite.updated("a.t", { args: `--drop-lines "it's" --replace-value-regex 0x[0-9a-f]+` });
  assertStringIncludes(updated, text(first("id {{0x[0-9a-f]+}}").replace("}}{{", ""), first("end")));
  suite.write("out", text("id 0x2e", "it's other noise", "end"));
  assertEquals((await suite.update()).status, "unchanged");
});

test("encoding, line endings, mode, a #! line, a link and a missing last newline stay", async () => {
  for (const encoding of ["utf-8", "utf-8-bom", "utf-16le", "utf-16be"]) {
    using suite = new Suite({ real: encodeFile(`#!/bin/sh\r\n${RUN}\r\n# é`, encoding), out: "ü\n" });
    Deno.symlinkSync("real", suite.path("a.t"));
    Deno.chmodSync(suite.path("real"), 0o751);
    await suite.updated();
    const bytes = Deno.readFileSync(suite.path("real"));
    assertEquals(encodingOf(bytes), encoding);
    assertEquals(decodeFile(bytes), ["#!/bin/sh", `# ${NOTE}`, RUN, "# é", EDGE, first("ü"), EDGE].join("\r\n"));
    assertEquals(Deno.statSync(suite.path("real")).mode & 0o777, 0o751);
    assert(Deno.lstatSync(suite.path("a.t")).isSymlink);
  }
});

test("a Latin-1 file keeps its bytes, and can hold those of the output", async () => {
  using suite = new Suite({ "a.t": text(RUN, "# caf\udce9"), out: "na\udcefve\n" });
  assertStringIncludes(await suite.updated(), text("# caf\udce9", EDGE, first("na\udcefve")));
});

test("paths of this machine are not written in", async () => {
  const run = `# RUN: sh -c 'echo %s -I%S/inc %t; mktemp' | FileCheck %s`;
  using suite = new Suite({ "a.t": text(run) });
  assertStringIncludes(await suite.updated(), "{{^.+}}/a.t -I{{.+}}/inc {{.+}}/a.t.tmp{{$}}\n# CHECK-NEXT: {{^.+$}}");
});

test("output that depends on the test's own line numbers settles", async () => {
  using suite = new Suite({ "a.t": text("# RUN: grep -n '^mark' %s | FileCheck %s", "# CHECK: old", "mark") });
  assertStringIncludes(await suite.updated("a.t", { force: true }), first("6:mark"));
});

test("output that never settles, an empty one and a failed command leave the file untouched", async () => {
  const cases = {
    "sh -c 'echo $$' | FileCheck %s": /differs from run to run/,
    "cat %s | FileCheck %s": /echoes the expectations/,
    "true | FileCheck %s": /output is empty/,
    "echo a | FileCheck %s && false": /a\.t:1: a command failed/,
    "echo a | FileCheck %s && not grep -q 'auto[g]enerated' %s": /failed after the edit, which has been undone/,
  };
  for (const [command, reason] of Object.entries(cases)) {
    using suite = new Suite({ "a.t": `# RUN: ${command}\n` });
    assertMatch(await suite.refused(), reason);
  }
});

test("an empty output is checked where FileCheck allows one", async () => {
  using suite = new Suite({ "a.t": text(`${RUN} --allow-empty`), out: "" });
  await suite.updated();
  suite.write("out", "x\n");
  assertEquals(await suite.run(), "FAIL");
});

test("XFAIL and unsupported tests are skipped, even with --force", async () => {
  for (const line of ["# XFAIL: *", "# REQUIRES: absent"]) {
    using suite = new Suite({ "a.t": text(RUN, line, "# CHECK: right"), out: "wrong\n" });
    assertEquals((await suite.update("a.t", { force: true })).status, "skipped");
  }
});

test("the checks of a negated FileCheck stay", async () => {
  const negated = "# RUN: not FileCheck %s --check-prefix=BAD --input-file=%S/out";
  using suite = new Suite({ "a.t": text(RUN, negated, "# BAD: error"), out: "fine\n" });
  assertStringIncludes(await suite.updated(), text("# BAD: error", EDGE, first("fine")));
});

test("FileCheck is found however it is started", async () => {
  const commands = {
    "FileCheck %s --input-file %S/out": "lit",
    "! sh -c 'cat %S/out; false' | FileCheck %s": "lit",
    "env A=1 FileCheck %s < %S/out": "lit",
    "cat %S/out | /opt/llvm/bin/FileCheck-22 %s": "lit",
    "sh -c 'cat %S/out | FileCheck %s'": "lit",
    "sh %S/script %S/out %s": "lit",
    "for f in out; do cat %S/$f | FileCheck %s; done; ! FileCheck %s < %S/script": "bash",
  };
  for (const [command, shell] of Object.entries(commands)) {
    const files = { "a.t": `# RUN: ${command}\n`, out: "found\n", script: 'FileCheck "$2" < "$1"' };
    using suite = new Suite(files, `shell: "${shell}"`);
    assertEquals((await suite.update()).status, "updated", command);
    assertStringIncludes(suite.read(), first("found"));
  }
});

test("a wrapper's FileCheck is found beside a direct one", async () => {
  const runs = ["# RUN: echo a | upper-FileCheck %s", "# RUN: echo b | FileCheck %s --check-prefix=B"];
  using suite = new Suite(
    { "a.t": text(...runs), "bin/upper-FileCheck": '#!/bin/sh\ntr a A | FileCheck "$@"' },
    `path: ["bin"]`,
  );
  Deno.chmodSync(suite.path("bin/upper-FileCheck"), 0o755);
  assertStringIncludes(await suite.updated(), first("A"));
});

test("the word FileCheck in quotes is no call", async () => {
  using suite = new Suite({ "a.t": text("# RUN: echo 'a | FileCheck b' FileCheck | FileCheck %s") });
  assertStringIncludes(await suite.updated(), first("a | FileCheck b FileCheck"));
});

test("checks go into the split-file part or other file that FileCheck reads", async () => {
  const head = [
    "# RUN: split-file %s %t",
    "# RUN: cat %t/in | FileCheck %t/want",
    "# RUN: cat %t/in | FileCheck %S/a.checks",
  ];
  using suite = new Suite({ "a.t": text(...head, "#--- want", "#--- in", "data") });
  const checks = [EDGE, first("data"), EDGE].map((line) => line.slice(2));
  assertEquals(await suite.updated(), text(`# ${NOTE}`, ...head, "#--- want", ...checks, "#--- in", "data"));
  assertEquals(suite.read("a.checks"), text(NOTE, ...checks));
});

test("a test's own checks stay out of its parts", async () => {
  const head = ["# RUN: split-file %s %t", "# RUN: cat %t/in | FileCheck %s"];
  using suite = new Suite({ "a.t": text(...head, "", "#--- in", "data") });
  assertEquals(await suite.updated(), text(`# ${NOTE}`, ...head, EDGE, first("data"), EDGE, "", "#--- in", "data"));
});

test("the prefix NOTE does not turn the first line into a check", async () => {
  using suite = new Suite({ "a.t": text(`${RUN} --check-prefix=NOTE`), out: "a\n" });
  assert((await suite.updated()).startsWith(`# COM: ${NOTE}\n`));
});

test("a plugin adds a scheme, with its tool and its options", async () => {
  const scheme = `{
    name: "sorted", options: ["--upper"], matches: ([program]) => program === "sort",
    blocks: (output, { options }) => [{ name: "all", checks: output.trim().split("\\n").map((line) =>
      ({ kind: "DAG", pattern: [line, ...options["--upper"] ? [] : [{ regex: "$" }]] })) }],
  }`;
  const files = { "a.t": text("# RUN: sort %S/out | FileCheck %s"), out: "b\n{{a\n" };
  using suite = new Suite(files, `plugins: [{ name: "p", updateSchemes: [${scheme}] }]`);
  assertStringIncludes(await suite.updated(), "# CHECK-DAG:  {{[{][{]}}a{{$}}\n");
  assertStringIncludes(await suite.updated("a.t", { args: "--upper" }), "# CHECK-DAG:  b\n");
});
