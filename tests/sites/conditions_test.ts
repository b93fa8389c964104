import { assert, assertEquals } from "@std/assert";
import fc from "fast-check";
import { evaluateCondition } from "../../mod.ts";
import { FeatureRegistry } from "../../src/script/feature_registry.ts";
import { resolveConfig } from "../../src/config/resolve.ts";
import { parseScript } from "../../src/script/directives.ts";
import { expandScript } from "../../src/script/expand.ts";
import { checkDeclared } from "../../src/script/feature_uses.ts";
import { LocatedError } from "../../src/text/errors.ts";

const configOf = (settings) =>
  resolveConfig([{ file: "/suite/lit.cfg.ts", settings }], { params: {}, environment: {}, defaults: {} });

function problemIn(text, settings) {
  const config = configOf({ strictFeatures: true, features: { asserts: true }, ...settings });
  try {
    const script = parseScript(text, "a.t", config);
    checkDeclared(script, config);
    expandScript(script, { path: "a.t", tempPath: "a.tmp", config });
  } catch (error) {
    assert(error instanceof LocatedError, error.stack);
    return error.message;
  }
}

Deno.test("an unknown result never contradicts a choice of the unknown features", () => {
  const { expression } = fc.letrec((tie) => ({
    expression: fc.oneof(
      { maxDepth: 4 },
      fc.constantFrom("on", "off", "x", "y-1", "{{x|off}}", "true"),
      tie("expression").map((operand) => `!${operand}`),
      fc.tuple(tie("expression"), fc.constantFrom("&&", "||"), tie("expression")).map((parts) =>
        `(${parts.join(" ")})`
      ),
    ),
  }));
  const property = fc.property(expression, fc.boolean(), fc.boolean(), (text, x, y) => {
    const partly = evaluateCondition(text, { "on": true, "x": undefined, "y-*": undefined });
    const fully = evaluateCondition(text, { "on": true, x, "y-1": y });
    assert(fully !== undefined && (partly === undefined || partly === fully));
    assert(partly !== undefined || /[xy]/.test(text));
  });
  fc.assert(property, { seed: 1, numRuns: 500 });
});

Deno.test("a known operand can decide beside an unknown one", () => {
  const values = ["off && x", "on || x", "on && x", "!x", "constructor"]
    .map((text) => evaluateCondition(text, { on: true, x: undefined }));
  assertEquals(values, [false, true, undefined, undefined, false]);
});

Deno.test("only target= is open without being declared so", () => {
  const registry = new FeatureRegistry({ "target=x86_64": true, "std=c++20": true, "arch-*": false });
  const names = ["target=arm", "arch-z", "std=c++02", "arch", "toString"];
  assertEquals(names.map((text) => registry.declares({ text })), [true, true, false, false, false]);
  assertEquals(new FeatureRegistry({}).declares({ text: "target=arm" }), false);
});

Deno.test("strictFeatures reaches every place where a feature can be named", () => {
  const unknown = 'unknown feature "assert"; did you mean "asserts"?';
  assertEquals(problemIn("RUN: %if !asserts %{ %if assert %{ %} %}"), `a.t:1:26: ${unknown}`);
  assertEquals(problemIn("DEFINE: %{a} = x \\\nDEFINE:   %if assert %{ %}"), `a.t:2:15: ${unknown}`);
  assertEquals(problemIn("XFAIL: *\nRUN: x\nUNSUPPORTED: asserts, assert"), `a.t:3:23: ${unknown}`);
  const plugins = [{ name: "p", keywords: [{ name: "FLAGS:", kind: "list", conditional: true }] }];
  assertEquals(problemIn("FLAGS(assert): x", { plugins }), `a.t:1:7: ${unknown}`);
  const substitutions = [["%hidden", "%if assert %{ %}"]];
  assertEquals(problemIn("RUN: %hidden", { substitutions, recursiveExpansionLimit: 3 }), `a.t:1: ${unknown}`);
});

Deno.test("under legacyConditions a part of the triple is known in XFAIL, and not in REQUIRES", () => {
  const legacy = { legacyConditions: true, targetTriple: "x86_64-pc-linux-gnu" };
  assertEquals(problemIn("XFAIL: linux", legacy), undefined);
  assertEquals(
    problemIn("REQUIRES: linux", legacy),
    'a.t:1:11: unknown feature "linux"; the nearest declared one is "asserts"',
  );
});

Deno.test("any directives give a script or a located error under strictFeatures", () => {
  const pieces = ["\nRUN: ", "\nXFAIL: ", "\nDEFINE: %{a} =", "%if ", "%{", "%}", "%else", "%%", "\\", "asserts", "x"];
  const text = fc.array(fc.constantFrom(...pieces, ..."{{ }} ( ) ! && , * [".split(" "), " "), {
    maxLength: 25,
    size: "max",
  });
  const property = fc.property(text, (parts) => {
    const problem = problemIn(parts.join(""));
    assert(problem === undefined || /^a\.t:\d+/.test(problem), problem);
  });
  fc.assert(property, { seed: 1, numRuns: 2000 });
});
