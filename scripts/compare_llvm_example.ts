// Runs a sample of a clang suite under examples/llvm-clang and under the suite's own lit.cfg.ts, and compares verdicts.
//
//   deno run -A scripts/compare_llvm_example.ts SUITE [--every=8] [--llvm-config=llvm-config-22]
//
// The sample is every Nth test by name, and every test with a REQUIRES, UNSUPPORTED or XFAIL. The suite's config takes the
// parameters out, tools and include. It lists only some of the build's features by hand, so a site config gives it the
// others; each that it does list must be on in the example too. The exit status is 1 if anything differs.

import { parseArgs } from "@std/cli/parse-args";
import { fromFileUrl, join, resolve } from "@std/path";

const flags = parseArgs(Deno.args, { string: ["_"], default: { "every": 8, "llvm-config": "llvm-config-22" } });
if (flags._.length !== 1 || !(Number(flags.every) >= 1)) {
  console.error("usage: compare_llvm_example.ts SUITE [--every=N] [--llvm-config=PROGRAM]");
  Deno.exit(2);
}
const suite = resolve(String(flags._[0]));
const llvmConfig = String(flags["llvm-config"]);
const root = fromFileUrl(new URL("..", import.meta.url));
const scratch = Deno.makeTempDirSync();

function outputOf(program: string, ...args: string[]): string {
  const { code, stdout, stderr } = new Deno.Command(program, { args }).outputSync();
  if (code !== 0) throw new Error(`${program} ${args.slice(0, 8).join(" ")}: ${new TextDecoder().decode(stderr)}`);
  return new TextDecoder().decode(stdout).trim();
}

const dlit = (...args: string[]) => outputOf(Deno.execPath(), "run", "-A", join(root, "mod.ts"), ...args);

/** A build folder for the root config in `sourceRoot`. */
function site(name: string, sourceRoot: string, params: Record<string, string>, features: string[] = []): string {
  const dir = join(scratch, name);
  Deno.mkdirSync(dir, { recursive: true });
  const config = { sourceRoot, params: { ...params, out: dir }, features };
  Deno.writeTextFileSync(join(dir, "lit.site.cfg.ts"), `export default ${JSON.stringify(config)};\n`);
  return dir;
}

function featuresOf(dir: string): string[] {
  return /Available Features: (.*)/.exec(dlit("--show-suites", dir))![1].split(" ");
}

function verdictsOf(dir: string, names: string[]): Map<string, string> {
  const report = join(dir, "report.json");
  dlit("-q", "--ignore-fail", "-o", report, ...names.map((name) => join(dir, name)));
  const { tests } = JSON.parse(Deno.readTextFileSync(report)) as { tests: { name: string; code: string }[] };
  return new Map(tests.map(({ name, code }) => [name.split(" :: ")[1], code]));
}

function compare(): boolean {
  const tools = outputOf(llvmConfig, "--bindir");
  const twinParams = { tools, include: join(outputOf(join(tools, "clang"), "-print-resource-dir"), "include") };
  const example = site("example", join(root, "examples/llvm-clang"), { suite, "llvm-config": llvmConfig });
  const features = featuresOf(example);
  const lacking = featuresOf(site("twin", suite, twinParams)).filter((name) => !features.includes(name));
  const twin = site("twin", suite, twinParams, features);

  const [listing, twinListing] = [example, twin].map((dir) => dlit("--show-tests", dir));
  const names = [...listing.matchAll(/ :: (.*)/g)].map(([, name]) => name);
  const sample = names.filter((name, index) =>
    index % Number(flags.every) === 0 || /(REQUIRES|UNSUPPORTED|XFAIL):/.test(Deno.readTextFileSync(join(suite, name)))
  );
  const [ours, theirs] = [example, twin].map((dir) => verdictsOf(dir, sample));
  const differing = sample.filter((name) => !ours.has(name) || ours.get(name) !== theirs.get(name));

  if (listing !== twinListing) console.log("The two configs find different tests.");
  for (const name of lacking) console.log(`The example lacks the feature ${name}.`);
  for (const name of differing) console.log(`${name}: twin ${theirs.get(name)}, example ${ours.get(name)}`);
  const counts = [...Map.groupBy(ours.values(), String)].map(([code, { length }]) => `${length} ${code}`).sort();
  console.log(
    `${differing.length} of ${sample.length} verdicts differ, from ${names.length} tests (${counts.join(", ")})`,
  );
  return listing === twinListing && lacking.length + differing.length === 0;
}

try {
  Deno.exitCode = compare() ? 0 : 1;
} finally {
  Deno.removeSync(scratch, { recursive: true });
}
