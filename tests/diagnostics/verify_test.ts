import { assert, assertEquals } from "@std/assert";
import { verifyCommand } from "../../src/diagnostics/command_line.ts";
import { encodeFile } from "../../src/text/encoding.ts";
import { inFolder, verifyFiles, verifyPrinted } from "./harness.ts";

Deno.test("a failure lists both sides, with near misses", async () => {
  const source = `a // expected-warning {{alpha}}
b // expected-error {{betta}}
// expected-error {{gamma}}
c
d // expected-error 2 {{delta}}
e // expected-error {{e}} expected-error {{epsilon}}
`;
  const printed = [
    "1:1: error: alpha",
    "2:1: error: beta",
    "4:1: error: gamma",
    "5:1: error: delta",
    "6:1: error: epsilon",
  ];
  const { code, stderr } = await verifyPrinted({ "t.c": source }, printed.map((line) => `t.c:${line}\n`).join(""));
  assertEquals(code, 1);
  assertEquals(
    stderr.split("the compiler's command")[0],
    `expected and not seen:
  t.c:1: warning: {{alpha}}
    near miss, with another severity: t.c:1:1: error: alpha
  t.c:2: error: {{betta}}
    near miss, with another text: t.c:2:1: error: beta
  t.c:3: error: {{gamma}}
    near miss, with another line: t.c:4:1: error: gamma
  t.c:5: error: {{delta}}, seen 1 of 2 times
  t.c:6: error: {{epsilon}}
    the directive at t.c:6:6 came first and took t.c:6:1: error: epsilon
seen and not expected:
  t.c:1:1: error: alpha
  t.c:2:1: error: beta
  t.c:4:1: error: gamma
`,
  );
});

Deno.test("ranges point into the file as it was saved", async () => {
  const source = "\r\nint a; /* x */ // see \\\r\n expected-error@-1 2 {{te\\\r\nxt}} {{none}} after\r\n";
  const { verification } = await verifyPrinted({ "t.c": source }, "");
  const { range, textRange, commentRange, line, text } = verification.missing[0].expectation;
  const slice = ({ start, end }) => source.slice(start, end);
  assertEquals([line, text, range.line, range.column], [1, "text", 3, 2]);
  assertEquals(slice(range), "expected-error@-1 2 {{te\\\r\nxt}} {{none}}");
  assertEquals(slice(textRange), "te\\\r\nxt");
  assertEquals(slice(commentRange), source.slice(source.indexOf("//"), -2));
});

Deno.test("a malformed directive is an error at its place", async () => {
  const malformed = {
    "expected-error oops": '"{{"',
    "expected-error {{oops": '"}}"',
    "expected-error@ {{a}}": "needs a place",
    "expected-error@-5 {{a}}": "no line -3",
    "expected-error 2-1 {{a}}": "not a range",
    "expected-error@#m {{a}}": "marker #m",
    "expected-error@absent.h:1 {{a}}": '"absent.h"',
    "expected-error-re {{a{{(}}}}": "invalid regex",
    "expected-error {{a}} {{1-=b}}": "not a fix-it",
  };
  for (const [directive, reason] of Object.entries(malformed)) {
    const { code, stderr } = await verifyPrinted({ "t.c": `\n// ${directive}\n` }, "");
    assert(code === 1 && stderr.startsWith("t.c:2:4: error: ") && stderr.includes(reason), stderr);
  }
});

Deno.test("prefixes, and what may go unexpected", async () => {
  const files = { "t.c": "x // new-error {{a}} old-error {{b}} expected-error {{c}}\n" };
  const printed = "t.c:1:1: error: a\nt.c:1:1: error: b\nt.c:1:1: note: n\nerror: nowhere\n";
  const left = async (...args) =>
    (await verifyPrinted(files, printed, { args })).verification.unexpected.map(({ message }) => message);
  assertEquals(await left("--prefix=new"), ["b", "n", "nowhere"]);
  assertEquals(await left("--prefix", "new,old", "--ignore-unexpected=note,remark"), ["nowhere"]);
  assertEquals(await left("--prefix=new", "--prefix=old", "--ignore-unlocated"), ["n"]);
  assertEquals(await left("--prefix=new", "--ignore-unexpected"), []);
});

Deno.test("a broken compiler is never a pass", async () => {
  const files = { "t.c": "x // expected-error 0-1 {{a}}\n" };
  const status = async (printed, exit) => (await verifyPrinted(files, printed, exit)).verification.status;
  assertEquals(await status("t.c:1:1: error: a\n", { code: 1 }), "PASS");
  assertEquals(await status("t.c:1:1: error: a\n", { code: 139, signal: "SIGSEGV" }), "UNRESOLVED");
  assertEquals(await status("t.c:1:1: error: a\n", { code: 139 }), "UNRESOLVED");
  assertEquals(await status("t.c:1:1: error: a\nt.c:1:1: internal compiler error: oops\n", { code: 1 }), "UNRESOLVED");
  assertEquals(await status("something else\n", { code: 1 }), "UNRESOLVED");
  assertEquals((await verifyFiles(files, ["t.c", "--", "no-such-compiler", "t.c"])).verification.status, "UNRESOLVED");
});

Deno.test("without a preprocessor, only constant conditions are decided", async () => {
  const source = (condition) =>
    `#if ${condition}\n// expected-error {{a}}\n#else\n// expected-no-diagnostics\n#endif\n`;
  assertEquals((await verifyPrinted({ "t.c": source("0") }, "")).code, 0);
  assert((await verifyPrinted({ "t.c": source("X") }, "")).stderr.includes("t.c:2:4: error: cannot tell"));
});

Deno.test("a reader can be added", async () => {
  const reader = {
    name: "toy",
    program: /^print$/,
    read: (output) => ({
      diagnostics: [...output.matchAll(/(\S+)@(\d+) (.*)/g)]
        .map(([, file, line, message]) => ({ severity: "error", file, line: +line, message })),
    }),
  };
  const files = { "t.toy": '\nsay "hi" # expected-error {{too "loud"}}\n' };
  assertEquals((await verifyPrinted(files, 't.toy@2 too "loud"\n', { readers: [reader] })).stderr, "");
});

Deno.test("a file's encoding does not matter", async () => {
  for (const encoding of ["utf-8", "utf-8-bom", "utf-16le", "utf-16be"]) {
    const files = { "t.ts": encodeFile("// expected-error@+1 {{é}}\r\nx", encoding) };
    assertEquals((await verifyPrinted(files, "t.ts(2,1): error TS1: é\r\n")).stderr, "", encoding);
  }
});

Deno.test("a wrong call exits with 2 and says what to do", async () => {
  const calls = {
    "t.c cc -c": '"--" before the command',
    "t.c --": "no command",
    "-- cc": "no FILE",
    "--prefx=a t.c -- cc": 'did you mean "--prefix"',
    "--prefix=1 mod.ts -- gcc": "must be a letter",
    "--ignore-unexpected=notes t.c -- cc": 'did you mean "note"',
    "absent.c -- cc": "cannot read absent.c",
  };
  for (const [call, advice] of Object.entries(calls)) {
    const { code, stderr } = await verifyCommand(call.split(" "), { cwd: Deno.cwd() });
    assert(code === 2 && stderr.includes(advice), stderr);
  }
});

Deno.test("a file with no expectation fails", async () => {
  const { verification, stderr } = await verifyPrinted({ "t.c": "int a;\n" }, "");
  assertEquals([verification.status, stderr.includes("expected-no-diagnostics")], ["FAIL", true]);
});

Deno.test("a fix-it that cannot be checked is no pass, unless that is allowed", async () => {
  const check = (details, args) =>
    verifyPrinted({ "t.ts": `\nx // expected-error {{bad}} ${details}\n` }, "t.ts(2,1): error TS1: bad\n", { args });
  for (const details of ["{{1-2=y}}", "{{none}}"]) {
    const { verification, stderr } = await check(details, []);
    assertEquals(verification.status, "UNRESOLVED");
    assert(stderr.startsWith("t.ts:2:6: error: cannot check the fix-its"), stderr);
    const allowed = await check(details, ["--allow-unchecked-fix-its"]);
    assertEquals([allowed.code, allowed.stderr.includes("went unchecked")], [0, true]);
  }
  assertEquals((await check("expected-warning * {{absent}} {{1-2=y}}", [])).code, 0);
});

Deno.test("what a reader returns is checked", async () => {
  const good = { severity: "error", message: "m", file: "t.toy", line: 1 };
  const returning = (...diagnostics) => ({ read: () => ({ diagnostics }) });
  const faults = [
    [{ read: () => Promise.reject(new Error("late")) }, "read() must be an object, found a promise"],
    [{ read: () => [good] }, "read() must be an object, found ["],
    [{ read: () => ({}) }, "read().diagnostics must be a list, found undefined"],
    [returning(good, { ...good, severity: "Error" }), "read().diagnostics[1].severity must be one of error, warning"],
    [returning({ ...good, line: "1" }), 'read().diagnostics[0].line must be a number, found "1"'],
    [returning({ ...good, optional: "no" }), "optional must be true or false"],
    [returning({ ...good, fixIts: [{ text: "" }] }), "fixIts[0].line must be a number"],
    [{ read: () => good.absent.field }, "verify_test.ts:"],
    [{ addArguments: () => "-x" }, 'addArguments() must be a list, found "-x"'],
    [{ program: "print" }, "reader.program must be a RegExp"],
  ];
  for (const [fields, reason] of faults) {
    const readers = [{ name: "toy", program: /^print$/, ...returning(good), ...fields }];
    const { code, stderr } = await verifyPrinted({ "t.toy": "# expected-error {{m}}\n" }, "", { readers });
    assert(code === 2 && stderr.includes('the diagnostic reader "toy" is at fault') && stderr.includes(reason), stderr);
  }
});

Deno.test("tsc 6 is told to ignore a tsconfig.json, and tsc 5 is not", async () => {
  const refusal =
    "error TS5112: tsconfig.json is present but will not be loaded if files are specified on commandline.\n";
  for (const version of [5, 6]) {
    const run = (command) => {
      const isTold = command.includes("--ignoreConfig");
      const wrong = version === 5 ? isTold && "error TS5023: Unknown compiler option\n" : !isTold && refusal;
      return Promise.resolve({ code: 1, stdout: wrong || "t.ts(1,1): error TS1: bad\n", stderr: "" });
    };
    const files = { "t.ts": "x // expected-error {{bad}}\n" };
    assertEquals(
      (await inFolder(files, (cwd) => verifyCommand(["t.ts", "--", "tsc", "t.ts"], { cwd, run }))).stderr,
      "",
    );
  }
});
