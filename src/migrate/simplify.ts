// Rewrites some idioms of Python into plainer ones, before the translation sees them.

import { type Module, parse, unparse, walk } from "py-ast";
import { isAlwaysThere, modulesOf, takesImportError } from "./modules.ts";
import {
  blocksOf,
  dottedName,
  elementsOf,
  type ExprNode,
  lastLineOf,
  type Node,
  type Of,
  type StmtNode,
} from "./python.ts";

export function simplified(module: Module): StmtNode[] {
  for (const name of ["lit_config", "llvm_config"]) dropPassedGlobal(nodesIn(module), name);
  for (const node of nodesIn(module)) if (node.nodeType === "Try") dropImportHandlers(node);
  for (const call of nodesIn(module).filter((node) => node.nodeType === "Call")) {
    spellOutDict(call);
    bindTextMethod(call);
  }
  return simplifiedBlock(withoutRootFinder(module));
}

function nodesIn(node: Module | Node): Node[] {
  return [...walk(node)] as Node[];
}

function simplifiedBlock(block: readonly StmtNode[]): StmtNode[] {
  const statements = block.flatMap((statement) => {
    for (const inner of blocksOf(statement)) inner.splice(0, inner.length, ...simplifiedBlock(inner));
    // What only a type checker runs is of no use here.
    const isForTypes = statement.nodeType === "If" &&
      /^(typing\.)?TYPE_CHECKING$/.test(dottedName(statement.test) ?? "");
    return isForTypes ? statement.orelse : withoutRenaming(statement) ?? withoutWith(statement);
  });
  for (const [index, statement] of statements.slice(0, -1).entries()) {
    moveInputToStart(statement, statements[index + 1]);
  }
  return statements;
}

/** Makes `with X as name:` an assignment followed by the body, and by the removal of what was temporary. */
function withoutWith(statement: StmtNode): StmtNode[] {
  if (statement.nodeType !== "With" || statement.items.some(({ optional_vars }) => !optional_vars)) return [statement];
  const { lineno, col_offset } = statement;
  const openings = statement.items.map(({ context_expr: value, optional_vars }): StmtNode => (
    { nodeType: "Assign", targets: [optional_vars!], value, lineno, col_offset, end_lineno: value.end_lineno }
  ));
  const finalbody = statement.items.flatMap(({ context_expr, optional_vars }) =>
    parse(cleanUpAfter(context_expr, unparse(optional_vars!).trim())).body
  );
  if (finalbody.length === 0) return [...openings, ...statement.body];
  const lastLine = lastLineOf(statement);
  for (const node of finalbody.flatMap(nodesIn)) {
    Object.assign(node, { lineno: lastLine, end_lineno: lastLine, col_offset: Infinity });
  }
  return [...openings, {
    nodeType: "Try",
    body: statement.body,
    handlers: [],
    orelse: [],
    finalbody,
    lineno,
    col_offset,
  }];
}

/** Changes a call that makes something temporary into one that makes it to stay, and gives the Python that removes it. */
function cleanUpAfter(call: ExprNode, variable: string): string {
  if (call.nodeType !== "Call" || call.func.nodeType !== "Attribute") return "";
  const name = dottedName(call.func);
  if (name === "tempfile.TemporaryDirectory") {
    call.func.attr = "mkdtemp";
    return `shutil.rmtree(${variable})\n`;
  }
  if (name !== "tempfile.NamedTemporaryFile" || call.keywords.some(({ arg }) => arg === "delete")) return "";
  const { lineno, col_offset } = call;
  const value: ExprNode = { nodeType: "Constant", value: false, lineno, col_offset };
  call.keywords.push({ nodeType: "Keyword", arg: "delete", value, lineno, col_offset });
  return `os.remove(${variable}.name)\n`;
}

/** A translation runs a program to its end at once, so input that the next statement sends has to be given at its start. */
function moveInputToStart(start: StmtNode, next: StmtNode): void {
  if (
    start.nodeType !== "Assign" || start.value.nodeType !== "Call" || !dottedName(start.value.func)?.endsWith("Popen")
  ) return;
  const process = dottedName(start.targets[0]);
  const result = next.nodeType === "Assign" || next.nodeType === "Expr" ? next.value : undefined;
  const call = result?.nodeType === "Subscript" ? result.value : result;
  if (call?.nodeType !== "Call" || call.func.nodeType !== "Attribute") return;
  if (![`${process}.communicate`, `${process}.stdin.write`].includes(dottedName(call.func) ?? "")) return;
  const keyword = call.keywords.findIndex(({ arg }) => arg === "input");
  const value = keyword < 0 ? call.args.shift() : call.keywords.splice(keyword, 1)[0].value;
  if (!value) return;
  start.value.keywords.push({
    nodeType: "Keyword",
    arg: "input",
    value,
    lineno: value.lineno,
    col_offset: value.col_offset,
  });
  if (call.func.attr === "write") call.func.attr = "flush";
}

/** What stands in for a module that is always there never runs, and must not make a variable of the module's name. */
function dropImportHandlers(node: Of<"Try">): void {
  const inner = node.body.flatMap(nodesIn);
  const imports = inner.filter((part) => part.nodeType === "Import" || part.nodeType === "ImportFrom");
  const importsByName = inner.some((part) =>
    /^(__import__|import_module|find_spec)$/.test(Object(part).id ?? Object(part).attr)
  );
  if (imports.length === 0 || importsByName || !imports.flatMap(modulesOf).every(isAlwaysThere)) return;
  node.handlers = imports.length === node.body.length
    ? []
    : node.handlers.filter((handler) => !takesImportError(handler) || elementsOf(handler.type));
}

/** What is left of an assignment that gives one of lit's objects the name that it has anyway. */
function withoutRenaming(statement: StmtNode): StmtNode[] | undefined {
  if (statement.nodeType !== "Assign" && statement.nodeType !== "AnnAssign") return;
  const targets = statement.nodeType === "Assign" ? statement.targets : [statement.target];
  const [name, value] = [targets.length === 1 ? dottedName(targets[0]) : undefined, statement.value];
  const { lineno, col_offset, end_lineno } = statement;
  if (name === "config" || name === "lit_config") {
    // These lines are there for linters, which do not know that lit defines both names.
    const isItself = new RegExp(
      `^(${name}|(eval\\(|(globals|locals|vars)\\(\\)(\\[|\\.get\\())['"]${name}['"][\\])])$`,
    );
    const cast = value?.nodeType === "Call" && /^(typing\.)?cast$/.test(dottedName(value.func) ?? "")
      ? value.args[1]
      : value;
    return !cast || isItself.test(unparse(cast).trim())
      ? [{ nodeType: "Pass", lineno, col_offset, end_lineno }]
      : undefined;
  }
  if (name !== "llvm_config" || !value) return;
  if (dottedName(value) === "lit.llvm.llvm_config") return [{ nodeType: "Pass", lineno, col_offset, end_lineno }];
  if (value.nodeType !== "Call" || !/(^|\.)LLVMConfig$/.test(dottedName(value.func) ?? "")) return;
  return [{ nodeType: "Expr", value, lineno, col_offset, end_lineno }];
}

/** There is only one `lit_config` or `llvm_config`, so a function that is handed it may as well use the global one. */
function dropPassedGlobal(nodes: readonly Node[], global: string): void {
  for (const definition of nodes.filter((node) => node.nodeType === "FunctionDef")) {
    const { args, defaults } = definition.args;
    const index = args.findIndex(({ arg }) => arg === global);
    const mentions = nodes.filter((node) => node.nodeType === "Name" && node.id === definition.name);
    const calls = nodes.filter((node) => node.nodeType === "Call").filter(({ func }) => mentions.includes(func));
    const isPassed = ({ args }: Of<"Call">) => index < args.length && dottedName(args[index]) === global;
    if (
      index < 0 || index >= args.length - defaults.length || calls.length < mentions.length || !calls.every(isPassed)
    ) continue;
    for (const list of [args, ...calls.map((call) => call.args)]) list.splice(index, 1);
  }
}

/** Makes `dict(a=1)` into `dict({"a": 1})`, and the same for a dict's `update`. */
function spellOutDict(call: Of<"Call">): void {
  if (!/^dict$|\.update$/.test(dottedName(call.func) ?? "") || call.keywords.length === 0) return;
  const { lineno, col_offset, end_lineno } = call;
  const keys = call.keywords.map(({ arg }): ExprNode | null =>
    arg ? { nodeType: "Constant", value: arg, lineno, col_offset } : null
  );
  const values = [...call.args, ...call.keywords.map(({ value }) => value)];
  call.args = [{
    nodeType: "Dict",
    keys: [...call.args.map(() => null), ...keys],
    values,
    lineno,
    col_offset,
    end_lineno,
  }];
  call.keywords = [];
}

/** Makes `str.format(text, a)` into `text.format(a)`. */
function bindTextMethod({ func, args }: Of<"Call">): void {
  const isUnbound = func.nodeType === "Attribute" && dottedName(func.value) === "str";
  if (isUnbound && args.length > 0 && args[0].nodeType !== "Starred") func.value = args.shift()!;
}

/** How many local configs look for the root. Since no config has a parent, the function gives back its argument. */
const ROOT_FINDER = /^def \w+\((\w+)\): if (?:not \1\.parent|\1\.parent is None): return \1 return \w+\(\1\.parent\)$/;

function withoutRootFinder(module: Module): StmtNode[] {
  const finder = module.body.filter((statement) => statement.nodeType === "FunctionDef")
    .find((definition) => ROOT_FINDER.test(unparse(definition).trim().replace(/\s+/g, " ")));
  if (!finder) return module.body;
  for (const node of nodesIn(module)) {
    if (node.nodeType === "Call" && dottedName(node.func) === finder.name && node.args.length === 1) {
      Object.assign(node, {
        nodeType: "Attribute",
        value: node.args[0],
        attr: "root",
        ctx: { nodeType: "Load" },
        func: undefined,
        args: [],
      });
    }
  }
  return module.body.filter((statement) => statement !== finder);
}
