// probe MODE [ARGUMENT...]: the program that the Windows tests start. It is JavaScript so that they need no compiler.

const [mode, ...args] = Deno.args;
const write = (stream, text) => stream.writeSync(new TextEncoder().encode(text));

if (mode === "args") console.log(JSON.stringify(args));
if (mode === "env") console.log(args.map((name) => Deno.env.get(name) ?? "unset").join(" "));
if (mode === "both") { for (let i = 1; i <= 6; i++) write(i % 2 ? Deno.stdout : Deno.stderr, `${i}`); }
if (mode === "crlf") write(Deno.stdout, args.map((line) => `${line}\r\n`).join(""));
if (mode === "copy") await Deno.stdin.readable.pipeTo(Deno.stdout.writable);
if (mode === "lines") await new Blob(["a line\n".repeat(Number(args[0]))]).stream().pipeTo(Deno.stdout.writable);
if (mode === "touch") Deno.writeTextFileSync(args[0], "text");
if (mode === "exit") Deno.exit(Number(args[0]) | 0);
if (mode === "sleep") {
  Deno.writeTextFileSync(args[0], String(Deno.pid));
  setTimeout(() => {}, 120_000);
}
if (mode === "parent" || mode === "leave") {
  const command = ["run", "-A", import.meta.url, "sleep", args[0]];
  new Deno.Command(Deno.execPath(), { args: command, detached: true, stdout: "null", stderr: "null" }).spawn();
  while (![...Deno.readDirSync(".")].some(({ name }) => name === args[0])) {
    await new Promise((go) => setTimeout(go, 50));
  }
  if (mode === "leave") Deno.exit(0);
}
