import { assertEquals, assertMatch, assertStringIncludes } from "@std/assert";
import { Suite, test, text } from "./suite.ts";

/** Prints a diagnostic for each `error(MESSAGE)` or `warning(MESSAGE)` in a file, and for `only(…)` if given an argument. */
const COMPILER = String.raw`
awk -v only="$2" '/RUN/ { next } { rest = $0
  while (match(rest, /(error|warning|only)\([^)]*\)/)) {
    call = substr(rest, RSTART, RLENGTH - 1); rest = substr(rest, RSTART + RLENGTH)
    at = index(call, "("); kind = substr(call, 1, at - 1)
    if (kind != "only" || only == "1") printf "%s:%d:1: %s: %s\n", FILENAME, NR, kind == "only" ? "error" : kind, substr(call, at + 1)
  } }' "$1" >&2
`;

function suiteOf(source, more = {}) {
  const plugin = `plugins: [verify({ command: "sh %S/cc %s", reader: "gcc" })]`;
  return new Suite(
    { "a.verify.c": source, cc: COMPILER, ...more },
    plugin,
    `import verify from "dlit/plugins/verify";`,
  );
}

async function updated(...lines) {
  using suite = suiteOf(text(...lines));
  return (await suite.updated("a.verify.c")).split("\n").slice(0, -1);
}

test("directives come, go and are reworded, and those that hold stay as written", async () => {
  assertEquals(
    await updated(
      "error(new);",
      "warning(one thing); // why, expected-warning{{thing}}",
      "// expected-error@+1 {{old words}}",
      "error(new words);",
      "fine(); // expected-error {{gone}}",
      "fine(); /* expected-error {{gone}} */ more(); // a remark",
      "  // expected-error@-1 {{gone}}",
      "fine(); // a remark expected-error {{gone}}",
      "error(twice); error(twice); // a remark",
    ),
    [
      "error(new); // expected-error {{new}}",
      "warning(one thing); // why, expected-warning{{thing}}",
      "// expected-error@+1 {{new words}}",
      "error(new words);",
      "fine();",
      "fine(); more(); // a remark",
      "fine(); // a remark",
      "error(twice); error(twice); // a remark expected-error 2 {{twice}}",
    ],
  );
});

test("line numbers in directives follow their lines", async () => {
  assertEquals(
    await updated(
      "// expected-error@+2 {{a}}",
      "// expected-error@+1 {{gone}}",
      "error(abc);",
      "// expected-error@5 {{d}}",
      "error(def);",
    ),
    ["// expected-error@+1 {{a}}", "error(abc);", "// expected-error@4 {{d}}", "error(def);"],
  );
});

test("a line that cannot take a comment gets one above", async () => {
  assertEquals(await updated("#define A \\", "  error(a) \\", "  b", "error(c); /* open", "*/"), [
    ...["// expected-error@+2 {{a}}", "#define A \\", "  error(a) \\", "  b"],
    ...["// expected-error@+1 {{c}}", "error(c); /* open", "*/"],
  ]);
});

test("a comment is not left to continue into the code after it", async () => {
  assertEquals(
    await updated(
      ...["error(a); // expected-error {{a}} \\", "  // expected-note {{gone}}", "error(b);"],
      ...["fine(); // expected-error {{gone}} \\", "  expected-note {{gone}}", "fine();"],
      ...["error(c); // expected-error {{two \\", "  lines}}", "fine();"],
    ),
    [
      ...["error(a); // expected-error {{a}}", "error(b); // expected-error {{b}}", "fine();", "fine();"],
      ...["error(c); // expected-error {{c}}", "fine();"],
    ],
  );
});

test("expected-no-diagnostics comes and goes", async () => {
  assertEquals(await updated("fine(); // expected-error {{gone}}"), ["fine();", "// expected-no-diagnostics"]);
  assertEquals(await updated("// expected-no-diagnostics", "error(a);"), ["error(a); // expected-error {{a}}"]);
});

test("a message stays text, whatever it holds", async () => {
  for (const message of ["a }} b", "{{a", "{a}", "a\\nb\\", "XFAIL:", "x expected-error y", "{{{}}}"]) {
    using suite = suiteOf("a;\n", { cc: `printf '%s:1:1: error: %s\\n' "$1" '${message}' >&2` });
    assertStringIncludes(await suite.updated("a.verify.c"), "a; // expected-error-re {{");
  }
});

test("a path of this machine, another file and no place at all", async () => {
  const cc =
    `d=$(dirname "$1"); printf '%s\\n' "$1:1:1: error: no $d/x" "$d/h.h:3:1: error: there" "cc1: error: nowhere" >&2`;
  using suite = suiteOf("a;\n", { cc, "h.h": "\n\n\n" });
  assertMatch(await suite.refused("a.verify.c"), /the compiler failed with "nowhere"/);
  assertEquals(
    await suite.updated("a.verify.c", { force: true }),
    text(
      "a; // expected-error-re {{no {{.*}}/x}}",
      "// expected-error@h.h:3 {{there}}",
      "// expected-error@*:* {{nowhere}}",
    ),
  );
});

test("RUN lines share a prefix for what they all print, and need their own for the rest", async () => {
  const run = (prefixes, more) => `// RUN: verify --reader gcc --prefix ${prefixes} %s -- sh %S/cc %s ${more}`;
  const body = ["error(both);", "only(one); // expected-error {{one}}"];
  using suite = suiteOf("", { "a.t": text(run("expected", ""), run("expected,own", "1"), ...body) });
  assertStringIncludes(
    await suite.updated(),
    text("error(both); // expected-error {{both}}", "only(one); // own-error {{one}}"),
  );
  suite.write("a.t", text(run("expected", ""), run("expected", "1"), ...body));
  assertMatch(await suite.refused(), /lines 1 and 2 conflict/);
});

test("a split-file part is verified and updated, with or without leading lines", async () => {
  for (const flag of ["", "--leading-lines"]) {
    const head = [
      `// RUN: split-file ${flag} %s %t`,
      "// RUN: verify --reader gcc %t/b.c -- sh %S/cc %t/b.c",
      "//--- b.c",
    ];
    using suite = suiteOf("", { "a.t": text(...head, "error(a);", "//--- c.c", "error(b);") });
    assertEquals(await suite.updated(), text(...head, "error(a); // expected-error {{a}}", "//--- c.c", "error(b);"));
  }
});

test("a fence, a malformed directive and a crash leave the file untouched", async () => {
  using suite = suiteOf(text("// UTC_ARGS: --disable", "fine(); // expected-error {{mine}}"));
  assertMatch(await suite.refused("a.verify.c"), /a\.verify\.c:2: .*--disable/);
  suite.write("a.verify.c", "error(a); // expected-error {{open\n");
  await suite.refused("a.verify.c");
  suite.write("a.verify.c", "fine(); // expected-error {{kept}}\n");
  suite.write("cc", "kill -SEGV $$");
  await suite.refused("a.verify.c");
});

test("a wrong fix-it is corrected, in a file with CRLF", async () => {
  const cc = `printf '%s\\n' "$1:1:2: error: expected ';'" "fix-it:\\"$1\\":{1:2-1:2}:\\";\\"" >&2`;
  using suite = suiteOf("a // expected-error {{expected}} {{1-1=x}} {{none}}\r\n", { cc });
  assertEquals(await suite.updated("a.verify.c"), "a // expected-error {{expected}} {{2-2=;}} {{none}}\r\n");
});

test("a source that has its directives in block comments gets no other kind", async () => {
  assertEquals(await updated("/* expected-no-diagnostics */", "error(new);"), [
    "error(new); /* expected-error {{new}} */",
  ]);
});
