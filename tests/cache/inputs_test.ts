// Each case is one test with a folder of its own, which its RUN lines know as %d. All the cases of a table share their runs.

import { assertEquals, assertMatch } from "@std/assert";
import { folderWith } from "../harness.ts";
import { cachedRun, has, needing, shell } from "./harness.ts";

const BREAK = "echo bad > data";
const program = (body) =>
  `#define _GNU_SOURCE\n${
    "dlfcn fcntl netinet/in stdio stdlib string unistd sys/mman sys/socket sys/stat sys/syscall".split(" ")
      .map((name) => `#include <${name}.h>\n`).join("")
  }int main(int count, char **args) { ${body} }`;

/** `s` is a TCP socket, and `to` is the loopback address. A call is seen even if it fails, so most are given no socket. */
const withSocket = (body) =>
  program(`int s = socket(AF_INET, SOCK_STREAM, 0);
    struct sockaddr_in address = {AF_INET, 0, {htonl(INADDR_LOOPBACK)}};
    struct sockaddr *to = (struct sockaddr *)&address;
    socklen_t size = sizeof address;
    ${body} return 0;`);

/** `run` passes after `setup`, and fails after `edit`. Each folder starts with a file `data` that says "good". */
const STALE = {
  "redirection": { run: "grep good < %d/data", edit: BREAK },
  "builtin-cat": { run: "cat %d/data | FileCheck %s\nCHECK: good", edit: BREAK },
  "builtin-diff": { run: "diff -r %d/a %d/b", setup: "mkdir -p a/x b/x", edit: "touch b/x/new" },
  "readfile": { run: "echo %{readfile:%d/data} | FileCheck %s\nCHECK: good", edit: BREAK },
  "glob": { run: "cat %d/*.txt | count 1", setup: "echo a > a.txt", edit: "echo b > b.txt" },
  "check-file": {
    run: "echo good | FileCheck %d/checks",
    setup: "echo 'CHECK: good' > checks",
    edit: "echo 'CHECK: x' > checks",
  },
  "check-include": {
    run: "echo good | FileCheck --extensions %s\nCHECK-INCLUDE: ../check-include/checks",
    setup: "echo 'CHECK: good' > checks",
    edit: "echo 'CHECK: x' > checks",
  },
  // An input of this size is checked in a worker.
  "check-include-large": {
    run: "seq 400000 | FileCheck --extensions %s\nCHECK-INCLUDE: ../check-include-large/checks",
    setup: "echo 'CHECK: 399999' > checks",
    edit: "echo 'CHECK: x' > checks",
  },
  "check-flags": {
    run: "echo good | FileCheck %s @%d/flags\nCHECK: good",
    setup: "touch flags",
    edit: "echo --check-prefix=X > flags",
  },
  "cd": { run: "cd %d/folder && sort %s", setup: "mkdir folder", edit: "rmdir folder" },
  "which": {
    run: "env PATH=%d/early:%d/late tool",
    setup: "mkdir early late; cp /bin/true late/tool",
    edit: "cp /bin/false early/tool",
  },
  "which-usual": { run: "shadowed", setup: "cp /bin/true ../late/shadowed", edit: "cp /bin/false ../early/shadowed" },
  "which-again": { run: "shadowed", edit: "true" },
  "same-size-and-time": { run: "grep good %d/data", edit: "cp -p data old; echo evil > data; touch -r old data" },
  "mode": { run: "test -x %d/data", setup: "chmod +x data", edit: "chmod -x data" },
  "size": { run: "test -s %d/data", edit: ": > data" },
  "absent": { run: "not test -e %d/deep/down/file", edit: "mkdir -p deep/down; touch deep/down/file" },
  "listing": { run: "ls %d | count 1", edit: "touch more" },
  "listing-kinds": { run: "find %d -type f | count 2", setup: "touch x", edit: "rm x; mkdir x" },
  "readlink": { run: "readlink %d/link | grep one", setup: "ln -s one link", edit: "ln -sf two link" },
  "link-on-the-way": {
    run: "grep good %d/now/data",
    setup: "mkdir a b; cp data a; echo bad > b/data; ln -s a now",
    edit: "ln -sfn b now",
  },
  "link-for-builtin": {
    run: "cat %d/now/data | grep good",
    setup: "mkdir a b; cp data a; echo bad > b/data; ln -s a now",
    edit: "ln -sfn b now",
  },
  "up-from-link": {
    run: "grep good %d/now/../data",
    setup: "mkdir -p a/x; cp data a; ln -s a/x now",
    edit: "echo bad > a/data",
  },
  "up-from-folder": { run: "grep good %d/gone/../data", setup: "mkdir gone", edit: "rmdir gone" },
  "up-twice": {
    run: "grep good %d/a/b/../../data",
    setup: "mkdir -p a/b vendor",
    edit: "mv a vendor; ln -s vendor/a a; echo bad > vendor/data",
  },
  "up-by-link": {
    run: "grep good %d/a/link",
    setup: "mkdir a vendor; ln -s ../data a/link",
    edit: "mv a vendor; ln -s vendor/a a; echo bad > vendor/data",
  },
  "full-folder": { run: "not rmdir %d/full", setup: "mkdir full; touch full/file", edit: "rm full/file" },
  "own-link": { run: "rm -f %t && ln -s %d/data %t && grep good %t && rm %t", edit: BREAK },
  "own-folder-link": { run: "rm -rf %t && mkdir %t && cd %t && ln -s %d in && cat in/data | grep good", edit: BREAK },
  "other-folder": { run: "sh -c 'cd %d && grep good data'", edit: BREAK },
  "through-proc": { run: "sh -c 'exec 5< %d; grep good /proc/self/fd/5/data'", edit: BREAK },
  "odd-name": { run: "sh -c 'grep good %d/a*'", setup: "cp data 'a b\né'", edit: "echo bad | tee a*" },
  "interpreter": {
    run: "%d/script",
    setup: 'cp /bin/true run; echo "#!$PWD/run" > script; chmod +x script',
    edit: "cp /bin/false run",
  },
  "own-session": { run: "setsid -w grep good %d/data", edit: BREAK, needs: "setsid" },
  "bare-environment": { run: "/usr/bin/env -i /bin/grep good %d/data", edit: BREAK },
  "failed-write": { run: "not cp %s %d/missing/copy", edit: "mkdir missing" },
  "write-to-folder": { run: "not sh -c 'echo > %d'\nRUN: grep good %d/data", edit: BREAK },
  "leftover": { run: "not cat %t.flag", edit: "touch ../out/Output/leftover.t.tmp.flag" },
  "leftover-listed": {
    run: "mkdir -p %t && touch %t/mine && ls %t | count 1",
    edit: "touch ../out/Output/leftover-listed.t.tmp/x",
  },
  "descriptor": {
    run: "%d/tool %d",
    c: program("char c; return read(openat(open(args[1], O_PATH), \"data\", O_RDONLY), &c, 1) < 0 || c != 'g';"),
    setup: "gcc -static tool.c -o tool",
    edit: BREAK,
  },
  "mapped": {
    run: "%d/tool %d/data",
    c: program("return *(char *)mmap(0, 1, PROT_READ, MAP_PRIVATE, open(args[1], O_RDWR), 0) != 'g';"),
    setup: "gcc tool.c -o tool",
    edit: BREAK,
  },
  "dlopen": {
    run: "%d/tool %d/plugin.so",
    c: program('return *(int *)dlsym(dlopen(args[1], RTLD_NOW), "answer");'),
    setup: "gcc tool.c -o tool; echo 'int answer = 0;' | gcc -shared -xc - -o plugin.so",
    edit: "echo 'int answer = 1;' | gcc -shared -xc - -o plugin.so",
  },
  "dynamic-linker": {
    run: "%d/tool",
    c: program("return 0;"),
    setup:
      'cp "$(ldd /bin/true | grep -o "/[^ ]*/ld-[^ ]*")" ld.so; gcc tool.c -o tool -Wl,--dynamic-linker=$PWD/ld.so',
    edit: "echo > ld.so",
  },
  "sanitizer": {
    run: "%d/tool %d/data",
    c: program("FILE *file = fopen(args[1], \"r\"); int c = getc(file); fclose(file); return c != 'g';"),
    setup: "gcc -fsanitize=address tool.c -o tool",
    edit: BREAK,
  },
  "debugger": {
    run: "gdb -nx -batch -return-child-result -ex run --args grep good %d/data",
    edit: BREAK,
    needs: "gdb",
  },
  "compiled-python": {
    run: "python3 %d/main.py",
    setup:
      "echo 'import part' > main.py; echo 'exit(0)' > part.py; touch -d 2020-01-01 part.py; python3 main.py; python3 -m py_compile part.py",
    edit: "echo 'exit(1)' > part.py",
    needs: "python3",
  },
  // Python has missed an edit, and runs the old code until its compiled form goes.
  "outdated-python": {
    run: "python3 %d/main.py",
    setup: `echo 'import part' > main.py; echo 'exit(0)' > part.py; touch -d 2020-01-01 part.py
      env -u PYTHONDONTWRITEBYTECODE python3 main.py; echo 'exit(1)' > part.py; touch -d 2020-01-01 part.py`,
    edit: "rm -r __pycache__",
    needs: "python3",
  },
};

/** These stay cached. */
const HARMLESS = {
  "touch": { run: "grep good %d/data", edit: "touch data" },
  "copied-back": { run: "grep good %d/data", edit: "cp data new; mv new data" },
  "undone": { run: "grep good %d/data", edit: "echo bad > data; echo good > data" },
  "neighbour": { run: "grep good %d/data", edit: "echo x > other; mkdir more" },
  "other-folder-made": { run: "not cat %d/deep/file", edit: "mkdir deep" },
  "only-access": { run: "sh -c 'test -r %d/data'", edit: BREAK },
  "outputs": {
    run: "echo a > %t && cp %t %t.copy && sort -o %t.sorted %t.copy && cat %t.sorted",
    edit: "rm ../out/Output/outputs.t.*",
  },
  "outputs-kept": {
    run: "cp %s %t && touch %t.stamp && mkdir -p %t.d/x && mkdir %t.e && cp %t %t.d/x/y && cat %t.stamp %t.d/x/y",
  },
  "cleared": { run: "rm -rf %t && mkdir %t && cd %t && echo a >> log && ls | count 1 && not cat missing" },
  "cleared-by-program": { run: "sh -c 'rm -rf %t; mkdir %t; echo a >> %t/log; ls %t'" },
  "swept": { run: "rm -rf %t* && echo a >> %t.log && cat %t.log" },
  "swept-by-program": { run: "sh -c 'rm -f %t.*; echo a >> %t.log; cat %t.log'" },
  "log": { run: "echo a >> %t" },
  "split": { run: "split-file %s %t && cat %t/part\n#--- part\n" },
  "linker": { run: "echo 'int main() {}' | gcc -xc - -o %t && %t" },
  "temporary": { run: "sh -c 'f=$(mktemp) && echo a > $f && cat $f'" },
  "passing-file": { run: "sh -c 'echo a > %d/gone && rm %d/gone'" },
  "devices": { run: "head -c1 /dev/urandom /dev/zero /dev/null /proc/self/status /proc/cpuinfo > /dev/null && nproc" },
  "folders-by-program": { run: "sh -c 'mkdir -p %t/a/b; mkdir --parents %t.c'" },
  "moved": { run: "install %s %t && sed -i s/a/b/ %t && mv %t %t.new && tar cf %t.tar %s" },
  "idle-socket": { run: "%d/tool", c: program("return socket(AF_INET, SOCK_STREAM, 0) < 0;") },
  "python": {
    run: "python3 %d/main.py",
    setup: "echo 'import part' > main.py; touch -d 2020-01-01 part.py",
    edit: "rm -r __pycache__; touch part.py",
    needs: "python3",
  },
  "java": {
    run: "java -cp %d Main",
    setup: "echo 'class Main { public static void main(String[] a) {} }' > Main.java; javac Main.java",
    needs: "javac",
  },
  "helper-program": { run: "sh -c 'echo a | count 1'" },
};

/** These pass, and are not cached, for this reason. */
const UNCACHED = {
  "writes": { run: "sh -c 'date +%%N > %d/out'", reason: /changes writes\/out, which is outside/ },
  "writes-by-builtin": { run: "echo a > here", reason: /changes out\/here, which is outside/ },
  "makes-folder": { run: "rm -rf %d/made && mkdir -p %d/made/inner", reason: /changes makes-folder\/made/ },
  "changes-mode": { run: "chmod 600 %d/data", reason: /changes changes-mode\/data/ },
  "changes-input": {
    run: "grep good %d/data && cp %d/data %t && cp %t %d/data",
    reason: /changes changes-input\/data/,
  },
  "grows": { run: "echo a >> %t && cat %t", reason: /grows.t.tmp changed/ },
  "connects": { run: "%d/tool", c: withSocket("connect(-1, to, size);"), reason: /network/ },
  "binds": { run: "%d/tool", c: withSocket("bind(s, to, size);"), reason: /network/ },
  "listens": { run: "%d/tool", c: withSocket("listen(-1, 1);"), reason: /network/ },
  "sends-first": { run: "%d/tool", c: withSocket('sendto(-1, "", 0, MSG_FASTOPEN, to, size);'), reason: /network/ },
  "datagram": { run: "%d/tool", c: program("return socket(AF_INET, SOCK_DGRAM, 0) < 0;"), reason: /network/ },
  "daemon": {
    run: "%d/tool",
    c: program("if (!fork()) { setsid(); close(1); close(2); sleep(3); } usleep(100000); return 0;"),
    reason: /leaves a process running/,
  },
  "ring": { run: "%d/tool", c: program("syscall(425, 0, 0); return 0;"), reason: /cannot follow io_uring_setup/ },
  "uptime": { run: "cat /proc/uptime", reason: /\/proc\/uptime, which is no ordinary file/ },
};

async function projectOf(table, settings = "") {
  const cases = Object.entries(table).filter(([, { needs }]) => !needs || has(needs));
  const project = folderWith({
    "suite/lit.cfg.ts":
      `export default { name: "demo", suffixes: [".t"], execRoot: "../out", path: ["../early", "../late"], ${settings} };`,
    "early/.keep": "",
    "late/.keep": "",
  });
  for (const [name, { run, c, setup = c ? "gcc tool.c -o tool" : "" }] of cases) {
    project.write(`suite/${name}.t`, `RUN: ${run.replaceAll("%d", `%S/../${name}`)}\n`);
    project.write(`${name}/data`, "good\n");
    if (c) project.write(`${name}/tool.c`, c);
    await shell(`${project.dir}/${name}`, setup);
  }
  const all = (verdict) => Object.fromEntries(cases.map(([name]) => [name, verdict]));
  const expect = async (verdict, args) => {
    const { verdicts, reasons, output } = await cachedRun(project.dir, args);
    assertEquals(verdicts, all(verdict), output.replace(/^\{"type".*\n/gm, ""));
    return reasons;
  };
  const edit = async () => {
    for (const [name, { edit = "" }] of cases) await shell(`${project.dir}/${name}`, edit);
  };
  return { ...project, cases, expect, edit };
}

Deno.test("a change to anything that a test used makes it run", needing("gcc"), async () => {
  using project = await projectOf(STALE);
  await project.expect("PASS");
  await project.expect("cached");
  await project.edit();
  const reasons = await project.expect("FAIL");
  assertEquals(reasons.redirection, "ran because redirection/data changed");
  assertEquals(reasons.absent, "ran because absent/deep/down/file appeared");
  assertEquals(reasons.cd, "ran because cd/folder is gone");
  assertEquals(reasons.mode, "ran because the permissions of mode/data changed");
  assertEquals(reasons.readlink, "ran because the target of the link readlink/link changed");
  assertEquals(reasons.listing, "ran because the names in listing changed");
});

Deno.test("a change that a test cannot tell leaves it cached", needing("gcc"), async () => {
  using project = await projectOf(HARMLESS);
  await project.expect("PASS");
  await project.edit();
  await project.expect("cached");
  // Now each test runs beside what it left the first time.
  await project.expect("PASS", ["--cache", "--timeout=100", "suite"]);
  await project.expect("cached", ["--cache", "--timeout=100", "suite"]);
});

Deno.test("a test whose effects or reads are out of reach is not cached", needing("gcc"), async () => {
  using project = await projectOf(UNCACHED);
  await project.expect("PASS");
  const reasons = await project.expect("PASS");
  for (const [name, { reason }] of project.cases) assertMatch(reasons[name], reason);
});

Deno.test("a test that passes only once is not served by that pass", needing("gcc"), async () => {
  using project = await projectOf({
    "marker": { run: "not test -e %t && touch %t" },
    "shell-marker": { run: "sh -c '! test -e %t && echo > %t'" },
    "careful-tool": { run: "%d/tool %t", c: program("return !access(args[1], F_OK) || creat(args[1], 0644) < 0;") },
    "exclusive": { run: "%d/tool %t", c: program("return open(args[1], O_WRONLY | O_CREAT | O_EXCL, 0644) < 0;") },
    "folder": { run: "sh -c 'mkdir %t'" },
    "copied-folder": { run: "cp -r %d %t && not test -e %t/copied-folder" },
    "appends": { run: "echo a >> %t && cat %t | count 1" },
    "link": { run: "ln -s %s %t" },
    "listed": { run: "mkdir -p %t && ls %t | count 0 && touch %t/file" },
    "globbed": { run: "echo > %t.a && ls %t.* | count 1 && echo > %t.b" },
    "consumes": { run: "grep good %d/data && echo bad > %d/data" },
    "removes": { run: "rm %d/data" },
  });
  await project.expect("PASS");
  await project.expect("FAIL");
});

Deno.test("a test that reads its old output is cached once that is steady", needing(), async () => {
  using project = await projectOf({ steady: { run: "sh -c 'cat %t; echo a > %t'" } });
  await project.expect("PASS");
  await project.expect("PASS");
  await project.expect("cached");
});

Deno.test("a tool that looks at its output depends only on whether that is there", needing("gcc"), async () => {
  const c = program(
    'struct stat info; stat(args[1], &info); return dprintf(creat(args[1], 0644), "%d", getpid()) < 0;',
  );
  using project = await projectOf({ looks: { run: "%d/tool %t", c } });
  await project.expect("PASS");
  assertEquals(await project.expect("PASS"), { looks: "ran because out/Output/looks.t.tmp appeared" });
  await project.expect("cached");
  await shell(project.dir, "rm out/Output/looks.t.tmp");
  await project.expect("cached");
});

Deno.test("a test that leaves its output read-only runs again beside it", needing(), async () => {
  using project = await projectOf({ sealed: { run: "echo a > %t && chmod 444 %t" } });
  await project.expect("PASS");
  // The verdict depends on whether the user is root.
  assertEquals((await cachedRun(project.dir)).reasons, { sealed: "ran because out/Output/sealed.t.tmp appeared" });
});

Deno.test("a listing of the working folder does not miss the folder before dlit has made it", needing(), async () => {
  using project = await projectOf({ lists: { run: "ls | not grep stray" } });
  const args = ["--cache-dir", "store", "suite"];
  await project.expect("PASS", args);
  await shell(project.dir, "rm -r out");
  await project.expect("cached", args);
  project.write("out/stray", "");
  await project.expect("FAIL", args);
});

Deno.test("under --clean, no leftover is an input", needing(), async () => {
  using project = await projectOf({ a: { run: "echo a >> %t && cat %t | count 1" }, b: { run: "touch %t" } });
  await project.expect("PASS", ["--cache", "--clean", "suite"]);
  await project.expect("cached", ["--cache", "--clean", "suite"]);
  assertEquals((await cachedRun(project.dir)).verdicts, { a: "FAIL", b: "PASS" });
});

Deno.test("an input that another process changes during the run keeps the test out", needing(), async () => {
  using project = await projectOf({
    // The test reads "good", and "bad" is there when it ends.
    reader: { run: "grep good %d/data && touch %t.read && sh -c 'until grep bad %d/data; do sleep 0.02; done'" },
  });
  const editing = shell(
    project.dir,
    "until test -e out/Output/reader.t.tmp.read; do sleep 0.02; done; echo bad > reader/data",
  );
  assertEquals(await project.expect("PASS"), { reader: "is not cached, because reader/data changed while it ran" });
  await editing;
  await project.expect("FAIL");
});

Deno.test("a resident copy's start-up counts for each call", needing("gcc"), async () => {
  const uses = (name) => ({ run: `tool %S/../${name}/data\nRUN: tool %d/data`, edit: "true" });
  using project = await projectOf({ a: uses("a"), b: uses("b"), c: uses("c") }, 'resident: ["tool"]');
  project.write("tool.c", program("extern int answer; return answer || getc(fopen(args[1], \"r\")) != 'g';"));
  const library = (answer) => `echo 'int answer = ${answer};' | gcc -shared -fPIC -xc - -o late/libanswer.so`;
  await shell(project.dir, `${library(0)}; gcc tool.c -Llate -lanswer -Wl,-rpath,$PWD/late -o late/tool`);
  assertMatch((await cachedRun(project.dir)).output, /"served"|served/);
  await project.expect("cached");
  project.write("b/data", "bad");
  assertEquals((await cachedRun(project.dir)).verdicts, { a: "cached", b: "FAIL", c: "cached" });
  await shell(project.dir, library(1));
  await project.expect("FAIL");
});

Deno.test("a test that needs a seccomp listener of its own passes as it does untraced", needing("gcc"), async () => {
  const c = "#include <linux/filter.h>\n#include <linux/seccomp.h>\n#include <sys/prctl.h>\n" + program(`
    struct sock_filter allow = BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_ALLOW);
    struct sock_fprog filter = {1, &allow};
    prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0);
    return syscall(SYS_seccomp, SECCOMP_SET_MODE_FILTER, SECCOMP_FILTER_FLAG_NEW_LISTENER, &filter) < 0;`);
  using project = await projectOf({ listener: { run: "%d/tool", c } });
  await project.expect("PASS");
  assertMatch((await project.expect("PASS")).listener, /is not cached, because it passes only without the tracer/);
});
