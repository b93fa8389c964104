// Swift without a compiler: what swiftc 6.0 said of each program is replayed. scripts/record_swift.ts records it.

import { assert, assertEquals, assertThrows } from "@std/assert";
import { verifyCommand } from "../../src/diagnostics/command_line.ts";
import { swiftc } from "../../src/diagnostics/readers/swiftc.ts";
import { BitstreamError } from "../../src/diagnostics/swift/bitstream.ts";
import { readSerialized } from "../../src/diagnostics/swift/serialized.ts";
import { brief, inFolder, verifyPrinted } from "./harness.ts";
import { CASES, sourceOf } from "./swift_cases.ts";
import recorded from "./swift_samples.json" with { type: "json" };

const { samples } = recorded;
const serializedOf = (program) => Uint8Array.fromBase64(samples[program].serialized);

/** Verifies a.swift with a stand-in for swiftc, which writes `serialized` where its map of outputs says. */
function replay(program, source, { flags = [], serialized = serializedOf(program), files = {} } = {}) {
  const run = (command) => {
    const map = JSON.parse(Deno.readTextFileSync(command.find((word) => word.endsWith(".json"))));
    if (serialized) Deno.writeFileSync(map["a.swift"].diagnostics, serialized);
    return Promise.resolve({ code: samples[program].code, stdout: "", stderr: samples[program].llvmText });
  };
  const args = ["a.swift", "--", "swiftc", "-typecheck", "a.swift", ...flags];
  return inFolder({ "a.swift": source, ...files }, (cwd) => verifyCommand(args, { cwd, run }));
}

Deno.test("each case gets swiftc's verdict", async () => {
  for (const [program, status, ...slots] of CASES) {
    const { verification, stderr } = await replay(program, sourceOf(program, ...slots));
    assertEquals(verification.status, status, `${program}: ${slots.join(" | ")}\n${stderr}`);
  }
});

Deno.test("serialized diagnostics hold notes, whole messages and fix-its", () => {
  assertEquals(readSerialized(serializedOf("above")).map(brief), [
    "a.swift:4:3 error overriding declaration requires an 'override' keyword",
    "a.swift:1:16 note overridden declaration is here",
  ]);
  assertEquals(readSerialized(serializedOf("lines"))[0].message, "'d()' is deprecated: a\\b\n\"c\"");
  assertEquals(readSerialized(serializedOf("spread"))[0].fixIts, [
    { line: 2, column: 8, endLine: 2, endColumn: 8, text: "!" },
    { line: 2, column: 8, endLine: 3, endColumn: 8, text: "" },
  ]);
});

Deno.test("damaged serialized diagnostics are refused, and give no verdict", async () => {
  const whole = serializedOf("above");
  assertThrows(() => readSerialized(whole.subarray(0, whole.length - 4)), BitstreamError, "cut short");
  for (let bit = 0; bit < whole.length * 8; bit += 3) {
    try {
      readSerialized(whole.with(bit >> 3, whole[bit >> 3] ^ 1 << (bit & 7)));
    } catch (error) {
      assert(error instanceof BitstreamError, `bit ${bit}: ${error}`);
    }
  }
  const { verification, stderr } = await replay("clean", sourceOf("clean"), { serialized: whole.subarray(1) });
  assertEquals([verification.status, stderr.includes("cannot read the serialized")], ["UNRESOLVED", true]);
});

Deno.test("with no serialized diagnostics the text decides, and a fix-it is no pass", async () => {
  const status = async (details) => {
    const source = sourceOf("labels", `expected-error {{labels}} ${details}`, "expected-error {{convert}}");
    return (await replay("labels", source, { serialized: null })).verification.status;
  };
  assertEquals([await status(""), await status("{{3-4=a}}")], ["PASS", "UNRESOLVED"]);
});

Deno.test("an error outside the verified files is excused, and shown", async () => {
  const { code, stderr } = await replay("renamed", sourceOf("renamed", "expected-error@+2 {{convert}}"));
  assertEquals(code, 0);
  assert(stderr.includes("in no verified file:\n  a.swift:5:14: error: cannot convert"), stderr);
});

Deno.test("the command's other sources and its -verify flags count", async () => {
  const source = sourceOf("mismatch", "", "expected-new-error {{convert}}");
  const code = async (...flags) =>
    (await replay("mismatch", source, { flags, files: { "b.swift": "// expected-note {{absent}}\n" } })).code;
  const prefix = ["-Xfrontend", "-verify-additional-prefix", "-Xfrontend", "new-"];
  assertEquals(await code(), 1);
  assertEquals(await code(...prefix), 0);
  assertEquals(await code(...prefix, "b.swift"), 1);
  assertEquals(await code(...prefix, "-verify-additional-file", "b.swift"), 1);
});

Deno.test("what only later compilers check is no pass", async () => {
  const status = async (text) => (await replay("mismatch", sourceOf("mismatch", "", text))).verification.status;
  assertEquals(await status("expected-error {{convert}} expected-expansion@:1 {{ }}"), "UNRESOLVED");
  assertEquals(await status("expected-error {{convert}} {{children: }}"), "UNRESOLVED");
  assertEquals(await status("expected-error {{convert}} {{group-name=G}}"), "FAIL");
});

Deno.test("both styles of text give what the serialized form gives", () => {
  for (const program of ["two", "labels", "twins", "above", "stubs", "library"]) {
    const wanted = readSerialized(serializedOf(program)).map(brief).sort();
    assertEquals(swiftc.read(samples[program].text).diagnostics.map(brief).sort(), wanted, program);
    assertEquals(swiftc.read(samples[program].llvmText).diagnostics.map(brief).sort(), wanted, program);
  }
});

Deno.test("in a saved log, a diagnostic in a macro's expansion belongs to the macro's use", () => {
  const [first] = swiftc.read(samples.macro.text).diagnostics;
  assertEquals(brief(first), "a.swift:2:32 error ambiguous reference to member '_a'");
});

Deno.test("in a saved log, lines are physical under #sourceLocation", async () => {
  const source = sourceOf("renamed", "expected-error@+2 {{convert}} expected-error@+4 {{convert}}");
  assertEquals((await verifyPrinted({ "a.swift": source }, samples.renamed.text)).code, 0);
});

Deno.test("a log in the default style, which drops an error at the end of the file, gets a warning", async () => {
  const check = (output) =>
    verifyPrinted({ "a.swift": sourceOf("unfinished", "expected-note {{match}}", "expected-error {{'}'}}") }, output);
  assert((await check(samples.unfinished.text)).stderr.includes("warning: swiftc's default style leaves out"));
  assertEquals((await check(samples.unfinished.llvmText)).stderr, "");
});

// Swift 6.0 has no groups, so this adds to a recorded line what Swift's documentation describes.
Deno.test("a group and its page are read from the text", () => {
  const text = samples.page.llvmText.replace("\n", " [#Nominal]\n") + "\n[#Nominal]: <https://example.org/nominal>\n";
  const [{ message, group, documentationFile }] = swiftc.read(text).diagnostics;
  assertEquals([message.endsWith("cannot be extended"), group, documentationFile], [true, "Nominal", "nominal"]);
});
