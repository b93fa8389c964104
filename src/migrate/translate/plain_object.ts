// A config that only sets constants becomes a plain object.

import { FIELDS, fieldValue, ROOT_FIELDS, withoutSet } from "../library/config.ts";
import { formatSettings } from "../library/lit.ts";
import { substitution } from "../library/substitutions.ts";
import { descendants, dottedName, elementsOf, type ExprNode, lastLineOf, type StmtNode, stringOf } from "../python.ts";
import { keyCode, refuse, Untranslatable } from "./code.ts";
import { importing } from "./imports.ts";
import type { Unit } from "./unit.ts";

/** What one statement gives: a field's whole value, or more items for it. */
type Setting =
  | { readonly path: string; readonly value: string }
  | { readonly path: string; readonly items: readonly string[]; readonly brackets: "[]" | "{}" };

const CONSTANT_NODES = /^(Constant|List|Tuple|Set|Dict|BinOp|Add|Load)$/;

/** The object literal for a file, if all its statements are constant settings and their order does not matter. */
export function plainObject(u: Unit): string | undefined {
  if (u.source.role === "site" || u.source.role === "shared") return;
  const fields = new Map<string, { setting: Setting; comments: string[] }>();
  let pending: string[] = [];
  try {
    for (const statement of u.source.python.body) {
      pending.push(...u.comments.before(statement.lineno));
      const settings = settingsOf(u, statement);
      pending.push(...u.comments.within(lastLineOf(statement), JSON.stringify(settings)));
      for (const setting of settings) {
        const earlier = fields.get(setting.path);
        if (!earlier) fields.set(setting.path, { setting, comments: pending });
        else if ("items" in earlier.setting && "items" in setting) {
          const [first, ...rest] = setting.items;
          const comments = pending.filter(Boolean).map((comment) => `\n${comment}\n`).join("");
          earlier.setting = { ...setting, items: [...earlier.setting.items, comments + (first ?? ""), ...rest] };
        } else refuse("a field that is set twice");
        pending = [];
      }
    }
  } catch (error) {
    if (error instanceof Untranslatable) return;
    throw error;
  }
  const names = [...fields.keys()].map((path) => path.split(".").at(-1));
  const keys = [...fields.values()].flatMap(({ setting }) =>
    "items" in setting && setting.brackets === "{}" ? setting.items : []
  );
  if (
    new Set(names).size < names.length ||
    new Set(keys.map((key) => /\w+"?:/.exec(key.split("\n").at(-1)!)?.[0])).size < keys.length
  ) return;

  const groups = Map.groupBy(fields, ([path]) => path.split(".")[0]);
  const entries = [...groups].map(([name, members]) => {
    const comments = members.flatMap(([, { comments }]) => comments).map((comment) => `${comment}\n`).join("");
    const inner = members.map(([path, { setting }]) => `${path.split(".").at(-1)}: ${valueOf(setting)}`).join(", ");
    return comments + (members[0][0].includes(".") ? `${name}: { ${inner} }` : inner);
  });
  const closing = [...pending, ...u.comments.before(Infinity)].filter(Boolean);
  const isShort = entries.length < 3 && closing.length === 0 && !entries.join().includes("//");
  if (isShort) return `{ ${entries.map((entry) => entry.trim()).join(", ")} }`;
  return `{\n${entries.map((entry) => `${entry},\n`).join("").trimStart()}${closing.join("\n")}\n}`;
}

function valueOf(setting: Setting): string {
  return "value" in setting ? setting.value : setting.brackets[0] + setting.items.join(", ") + setting.brackets[1];
}

function constant(node: ExprNode): ExprNode {
  return descendants(node).every(({ nodeType }) => CONSTANT_NODES.test(nodeType)) ? node : refuse("logic");
}

function fieldOf(node: ExprNode): string {
  return /^config\.(\w+)$/.exec(dottedName(node) ?? "")?.[1] ?? refuse("logic");
}

function settingsOf(u: Unit, statement: StmtNode): Setting[] {
  if (statement.nodeType === "Import" || statement.nodeType === "ImportFrom") {
    importing(u, statement);
    return [];
  }
  if (statement.nodeType === "Pass") return [];
  if (statement.nodeType === "AugAssign" && /Add|BitOr/.test(statement.op.nodeType)) {
    return [additions(u, fieldOf(statement.target), elementsOf(withoutSet(statement.value)) ?? refuse("logic"))];
  }
  if (statement.nodeType === "Assign" && statement.targets.length === 1) {
    return assigned(u, statement.targets[0], statement.value);
  }
  const call = statement.nodeType === "Expr" && statement.value.nodeType === "Call" ? statement.value : refuse("logic");
  if (call.func.nodeType !== "Attribute" || call.args.length !== 1 || call.keywords.length > 0) return refuse("logic");
  const items = /^(add|append)$/.test(call.func.attr)
    ? call.args
    : /^(extend|update)$/.test(call.func.attr) && elementsOf(withoutSet(call.args[0]));
  return [additions(u, fieldOf(call.func.value), items || refuse("logic"))];
}

/** Whether a list may have items already, which the config's own must go after or stand in place of. */
function mayInherit(u: Unit, attribute: string): boolean {
  return u.source.role === "local" || u.project.setBeforeRoot.has(attribute);
}

function additions(u: Unit, attribute: string, nodes: readonly ExprNode[]): Setting {
  const items = nodes.map(constant).map((node) =>
    (attribute === "substitutions" ? substitution(u, node) : u.text(node)).code
  );
  const path = {
    available_features: "features",
    excludes: "excludes",
    suffixes: "append.suffixes",
    substitutions: mayInherit(u, attribute) ? "append.substitutions" : "substitutions",
  }[attribute];
  return { path: path ?? refuse("logic"), items, brackets: "[]" };
}

function assigned(u: Unit, target: ExprNode, value: ExprNode): Setting[] {
  if (target.nodeType === "Subscript" && fieldOf(target.value) === "environment" && stringOf(target.slice) !== "PATH") {
    const item = `${keyCode(u.text(constant(target.slice)))}: ${u.text(constant(value)).code}`;
    return [{ path: "environment", items: [item], brackets: "{}" }];
  }
  const attribute = fieldOf(target);
  if (attribute === "test_format" && value.nodeType === "Call" && !dottedName(value.func)?.endsWith("ExecutableTest")) {
    [...value.args, ...value.keywords.map(({ value }) => value)].forEach(constant);
    return Object.entries(formatSettings(u, value))
      .filter(([path, code]) => path !== "shell" || code !== '"lit"' || mayInherit(u, attribute))
      .map(([path, code]) => ({ path, value: path === "plugins" ? `[${code}]` : code }));
  }
  if (!Object.hasOwn(FIELDS, attribute) || /^(environment|available_features)$/.test(attribute)) return refuse("logic");
  if (ROOT_FIELDS.includes(attribute) && u.source.role === "local") return refuse("a setting without effect");
  const [field] = FIELDS[attribute];
  if (field.endsWith("Root")) {
    return fieldValue(u, attribute, value).code === "dir" ? [{ path: field, value: '"."' }] : refuse("logic");
  }
  const isReplaced = (field === "excludes" || field === "substitutions") && mayInherit(u, attribute);
  return [{
    path: isReplaced ? `replace.${field}` : field,
    value: fieldValue(u, attribute, constant(withoutSet(value))).code,
  }];
}
