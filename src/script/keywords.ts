import type { Keyword } from "../model/script.ts";

/** The directives that every test may use, beside RUN, DEFINE and REDEFINE. */
export const STANDARD_KEYWORDS: readonly Keyword[] = [
  { name: "REQUIRES:", kind: "expression" },
  { name: "UNSUPPORTED:", kind: "expression" },
  { name: "XFAIL:", kind: "expression" },
  { name: "ALLOW_RETRIES:", kind: "integer" },
  { name: "NO_RESIDENT.", kind: "tag" },
  { name: "END.", kind: "tag" },
];

/** Read only under `legacyConditions`. */
export const REQUIRES_ANY: Keyword = { name: "REQUIRES-ANY:", kind: "list" };

export const STEP_KEYWORDS: readonly string[] = ["RUN:", "DEFINE:", "REDEFINE:"];

const KINDS = ["tag", "command", "list", "space-list", "expression", "integer", "custom"];

/** What is wrong with a set of added keywords, if anything. */
export function keywordProblem(added: readonly Keyword[]): string | undefined {
  const taken = new Set([...STEP_KEYWORDS, ...STANDARD_KEYWORDS.map(({ name }) => name), REQUIRES_ANY.name]);
  for (const keyword of added) {
    const { name, kind } = keyword;
    if (typeof name !== "string" || name.length < 2) return "a keyword needs a name";
    if (!KINDS.includes(kind)) return `keyword "${name}" has the kind "${kind}"; expected one of ${KINDS.join(", ")}`;
    const ending = kind === "tag" ? "." : ":";
    if (!name.endsWith(ending)) return `keyword "${name}" is of kind "${kind}", so it must end in "${ending}"`;
    if (kind === "custom" && typeof keyword.parse !== "function") return `keyword "${name}" needs a parse function`;
    if (taken.has(name)) return `duplicate keyword "${name}"`;
    taken.add(name);
  }
}
