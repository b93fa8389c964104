// Translates the configs of a project together, since the types of its values flow from one file to the next.

import { dirname, relative, SEPARATOR } from "../../text/paths.ts";
import { FIELDS, valueType } from "../library/config.ts";
import { dottedName, type ExprNode, type Node, stringOf } from "../python.ts";
import { twinOf } from "../sources.ts";
import { keyCode, stringLiteral } from "./code.ts";
import { plainObject } from "./plain_object.ts";
import { block, braced, stopAt } from "./statements.ts";
import { T, TypeTable } from "./types.ts";
import { type Problem, type Project, type Source, Unit } from "./unit.ts";

/** The TypeScript for one Python config. It is not formatted yet. */
export interface Twin {
  readonly source: Source;
  readonly code: string;
  readonly problems: readonly Problem[];
}

/** Types settle within a few rounds, unless one grows without end, as that of `x = [x]` does. */
const MAX_ROUNDS = 12;

/** The start of each twin in a folder whose tests end in ".ts". */
const NO_TEST_FOR_LIT =
  `// Because of its suffix, lit takes this file for a test. The next three lines make it skip the file.
// UNSUPPORTED: true
// RUN: true
// END.

`;

/** One round's result for a file: a plain object, or the lines of a function. */
interface Draft {
  readonly unit: Unit;
  readonly heading: readonly string[];
  readonly body: string | readonly string[];
}

/** `ownsTypes` tells whether a root's twin will be written, so that its local configs can import its `Values`. */
export function translateProject(sources: readonly Source[], ownsTypes: (root: Source) => boolean): Twin[] {
  const project = projectOf(sources);
  let drafts: Draft[] = [];
  for (let round = 0, isSettled = false; round < MAX_ROUNDS && !isSettled; round++) {
    const last = drafts;
    drafts = sources.map((source, index) => draftOf(source, project, namesTakenBy(last[index]?.unit)));
    isSettled = project.types.endRound() && round > 0;
  }

  const roots = drafts.filter(({ unit: { source } }) =>
    source.role === "root" && !source.isTemplate && ownsTypes(source)
  );
  const rootOf = ({ unit: { source } }: Draft) =>
    source.role !== "local" || source.isTemplate
      ? undefined
      : roots.findLast(({ unit }) => source.path.startsWith(dirname(unit.source.path) + SEPARATOR));
  const typedFolders = sources.filter(({ python }) => python.nodes.some((node) => Object(node).value === ".ts"))
    .map(({ path }) => dirname(path) + SEPARATOR);
  const looksLikeTest = ({ path, isTemplate }: Source) =>
    !isTemplate && typedFolders.some((folder) => path.startsWith(folder));
  return drafts.map((draft) => {
    const users = [draft, ...drafts.filter((other) => rootOf(other) === draft)];
    const code = moduleOf(draft, users.flatMap(({ unit }) => valuesNeededBy(unit)), rootOf(draft)?.unit.source);
    const { source, problems } = draft.unit;
    return { source, code: looksLikeTest(source) ? NO_TEST_FOR_LIT + code : code, problems };
  });
}

function projectOf(sources: readonly Source[]): Project {
  const nodesOf = (chosen: readonly Source[]) => chosen.flatMap(({ python }) => python.nodes);
  const nodes = nodesOf(sources);
  const isCallOf = (node: Node, name: RegExp) => node.nodeType === "Call" && name.test(dottedName(node.func) ?? "");
  const setValues = nodes.flatMap((node) => {
    if (node.nodeType === "Attribute" && node.ctx.nodeType === "Store") return node.attr;
    if (isCallOf(node, /^setattr$/)) return stringOf(Object(node).args[1]) ?? [];
    return isCallOf(node, /\.use_clang$/) ? "clang" : [];
  });
  // Any config that loads another comes before it.
  const loaders = sources.filter((source) =>
    source.role !== "local" && nodesOf([source]).some((node) => isCallOf(node, /\.load_config$/))
  );
  return {
    types: new TypeTable(),
    setValues: new Set(setValues),
    loopedValues: new Set(nodes.flatMap((node) => Object(node).iter?.attr ?? [])),
    setBeforeRoot: new Set(nodesOf(loaders).flatMap((node) => node.nodeType === "Attribute" ? node.attr : [])),
    hasOwnModules: nodes.some((node) => /^(sys\.path|site\.addsitedir)$/.test(dottedName(node as ExprNode) ?? "")),
    hasPreamble: nodes.some((node) =>
      Object(node).arg === "preamble_commands" || isCallOf(node, /ShTest$/) && Object(node).args.length > 2
    ),
  };
}

function namesTakenBy(unit: Unit | undefined): Set<string> {
  const imports = [...unit?.imports ?? []].map((name) => name.replace("type ", ""));
  return new Set([...imports, ...unit?.locals ?? [], "exec", "editConfig", "hostRunner"]);
}

function draftOf(source: Source, project: Project, taken: ReadonlySet<string>): Draft {
  const start = () => {
    const unit = new Unit(source, project, taken);
    return { unit, heading: unit.comments.heading(source.python.body[0]?.lineno ?? 1) };
  };
  const { syntaxError, lines } = source.python;
  if (syntaxError) {
    const { unit } = start();
    const reason = `this file, which is not Python 3 (${syntaxError.message})`;
    return { unit, heading: [], body: stopAt(unit, { line: syntaxError.line, reason }, lines) };
  }
  const plain = start();
  const object = plainObject(plain.unit);
  if (object) return { ...plain, body: object };
  const { unit, heading } = start();
  return { unit, heading, body: [...block(unit, source.python.body), ...unit.comments.before(Infinity)] };
}

/** A site config lists only the values that it reads back. The root config has the types of the others. */
function valuesNeededBy({ source, values }: Unit): string[] {
  return source.role === "site" ? [...values.read] : [...values.read, ...values.set];
}

function moduleOf({ unit: u, heading, body }: Draft, values: readonly string[], root: Source | undefined): string {
  const declarations: string[] = [];
  let typesImport = "";
  if (values.length > 0 && root) {
    const path = relative(dirname(u.source.path), twinOf(root.path)).replaceAll(SEPARATOR, "/");
    typesImport = `import type { Values } from "${path.startsWith(".") ? path : `./${path}`}";`;
  } else if (values.length > 0) declarations.push(valuesInterface(u, values));

  const config = typeof body === "string" ? body : functionOf(u, body, values.length > 0 ? "<Values>" : "");
  const imports = [...u.modules].sort(([a], [b]) => a < b ? -1 : 1).map(([module, names]) => {
    const isPlugin = names.some((name) => module.endsWith(`/${name}`));
    return `import ${isPlugin ? names[0] : `{ ${names.join(", ")} }`} from "${module}";`;
  });
  const parts = [
    heading.join("\n"),
    [...imports, typesImport].join("\n"),
    ...declarations,
    `export default ${config};`,
  ];
  return `${parts.map((part) => part.trim()).filter(Boolean).join("\n\n")}\n`;
}

function valuesInterface(u: Unit, names: readonly string[]): string {
  const fields = [...new Set(names)].filter((name) => !Object.hasOwn(FIELDS, name)).sort()
    .map((name) => `${keyCode(stringLiteral(name))}: ${u.annotation(valueType(u, name))};`);
  if (u.source.role !== "site") return `/** The project's own values. */\nexport interface Values ${braced(fields)}`;
  u.imports.add("type AnyValues");
  return `interface Values extends AnyValues ${braced(fields)}`;
}

function functionOf(u: Unit, body: readonly string[], typeArgument: string): string {
  const has = (name: Parameters<Unit["local"]>[0]) => u.locals.has(name);
  const members = [...(["dir", "params", "note", "warn"] as const).filter(has), ...has("run") ? ["exec"] : []].join(
    ", ",
  );
  const context = has("llvm") ? ", context" : members && `, { ${members} }`;
  const prologue = [
    ...has("values") ? ["const { values } = config;"] : [],
    ...has("llvm") && members ? [`const { ${members} } = context;`] : [],
    ...has("llvm") ? ["const llvm = new LlvmSetup(config, context);"] : [],
    ...has("run") ? [`const run = ${u.call("hostRunner", ["exec"], T.function).code};`] : [],
  ];
  const lines = [...prologue, "", ...body, ...u.epilogue.size > 0 ? ["", ...u.epilogue] : []];
  return `${u.imported("editConfig")}${typeArgument}(${u.scope.awaits ? "async " : ""}(config${context}) => ${
    braced(lines)
  })`;
}
