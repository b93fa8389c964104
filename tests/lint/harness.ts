import { assertEquals } from "@std/assert";
import { relative } from "@std/path";
import { shellFormat } from "../../plugins/shell.ts";
import { inheritedEnvironment } from "../../src/config/environment.ts";
import { SuiteFinder } from "../../src/discovery/suites.ts";
import { lint } from "../../src/lint/lint.ts";
import { config, folderWith } from "../harness.ts";

export async function lintFolder(dir, { paths = ["."], overrides = {}, params = {} } = {}) {
  const finder = new SuiteFinder({ params, environment: inheritedEnvironment(), defaults: {} });
  const report = await lint(paths.map((path) => `${dir}/${path}`), finder, { defaultFormat: shellFormat, overrides });
  return report.findings;
}

/** Lints a suite of these files, or of one `a.t`. `settings` are the config's fields, or its whole text. */
export async function findingsIn(files, settings = {}, options = {}) {
  using suite = folderWith({
    "lit.cfg.ts": typeof settings === "string" ? settings : config({ excludes: ["Inputs"], ...settings }),
    ...typeof files === "string" ? { "a.t": files } : files,
  });
  const findings = await lintFolder(suite.dir, options);
  return findings.map((finding) => ({ ...finding, file: relative(suite.dir, finding.file) }));
}

/**
 * Asserts a suite's findings. Each is written `[FILE:]LINE[:COLUMN] RULE`, then ` => TEXT` for a certain repair,
 * ` -> TEXT` for a likely one, or ` ~ TEXT` for a piece of the message.
 */
export async function expectFindings(files, expected, settings = {}, options = {}) {
  const found = (await findingsIn(files, settings, options)).map(({ file, line, column, rule, message, repair }, i) => {
    const [, place = "", how, piece] = /^(\S+) \S+(?: (=>|->|~) (.*))?$/s.exec(expected[i] ?? "") ?? [];
    const where = `${file === "a.t" ? "" : `${file}:`}${line}${/\d:\d+$/.test(place) ? `:${column}` : ""}`;
    const detail = how === "~" || i >= expected.length
      ? ` ~ ${message.includes(piece) ? piece : message}`
      : how
      ? ` ${repair?.certain ? "=>" : "->"} ${repair?.to}`
      : "";
    return `${where} ${rule}${detail}`;
  });
  assertEquals(found, expected, `in ${JSON.stringify(files)}`);
}

/** One Deno test for each `name: [files, findings, settings, options]`. */
export function cases(table) {
  for (const [name, args] of Object.entries(table)) Deno.test(name, () => expectFindings(...args));
}
