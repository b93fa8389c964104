import { assert, assertEquals } from "@std/assert";
import llvm from "../../plugins/llvm.ts";
import swift from "../../plugins/swift.ts";
import testModes from "../../plugins/test_modes.ts";
import { paramDeclarer } from "../../src/config/parameters.ts";

const given = (value, spec) => paramDeclarer({ p: value }, { p: value }, [])("p", spec);
const fromSite = (value, spec) => paramDeclarer({ p: value }, {}, [])("p", spec);

function assertRefused(call, wanted) {
  let message = "nothing was refused";
  try {
    call();
  } catch (error) {
    message = error.message;
  }
  assert(message.includes(wanted), message);
}

Deno.test("booleans take any letter case, and CMake's words", () => {
  const read = (words) => words.map((word) => given(word, { type: "boolean" }));
  assertEquals(read(["True", "TRUE", "on", "Yes", "1"]), Array(5).fill(true));
  assertEquals(read(["False", "OFF", "no", "0"]), Array(4).fill(false));
});

Deno.test("an empty boolean is on after -D, and off in a site config", () => {
  assertEquals([given("", { default: false }), fromSite("", { default: true })], [true, false]);
});

Deno.test("numbers and lists are read from text, or from a site config's own values", () => {
  assertEquals([given("2.5", { default: 1 }), fromSite(3, { choices: [2, 3] }), fromSite(true, { default: false })], [
    2.5,
    3,
    true,
  ]);
  assertEquals([given("a, b;c", { default: [] }), fromSite(["a,b"], { type: "list" })], [["a", "b", "c"], ["a,b"]]);
});

Deno.test("a wrong value is refused with the valid ones", () => {
  assertRefused(() => given("", { default: 1 }), '-Dp must be a number, found ""');
  assertRefused(() => given("a,z", { type: "list", choices: ["a", "b"] }), 'list from a, b, found "z"');
  assertRefused(
    () => fromSite("4", { choices: [2, 3] }),
    `the site config's parameter "p" must be one of 2, 3, found 4`,
  );
});

Deno.test("a wrong declaration is refused", () => {
  assertRefused(() => given("a", { choises: ["a"] }), 'did you mean "choices"?');
  assertRefused(() => given("a", { choices: ["a"], default: "b" }), '"default" must be one of a');
  assertRefused(() => given("a", { type: "boolean", default: "no" }), '"default" must be true or false');
});

Deno.test("a plugin's wrong option is refused by its name", () => {
  assertRefused(() => swift({ asserts: "yes" }), 'swift(): "asserts" must be true or false, found "yes"');
  assertRefused(() => swift({ featureDef: "x" }), 'unknown option "featureDef"; did you mean "featuresDef"?');
  assertRefused(() => swift("Features.def"), '"options" must be an object');
  assertRefused(
    () => llvm({ tools: [{ name: "opt", optinal: true }] }),
    '"tools[0].optinal"; did you mean "optional"?',
  );
  assertRefused(() => llvm({ tools: "opt" }), '"tools" must be a list');
  assertRefused(
    () => testModes({ devices: [{ environment: { A: 1 } }] }),
    '"devices[0].environment.A" must be a string',
  );
  assertRefused(() => testModes({ devices: "gpu" }), '"devices" must be a list of devices, or a record');
});
