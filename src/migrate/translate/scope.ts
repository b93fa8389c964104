// Where variables are declared. A variable of Python's belongs to its whole function, and one of TypeScript's to a block.

import { blocksOf, childrenOf, descendants, type ExprNode, type Node, type Of, type StmtNode } from "../python.ts";

const COMPREHENSIONS = ["ListComp", "SetComp", "DictComp", "GeneratorExp"];

/** The variables of a file, a function, a lambda or a comprehension. */
export class Scope {
  /** The variables that are assigned here, with the parameters. */
  readonly names: ReadonlySet<string>;
  /** Whether the code so far has an `await`. */
  awaits = false;
  /** The variables that hold one string, which is known now. */
  readonly constants = new Map<string, string>();
  #declarations = new Map<StmtNode, Map<string, "const" | "let">>();
  #uses = new Map<string, readonly Node[]>();
  #hoisted = new Map<StmtNode, string[]>();

  /** `key` tells this scope's entries in the type table from those of all others. */
  constructor(
    readonly key: string,
    readonly body: readonly StmtNode[],
    readonly parameters: readonly string[],
    readonly outer?: Scope,
  ) {
    const assigned = assignedBy(body);
    this.names = new Set([...parameters, ...assigned]);
    for (const name of assigned.filter((name) => !parameters.includes(name))) {
      const places = declarationsFor(name, body);
      for (const [statement, keyword] of places ?? []) {
        this.#declarations.set(statement, (this.#declarations.get(statement) ?? new Map()).set(name, keyword));
      }
      if (places) continue;
      const first = body.find((statement) => uses(statement, name).length > 0)!;
      this.#hoisted.set(first, [...this.#hoisted.get(first) ?? [], name]);
    }
  }

  /** The scope that a name belongs to, if it is a variable. */
  find(name: string): Scope | undefined {
    return this.names.has(name) ? this : this.outer?.find(name);
  }

  /** The variables that a statement declares as it assigns them. */
  declaredBy(statement: StmtNode): ReadonlyMap<string, "const" | "let"> {
    return this.#declarations.get(statement) ?? new Map();
  }

  /** The variables that need a bare `let` before a statement. */
  hoistedBefore(statement: StmtNode): readonly string[] {
    return this.#hoisted.get(statement) ?? [];
  }

  /** Whether a variable may be read before a statement has assigned it. */
  isHoisted(name: string): boolean {
    return [...this.#hoisted.values()].flat().includes(name);
  }

  /** The `def` of a name, if nothing else assigns it. */
  functionNamed(name: string): Of<"FunctionDef"> | undefined {
    const stores = this.#usesOf(name).filter(isStore);
    return stores.length === 1 && stores[0].nodeType === "FunctionDef" ? stores[0] : undefined;
  }

  /** Whether only one statement assigns a variable. */
  isSetOnce(name: string): boolean {
    return this.#usesOf(name).filter(isStore).length === 1;
  }

  /** Whether anything reads a variable. */
  reads(name: string): boolean {
    return !this.#usesOf(name).every(isStore);
  }

  #usesOf(name: string): readonly Node[] {
    if (!this.#uses.has(name)) this.#uses.set(name, this.body.flatMap((statement) => uses(statement, name)));
    return this.#uses.get(name)!;
  }
}

const scopes = new WeakMap<object, Scope>();

/** The scope of a file or a function. Working out its declarations takes long, so it is kept from round to round. */
export function scopeOf(owner: object, create: () => Scope): Scope {
  if (!scopes.has(owner)) scopes.set(owner, create());
  const scope = scopes.get(owner)!;
  scope.awaits = false;
  return scope;
}

/** The statements that can declare a variable, or nothing if its value may flow out of the block that first sets it. */
function declarationsFor(name: string, block: readonly StmtNode[]): [StmtNode, "const" | "let"][] | undefined {
  const users = block.filter((statement) => uses(statement, name).length > 0);
  const keywordIn = (statements: readonly StmtNode[]) =>
    statements.flatMap((statement) => uses(statement, name)).filter(isStore).length === 1 ? "const" : "let";
  // A function that is defined earlier reads the variable only once it is called.
  const first = users.find((statement) => statement.nodeType !== "FunctionDef" || statement.name === name);
  if (first && setsOutright(first, name)) return [[first, keywordIn(users)]];

  const places: [StmtNode, "const" | "let"][] = [];
  for (const statement of users) {
    if (statement.nodeType === "For" && namesIn(statement.target).includes(name)) {
      if ([statement.iter, ...statement.orelse].some((part) => uses(part, name).length > 0)) return;
      places.push([statement, keywordIn([statement])]);
      continue;
    }
    const blocks = blocksOf(statement);
    const inBlocks = blocks.flat().flatMap((inner) => uses(inner, name));
    if (statement.nodeType === "FunctionDef" || inBlocks.length !== uses(statement, name).length) return;
    for (const inner of blocks) {
      const found = declarationsFor(name, inner);
      if (!found) return;
      places.push(...found);
    }
  }
  return places;
}

function setsOutright(statement: StmtNode, name: string): boolean {
  if (statement.nodeType === "FunctionDef") return statement.name === name;
  if (statement.nodeType !== "Assign" && statement.nodeType !== "AnnAssign") return false;
  return statement.value !== undefined && uses(statement.value, name).length === 0 &&
    uses(statement, name).every(isStore);
}

function isStore(node: Node): boolean {
  return node.nodeType !== "Name" || node.ctx.nodeType !== "Load";
}

/** Each place below a node that reads or sets the variable of this name, and not another one that hides it. */
export function uses(node: Node, name: string): Node[] {
  if (node.nodeType === "Name") return node.id === name ? [node] : [];
  const own = (node.nodeType === "FunctionDef" || node.nodeType === "ClassDef") && node.name === name ? [node] : [];
  if (node.nodeType === "FunctionDef" || node.nodeType === "Lambda") {
    const locals = [...parametersOf(node), ...node.nodeType === "FunctionDef" ? assignedBy(node.body) : []];
    if (locals.includes(name)) return [...own, ...node.args.defaults.flatMap((value) => uses(value, name))];
  }
  if (COMPREHENSIONS.includes(node.nodeType)) {
    const { generators } = node as Of<"ListComp">;
    if (generators.some(({ target }) => namesIn(target).includes(name))) return uses(generators[0].iter, name);
  }
  if (handlerName(node) === name) return [];
  return [...own, ...childrenOf(node).flatMap((child) => uses(child, name))];
}

function handlerName(node: Node): string | undefined {
  return node.nodeType as string === "ExceptHandler" ? Object(node).name : undefined;
}

export function parametersOf({ args }: Of<"FunctionDef" | "Lambda">): string[] {
  return [...args.posonlyargs, ...args.args, ...args.kwonlyargs, args.vararg, args.kwarg].flatMap((arg) =>
    arg?.arg ?? []
  );
}

/** The variables that a target such as `a, (b, c)` sets. */
export function namesIn(target: ExprNode): string[] {
  if (target.nodeType === "Starred") return namesIn(target.value);
  if (target.nodeType === "Tuple" || target.nodeType === "List") return target.elts.flatMap(namesIn);
  return target.nodeType === "Name" ? [target.id] : [];
}

/** The names that lit defines. Assigning one is no translation of a variable. */
export const LIT_GLOBALS: readonly string[] = ["config", "lit_config"];

/** The variables of its own that a block assigns. Those of the functions in it do not count. */
export function assignedBy(block: readonly StmtNode[]): string[] {
  const below = (node: Node): string[] => {
    if (node.nodeType === "FunctionDef" || node.nodeType === "ClassDef") return [node.name];
    if (node.nodeType === "Name") return isStore(node) ? [node.id] : [];
    if (node.nodeType === "Lambda") return [];
    if (COMPREHENSIONS.includes(node.nodeType)) {
      return descendants(node).flatMap((part) => part.nodeType === "NamedExpr" ? namesIn(part.target) : []);
    }
    return childrenOf(node).flatMap(below);
  };
  const shared = sharedBy(block.filter(({ nodeType }) => nodeType !== "FunctionDef"));
  return [...new Set(block.flatMap(below))].filter((name) => !shared.includes(name) && !LIT_GLOBALS.includes(name));
}

/** The names in `global` and `nonlocal` statements. */
export function sharedBy(block: readonly StmtNode[]): string[] {
  return block.flatMap(descendants).flatMap((node) =>
    node.nodeType === "Global" || node.nodeType === "Nonlocal" ? node.names : []
  );
}
