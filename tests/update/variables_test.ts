// What becomes of the old checks' variables, and how a new check spells its values among old ones.

import { assertEquals, assertMatch } from "@std/assert";
import { changes, scriptNote, test, text, withFakeTools } from "./suite.ts";

const HEAD = [`; ${scriptNote("update_test_checks")}`, "; RUN: opt %S/out | FileCheck %s", "define i32 @f() {"];
const next = (pattern) => `; CHECK-NEXT:    ${pattern}`;
const f = (body, signature = "()") => text(`define i32 @f${signature} {`, ...body.map((line) => `  ${line}`), "}");

/** The patterns of a function's body after an update for a new body. */
async function revised(patterns, body) {
  using suite = withFakeTools({ "a.t": text(...HEAD, "; CHECK-LABEL: @f(", ...patterns.map(next), "}"), out: f(body) });
  return (await suite.updated()).split("\n").slice(HEAD.length + 1, -2).map((line) => line.slice(next("").length));
}

test("a check that captured an argument does not go on to capture a new result", async () => {
  assertEquals(await revised(["ret i32 [[X:%.*]]"], ["%r = add i32 %x, 1", "ret i32 %r"]), [
    "[[R:%.*]] = add i32 [[X:%.*]], 1",
    "ret i32 [[R]]",
  ]);
});

test("a check that captures the same value as before stays, though a new line above has the value too", async () => {
  assertEquals(await revised(["ret i32 [[X:%.*]]"], ["call void @g(i32 %x)", "ret i32 %x"]), [
    "call void @g(i32 [[X:%.*]])",
    "ret i32 [[X:%.*]]",
  ]);
});

test("an argument keeps its name when it takes the place of a value that is gone", async () => {
  const old = ["[[NEG:%.*]] = sub i32 0, [[X:%.*]]", "[[R:%.*]] = mul i32 [[NEG]], 2", "ret i32 [[R]]"];
  assertEquals(await revised(old, ["%r = mul i32 %x, 2", "ret i32 %r"]), [
    "[[R:%.*]] = mul i32 [[X:%.*]], 2",
    "ret i32 [[R]]",
  ]);
});

test("of two lines of its shape, a check stays with the one that has its operands", async () => {
  const old = ["[[A:%.*]] = load i32, ptr @g", "[[B:%.*]] = xor i32 [[A]], 5", "ret i32 [[B]]"];
  const body = ["%a = load i32, ptr @g, align 4", "%1 = xor i32 %a, 5", "%2 = xor i32 %1, 5", "ret i32 %2"];
  assertEquals(await revised(old, body), [...old.slice(0, 2), "[[TMP2:%.*]] = xor i32 [[B]], 5", "ret i32 [[TMP2]]"]);
});

test("the name of a dropped line does not pass to a new line that is nothing like it", async () => {
  const old = ["[[DONE:%.*]] = icmp eq i64 [[N:%.*]], 7", "ret i32 0"];
  assertEquals(await revised(old, ["%p = alloca ptr", "%q = alloca ptr", "ret i32 0"]), [
    "[[P:%.*]] = alloca ptr",
    "[[Q:%.*]] = alloca ptr",
    "ret i32 0",
  ]);
});

test("a variable that has captured more than its value is used where it fits, and never replaced by a second", async () => {
  const old = ["store i8 0, ptr [[P:%.*]]", "store i8 1, ptr [[P]]", "store i8 2, ptr [[P]]"];
  const store = (n, align) => `store i8 ${n}, ptr %p, align ${align}`;
  assertEquals(await revised(old, [store(0, 1), store(1, 1), store(7, 1), store(8, 2)]), [
    ...old.slice(0, 2),
    "store i8 7, ptr [[P]]",
    "store i8 8, ptr %p, align 2",
  ]);
});

test("a check that matches a part of its line stays, though it would match all of another line", async () => {
  const old = ["call void @g()", "store i8 1, ptr @p", "call void @g()", "ret i32 0"];
  assertEquals(await revised(old, ["call void @g() cold", "store i8 1, ptr @p", "call void @g()", "ret i32 7"]), [
    ...old.slice(0, 3),
    "ret i32 7",
  ]);
});

test("a value that the old checks spell out stays spelled out", async () => {
  const old = ["[[R:%.*]] = sub i32 %a, %b", "[[S:%.*]] = add i32 [[R]], [[C:%.*]]"];
  assertEquals(await revised(old, ["%r = sdiv i32 %a, %b", "%s = add i32 %r, %c"]), [
    "[[R:%.*]] = sdiv i32 %a, %b",
    old[1],
  ]);
});

test("in a file of the first releases, only results are variables", async () => {
  assertEquals(await revised(["[[R:%.*]] = sub i32 %a, 1"], ["%n = xor i32 %b, 1", "%r = sub i32 %a, 1"]), [
    "[[N:%.*]] = xor i32 %b, 1",
    "[[R:%.*]] = sub i32 %a, 1",
  ]);
});

test("a rewritten line defines its variables as the old one did, so that their uses stay", async () => {
  const old = ["%[[V:[a-z]+]] = add i32 [[X:%[^,]*]], 1", "ret i32 %[[V]]"];
  assertEquals(await revised(old, ["%v = mul i32 %x, 3", "ret i32 %v"]), [
    "%[[V:[a-z]+]] = mul i32 [[X:%[^,]*]], 3",
    old[1],
  ]);
});

test("a rewritten line keeps checking its comment if the file's checks have comments", async () => {
  assertEquals(await revised(["ret i32 0 ; (mustexec in: a)"], ["ret i32 0 ; (mustexec in: b)"]), [
    "ret i32 0 ; (mustexec in: b)",
  ]);
});

test("a signature stays checked though the NOTE line does not ask for it", async () => {
  const checks = ["; CHECK-LABEL: define {{[^@]+}}@f", "; CHECK-SAME: (i32 [[X:%.*]]) {", next("ret i32 [[X]]")];
  using suite = withFakeTools({ "a.t": text(...HEAD, ...checks, "}") });
  assertEquals(await suite.changesFor(f(["ret i32 %x"], "(i32 noundef %x)")), [
    `-${checks[1]}`,
    "+; CHECK-SAME: (i32 noundef [[X:%.*]]) {",
  ]);
});

test("a new check uses the variable of a hand-written signature", async () => {
  const checks = ["; CHECK-LABEL: @f(", "; CHECK-SAME: i32 [[ARG:%.*]])", next("ret i32 0")];
  using suite = withFakeTools({ "a.t": text(...HEAD, ...checks, "}") });
  assertEquals(await suite.changesFor(f(["ret i32 %x"], "(i32 %x)")), [`-${checks[2]}`, `+${next("ret i32 [[ARG]]")}`]);
});

test("in a long function that repeats itself, each new value adds one check and rewrites one", async () => {
  const chain = (constants) => f(constants.map((constant, i) => `%${i + 1} = add i32 %${i}, ${constant}`));
  const constants = Array.from({ length: 3000 }, (_, i) => i % 3);
  using suite = withFakeTools({ "a.t": text(...HEAD, "}"), out: chain(constants) });
  const before = await suite.updated();
  suite.write("out", chain([2100, 1200, 300].reduce((list, at) => list.toSpliced(at, 0, 1), constants)));
  const changed = changes(before, await suite.updated());
  assertMatch(changed.map((line) => line[0]).sort().join(""), /^\+{6}-{3}$/);
});
