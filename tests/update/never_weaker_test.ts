// A change of output that failed a test before an update still fails it after.
//
// Each case has a random function, a *drift* of its output that the update takes in, and a *fault* in an instruction
// that the drift leaves alone.

import { assert, assertEquals } from "@std/assert";
import fc from "fast-check";
import { changes, NOTE, scriptNote, test, text, withFakeTools } from "./suite.ts";

const seed = Number(Deno.env.get("SEED") ?? 17);
const numRuns = Number(Deno.env.get("RUNS") ?? 25);

/** `source` is the id of the instruction whose result it takes. One that has none, or has lost it, takes a constant. */
const instruction = fc.record({ opcode: fc.constantFrom("add", "mul", "xor"), source: fc.nat(9), constant: fc.nat(2) });
const program = fc.array(instruction, { minLength: 3, maxLength: 9 }).map((list) =>
  list.map((one, id) => ({ ...one, id }))
);
const drift = fc.array(fc.tuple(fc.constantFrom("insert", "remove", "alter"), fc.nat(), instruction), {
  minLength: 1,
  maxLength: 3,
});

const FAULTS = [
  (list, at) => list.with(at, { ...list[at], opcode: "sdiv" }),
  (list, at) => list.with(at, { ...list[at], constant: 7 }),
  (list, at) => list.with(at, { ...list[at], source: list[at].source === 0 ? 1 : 0 }),
  (list, at) => list.toSpliced(at + 1, 0, { id: "extra", opcode: "sdiv", constant: 1 }),
  (list, at) => list.with(at, { ...list[at], range: 9 }),
];

function drifted(list, steps, spared) {
  return steps.reduce((list, [kind, place, other], n) => {
    const at = place % list.length;
    if (kind === "insert") return list.toSpliced(at, 0, { ...other, id: `new${n}` });
    if (list[at].id === spared) return list;
    return kind === "remove" ? list.toSpliced(at, 1) : list.with(at, { ...other, id: list[at].id });
  }, list);
}

/** Calls `print` with each instruction, its number, and the number of the one that it takes from, if that is above it. */
function numbered(list, print) {
  return list.map((one, i) => {
    const source = list.slice(0, i).findIndex(({ id }) => id === one.source);
    return print(one, i + 1, source < 0 ? undefined : source + 1);
  });
}

const ir = (list) =>
  text(
    "define i8 @f() {",
    ...numbered(list, ({ opcode, constant }, n, from) =>
      `  %${n} = ${opcode} i8 ${from ? `%${from}` : 5}, ${constant}, !range !${n - 1}`),
    "  ret i8 0",
    "}",
    ...list.map(({ range = 2 }, i) =>
      `!${i} = !{i8 0, i8 ${range}}`
    ),
  );
const assembly = (list) =>
  text(
    "\t.type f,@function",
    "f:",
    "# %bb.0:",
    ...list.map(({ opcode, constant, source }) => `\t${opcode}\tr${source}, ${constant}`),
    "\tret",
    ".Lfunc_end0:",
  );
const mir = (list) =>
  text(
    "name: f",
    "body: |",
    "  bb.0:",
    ...numbered(list, ({ opcode, constant }, n, from) =>
      `    %${n}:gpr = ${opcode.toUpperCase()} ${from ? `%${from}` : 5}, ${constant}`),
    "    RET",
  );
const mlir = (list) =>
  text(
    "func.func @f() {",
    ...numbered(list, ({ opcode, constant }, n, from) =>
      `  %${n} = test.${opcode} ${from ? `%${from}` : 5}, ${constant}`),
    "  return",
    "}",
  );

const DIALECTS = {
  "dlit's IR": [NOTE, "opt", ir],
  "dlit's assembly": [NOTE, "llc", assembly],
  "dlit's MLIR": [NOTE, "mlir-opt", mlir],
  "plain": [NOTE, "cat", assembly],
  "a script's IR at version 1": [scriptNote("update_test_checks"), "opt", ir],
  "a script's IR at version 6": [scriptNote("update_test_checks", "--version 6"), "opt", ir],
  "a script's assembly": [scriptNote("update_llc_test_checks"), "llc", assembly],
  "a script's MIR": [scriptNote("update_mir_test_checks"), "llc", mir],
};

for (const [name, [note, tool, print]] of Object.entries(DIALECTS)) {
  test(`an update weakens no test in ${name}`, async () => {
    using suite = withFakeTools({});
    const verdictOn = (list) => {
      suite.write("out", print(list));
      return suite.run();
    };
    let caught = 0;
    const property = fc.asyncProperty(program, drift, fc.nat(), async (before, steps, place) => {
      suite.write("a.t", text(`; ${note}`, `; RUN: ${tool} %S/out | FileCheck %s`, "define i8 @f() {", "}"));
      suite.write("out", print(before));
      assertEquals((await suite.update()).status, "updated");
      const id = place % before.length;
      const failing = [];
      for (const fault of FAULTS) if (await verdictOn(fault(before, id)) === "FAIL") failing.push(fault);

      const [old, after] = [suite.read(), drifted(before, steps, id)];
      suite.write("out", print(after));
      const { status, reason } = await suite.update();
      assert(status === "updated" || status === "unchanged", reason);
      assertEquals(await verdictOn(after), "PASS");
      for (const fault of failing) {
        const faulty = fault(after, after.findIndex((one) => one.id === id));
        // The drift may have taken away the very difference that the fault makes.
        if (print(faulty) === print(after)) continue;
        assertEquals(await verdictOn(faulty), "FAIL", `${changes(old, suite.read()).join("\n")}\n${print(faulty)}`);
        caught++;
      }
    });
    await fc.assert(property, { seed, numRuns });
    assert(caught >= numRuns, "the faults are ones that the checks catch");
  });
}
