// What an installed lit makes of a folder: its tests, and the settings of each.

import { execAlone } from "../process/exec.ts";
import { statOf, which } from "../process/which.ts";
import { attempt, describeError, UsageError } from "../text/errors.ts";
import { foldersAbove, join, resolve } from "../text/paths.ts";

/** The settings of a folder under lit. */
export interface LitSettings {
  readonly features: readonly string[];
  /** Each pattern is a regex of Python's, and each replacement a template of `re.sub`. */
  readonly substitutions: readonly (readonly [string, string])[];
  readonly environment: Readonly<Record<string, string>>;
  readonly unsupported: boolean;
  readonly pipefail: boolean;
  /** Whether RUN lines go to the system's shell; null for a format without RUN lines. */
  readonly external: boolean | null;
  readonly execRoot: string;
}

export interface LitView {
  /** The Python that runs lit. */
  readonly python: string;
  /** Each test as `suite :: name`, with the index of its settings. A GoogleTest program is one test. */
  readonly tests: Readonly<Record<string, number>>;
  readonly settings: readonly LitSettings[];
}

/** A config with no tests of its own. It has whichever lit loads it discover the real suite, and writes down the result. */
const PROBE = `
import inspect, json, os, sys
import lit.discovery

folder, report = os.environ.pop("DLIT_FOLDER"), os.environ.pop("DLIT_REPORT")
find = lit.discovery.find_tests_for_inputs
more = [False] * (len(inspect.signature(find).parameters) - 2)
tests, settings, indices = {}, [], {}
for test in find(lit_config, [folder], *more):
    own, steps = test.config, test.path_in_suite
    if getattr(test, "gtest_json_file", None):
        steps = steps[:-2]
    if id(own) not in indices:
        indices[id(own)] = len(settings)
        external = getattr(own.test_format, "execute_external", None)
        settings.append({
            "features": sorted(map(str, own.available_features)),
            "substitutions": [[getattr(a, "pattern", a), str(b)] for a, b in own.substitutions],
            "environment": {name: str(value) for name, value in own.environment.items()},
            "unsupported": bool(own.unsupported),
            "pipefail": bool(own.pipefail),
            "external": None if external is None else bool(external),
            "execRoot": str(test.suite.exec_root),
        })
    name = "/".join(step for step in steps if step not in ("", "."))
    tests[test.suite.name + " :: " + name] = indices[id(own)]
with open(report, "w") as file:
    json.dump({"python": sys.executable, "tests": tests, "settings": settings}, file)
`;

/** The build's own lit if it has one, or else an installed one. It throws a {@link UsageError} if there is none. */
export function findLit(folder: string, given: string | undefined): string {
  const onPath = (name: string) => which(name, Deno.cwd(), Deno.env.get("PATH"));
  if (given !== undefined) {
    const path = onPath(given);
    if (!path) throw new UsageError(`--lit names ${given}, which does not exist`);
    return path;
  }
  const built = [resolve(folder), ...foldersAbove(resolve(folder))].map((above) => join(above, "bin", "llvm-lit"));
  // Debian and its relatives keep each version of LLVM in a folder of its own.
  const versions = attempt(() => Array.from(Deno.readDirSync("/usr/lib"), ({ name }) => name)) ?? [];
  const packaged = versions.filter((name) => /^llvm-\d+$/.test(name)).sort().reverse()
    .map((name) => join("/usr/lib", name, "bin", "lit"));
  const found = built.find(statOf) ?? onPath("lit") ?? onPath("llvm-lit") ?? packaged.find(statOf);
  if (!found) throw new UsageError("found no lit to compare with; install one, or name it with --lit");
  return found;
}

/** Runs the project's Python configs under lit, but none of its tests. It throws a {@link UsageError} if lit fails. */
export async function askLit(lit: string, folder: string, params: readonly string[]): Promise<LitView> {
  const scratch = await Deno.makeTempDir({ prefix: "dlit-compare-" });
  try {
    const report = join(scratch, "report.json");
    Deno.writeTextFileSync(join(scratch, "lit.cfg.py"), PROBE);
    const env = { ...Deno.env.toObject(), DLIT_FOLDER: resolve(folder), DLIT_REPORT: report };
    const argv = [lit, "--show-suites", ...params.map((param) => `--param=${param}`), scratch];
    const output = await execAlone({ cwd: Deno.cwd(), env }, argv, { mergeOutput: true }).then(
      ({ stdout }) => stdout,
      describeError,
    );
    const view = attempt(() => JSON.parse(Deno.readTextFileSync(report)));
    if (!view) throw new UsageError(`${lit} cannot load ${folder}:\n${output.trimEnd()}`);
    return view;
  } finally {
    await Deno.remove(scratch, { recursive: true });
  }
}
