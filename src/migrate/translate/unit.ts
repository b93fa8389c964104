// The state of one file's translation, and the conversions that every part of it needs.

import { mayBeGiven } from "../modules.ts";
import { descendants, dottedName, type ExprNode, type Node, type PythonFile } from "../python.ts";
import {
  argumentList,
  BINDS,
  conditional,
  type Expr,
  expr,
  infix,
  member,
  refuse,
  stringLiteral,
  within,
} from "./code.ts";
import { Comments } from "./comments.ts";
import { translateExpression } from "./expressions.ts";
import { Scope, scopeOf, sharedBy } from "./scope.ts";
import {
  is,
  isNumber,
  isPrimitive,
  isSequence,
  isText,
  isVague,
  itemOf,
  listOf,
  required,
  T,
  type Type,
  type TypeTable,
  typeText,
} from "./types.ts";

/** A Python config to translate. */
export interface Source {
  readonly path: string;
  readonly role: "site" | "root" | "local" | "shared";
  readonly isTemplate: boolean;
  readonly python: PythonFile;
}

/** What the files of a project know of each other. */
export interface Project {
  readonly types: TypeTable;
  /** The names of the project's values that some file sets. */
  readonly setValues: ReadonlySet<string>;
  /** The names of the project's values that some loop goes through. */
  readonly loopedValues: ReadonlySet<string>;
  /** The attributes of `config` that a site config, or another that loads a root config, touches. */
  readonly setBeforeRoot: ReadonlySet<string>;
  /** Whether a config gives its tests a preamble, which the next `ShTest` must then take away. */
  readonly hasPreamble: boolean;
  /** Whether a config adds folders to those in which Python looks for modules. */
  readonly hasOwnModules: boolean;
}

/** A piece of Python that was left for a person. */
export interface Problem {
  readonly line: number;
  readonly reason: string;
}

/** The module of each name that a translation may import. All others are the toolbox's. */
const MODULES: Readonly<Record<string, string>> = {
  editConfig: "dlit",
  AnyValues: "dlit",
  pythonRegExp: "dlit",
  ConfigDraft: "dlit",
  ExecResult: "dlit",
  Substitution: "dlit",
  LlvmSetup: "dlit/plugins/llvm",
  ToolSpec: "dlit/plugins/llvm",
  toolPattern: "dlit/plugins/llvm",
  litItaniumTriple: "dlit/plugins/llvm",
  litMicrosoftTriple: "dlit/plugins/llvm",
  executable: "dlit/plugins/executable",
  googletest: "dlit/plugins/googletest",
};

const RESERVED = new Set(
  `arguments await case catch const debugger default delete do enum eval export extends false function implements
  instanceof interface let new null package private protected public static super switch this throw true typeof undefined
  var void Array Boolean Deno Error JSON Math Number Object RegExp Set String Values context error`.split(/\s+/),
);

/** What a config's function has at hand: members of its context, and constants at its top. */
export type Local = "params" | "dir" | "note" | "warn" | "exec" | "values" | "run" | "llvm";

export class Unit {
  readonly problems: Problem[] = [];
  readonly comments: Comments;
  /** The imported names in use. One that starts with "type " is a type. */
  readonly imports = new Set<string>();
  readonly locals = new Set<Local>();
  /** The statements that end the config's function. */
  readonly epilogue = new Set<string>();
  /** The project's values that this file sets, and those that it reads. */
  readonly values = { set: new Set<string>(), read: new Set<string>() };
  /** What Python's `import` statements have bound, as full dotted names. */
  readonly aliases = new Map<string, string>();
  /** The types that variables are known to have at this point, where that is less than all they may ever hold. */
  narrowed = new Map<string, Type>();
  /** Counts the reads of what TypeScript knows only as `any`. Code that holds one needs annotations. */
  looseReads = 0;
  /** The variable of the `catch` that this point lies in. */
  caught?: string;
  /** The names that the handlers around this point give to that error. */
  readonly errorNames = new Set<string>();
  /** What `break` becomes in the loop that this point lies in. */
  breaking = "break;";
  scope: Scope;
  readonly #pythonNames: ReadonlySet<string>;
  readonly #shared: readonly string[];

  /** `taken` holds the names that the last round imported, which variables must keep clear of. */
  constructor(readonly source: Source, readonly project: Project, private readonly taken: ReadonlySet<string>) {
    const { body } = source.python;
    this.scope = scopeOf(source.python, () => new Scope(source.path, body, []));
    this.comments = new Comments(source.python);
    this.#shared = sharedBy(body);
    this.#pythonNames = new Set(
      source.python.nodes.flatMap((node) =>
        node.nodeType === "Name" ? node.id : Object(node).name ?? Object(node).arg ?? []
      ),
    );
  }

  /** The name of a variable in TypeScript's style. */
  nameOf(name: string): string {
    const camel = camelCase(name);
    const isShared = [...this.#pythonNames].some((other) => other !== name && camelCase(other) === camel);
    return this.#clear(isShared ? name : camel, RESERVED);
  }

  /** A name for a variable that the Python does not have. */
  freshName(name: string): string {
    return this.#clear(name, new Set([...this.#pythonNames].map((python) => this.nameOf(python))));
  }

  #clear(name: string, others: ReadonlySet<string>): string {
    if (!others.has(name) && !this.taken.has(name)) return name;
    const own = `own${name[0].toUpperCase()}${name.slice(1)}`;
    return [...this.#pythonNames].some((other) => camelCase(other) === own) ? `${own}_` : own;
  }

  /** Runs `translate` with the variables of an inner scope. */
  inScope<Result>(scope: Scope, translate: () => Result): Result {
    const [outer, narrowed] = [this.scope, this.narrowed];
    this.scope = scope;
    this.narrowed = new Map();
    try {
      return translate();
    } finally {
      this.scope = outer;
      this.narrowed = narrowed;
    }
  }

  /** All that a variable may hold. */
  typeOf(name: string): Type {
    return this.project.types.get(`${this.scope.find(name)!.key} ${name}`);
  }

  /** Records that a variable may hold this type. */
  widen(name: string, type: Type, scope: Scope = this.scope.find(name)!): void {
    this.project.types.add(`${scope.key} ${name}`, type);
  }

  /** Records the type that a variable has from here on. */
  narrow(name: string, type: Type): void {
    if (!this.#shared.includes(name)) this.narrowed.set(name, type);
  }

  /** The full name of what an expression names in a module or in lit, such as `os.path.join`. */
  globalName(node: ExprNode): string | undefined {
    const [first, ...rest] = dottedName(node)?.split(".") ?? [];
    if (first === undefined || first === "config" || this.scope.find(first) || this.errorNames.has(first)) return;
    return [this.aliases.get(first) ?? first, ...rest].join(".")
      .replace(/^lit\.llvm\.(?=llvm_config)/, "")
      // Before 2013, `lit` was what `lit_config` is today. Some configs still ask which of the two they have.
      .replace(
        /^(lit|llvm_config\.lit_config)(?=\.(params|load_config|fatal|error|warning|note|isWindows|useValgrind)\b)/,
        "lit_config",
      );
  }

  /** Whether Python has no value for a name that is no variable here. */
  isUndefined(name: string): boolean {
    const mayBind = (node: Node) =>
      (node.nodeType === "Import" || node.nodeType === "ImportFrom") &&
        node.names.some((alias) => [name, "*"].includes(alias.asname ?? alias.name.split(".")[0])) ||
      node.nodeType === "Name" && /^(exec|globals|locals|vars)$/.test(node.id);
    return !mayBeGiven(name) && !this.#shared.includes(name) && !this.source.isTemplate &&
      !this.source.python.nodes.some(mayBind);
  }

  /** A call of an imported function. */
  call(name: string, args: readonly (Expr | string | undefined)[], type: Type): Expr {
    return expr(`${this.imported(name)}(${argumentList(args)})`, type);
  }

  imported(name: string): string {
    this.imports.add(name);
    return name;
  }

  /** The import statements' modules, each with its names. */
  get modules(): Map<string, string[]> {
    const names = [...this.imports].filter((name) => !this.imports.has(name.split(" ")[1]));
    return Map.groupBy(names, (name) => MODULES[name.replace("type ", "")] ?? "dlit/plugins/toolbox");
  }

  local(name: Local, type: Type = T.unknown): Expr {
    this.locals.add(name);
    return expr(name, type);
  }

  awaited(promise: Expr): Expr {
    this.scope.awaits = true;
    return expr(`await ${promise.code}`, promise.type, BINDS.unary);
  }

  /** A type as an annotation. */
  annotation(type: Type): string {
    const text = typeText(type);
    for (const name of text.match(/\b[A-Z]\w+/g) ?? []) {
      if (!/^(Set|Record|RegExp|Generator)/.test(name)) this.imports.add(`type ${name}`);
    }
    return text;
  }

  /** An expression whose value is used. */
  expr(node: ExprNode): Expr {
    const value = translateExpression(this, node);
    if (value.type.kind === "effect") refuse("the value of a call that changes something");
    if (isVague(value.type)) this.looseReads++;
    return value;
  }

  #given(value: ExprNode | Expr): Expr {
    return "code" in value ? value : this.expr(value);
  }

  /** A value at a place where Python would fail on None. */
  present(given: ExprNode | Expr): Expr {
    const value = this.#given(given);
    if (value.type.kind === "none") return this.loose(value);
    if (!value.type.optional && (value.type.kind !== "match" || value.hasMatched)) return value;
    return { ...expr(`${within(value, BINDS.member)}!`, required(value.type)), widen: value.widen };
  }

  /** Hides a value's type from TypeScript. */
  loose(value: Expr): Expr {
    this.looseReads++;
    return expr(`${within(value, BINDS.relation)} as ${this.annotation(T.unknown)}`, T.unknown, BINDS.relation);
  }

  /** A value that must be a string. */
  text(given: ExprNode | Expr): Expr {
    const value = this.present(given);
    if (isText(value.type) || isVague(value.type)) return value;
    if (is(value.type, "scalar", "toolOrName")) return expr(`String(${value.code})`, T.str);
    return refuse(`a ${value.type.kind} where text is needed`);
  }

  /** A value that must be a number. */
  number(given: ExprNode | Expr): Expr {
    const value = this.present(given);
    if (isNumber(value.type) || isVague(value.type)) return value;
    if (is(value.type, "scalar", "bool")) return expr(`Number(${value.code})`, T.int);
    return refuse(`a ${value.type.kind} where a number is needed`);
  }

  /** What Python's `str` makes of a value, fit to stand in a template literal. */
  shown(given: ExprNode | Expr): Expr {
    const value = this.#given(given);
    const { type } = value;
    if (is(type, "str", "path")) {
      return type.optional
        ? infix(value, "??", stringLiteral("None"), T.str, BINDS.nullish)
        : { ...value, type: T.str };
    }
    if (type.kind === "int" && !type.optional) return value;
    if (type.kind === "bytes") {
      return infix(stringLiteral("b"), "+", this.call("quoted", [value], T.str), T.str, BINDS.sum);
    }
    if (type.kind === "tuple" && !type.optional) return this.call("quotedTuple", [value], T.str);
    if (type.kind === "float" || !isPrimitive(type) && !isVague(type) && !is(type, "list", "set", "dict", "error")) {
      refuse(`a ${type.kind} as text`);
    }
    return this.call("show", [value], T.str);
  }

  /** Like {@link shown}, but always a string. */
  string(given: ExprNode | Expr): Expr {
    const value = this.shown(given);
    return value.type.kind === "str" ? value : expr(`String(${value.code})`, T.str);
  }

  /** An expression that JavaScript takes for true just when Python does. */
  test(given: ExprNode | Expr): Expr {
    const value = this.#given(given);
    if (value.asTest) return value.asTest;
    const { type } = value;
    // TypeScript refuses a literal as a condition.
    if (/^("(?:[^"\\]|\\.)*"|`[^`]*`|undefined)$/.test(value.code)) return expr(`Boolean(${value.code})`, T.bool);
    if (isVague(type) || type.optional && is(type, "list", "tuple", "set") || type.kind === "dict") {
      return this.call("truthy", [value], T.bool);
    }
    if (!is(type, "list", "tuple", "set")) return type.kind === "path" && !type.optional ? expr("true", T.bool) : value;
    const size = member(
      type.kind === "tuple" ? this.loose(value) : value,
      type.kind === "set" ? "size" : "length",
      T.int,
    );
    const compared = (operator: string, binds: number) => infix(size, operator, expr("0", T.int), T.bool, binds);
    return { ...compared(">", BINDS.relation), negated: compared("===", BINDS.equality) };
  }

  /** Python's `bool` of a value. */
  bool(given: ExprNode | Expr): Expr {
    const test = this.test(given);
    if (/^[01]$/.test(test.code)) return expr(String(test.code === "1"), T.bool);
    return test.type.kind === "bool" && !test.type.optional ? test : expr(`Boolean(${test.code})`, T.bool);
  }

  /** A value that `for … of` and `...` go through as Python does. */
  iterable(given: ExprNode | Expr): Expr {
    const value = this.present(given);
    const { type } = value;
    if (type.kind === "dict") return expr(`Object.keys(${value.code})`, listOf(T.str));
    if (value.code === "new Set()") return { ...expr("[]", listOf(T.never)), isListLiteral: true };
    if (type.kind === "reader") return this.call("linesWithEnds", [value], listOf(T.str));
    if (isVague(type) || type.kind === "scalar") return this.call("itemsOf", [value], listOf(itemOf(type)));
    if (!isSequence(type) && !is(type, "set", "str", "generator")) refuse(`going through a ${type.kind}`);
    // TypeScript would take the pairs in a literal for arrays of mixed items.
    const item = itemOf(type);
    const isMixed = item.kind === "tuple" && new Set(item.items.map(typeText)).size > 1 || is(item, "unknown", "dict");
    if (!isMixed || !value.isListLiteral) return value;
    return expr(`${within(value, BINDS.relation)} as ${this.annotation(listOf(item))}`, listOf(item), BINDS.relation);
  }

  /** The items of a value as an array, which may be the value itself. */
  array(given: ExprNode | Expr): Expr {
    const items = this.iterable(given);
    return is(items.type, "list", "tuple") ? items : expr(`[...${items.code}]`, listOf(itemOf(items.type)));
  }

  /** A value that must be a list of strings. */
  texts(given: ExprNode | Expr): Expr {
    const items = this.array(given);
    const item = itemOf(items.type);
    if (isVague(item) || isText(item) && !item.optional) return items;
    if (isText(item)) return expr(`${within(items, BINDS.relation)} as string[]`, listOf(T.str), BINDS.relation);
    return isPrimitive(item)
      ? member(items, "map(String)", listOf(T.str))
      : refuse(`a list of ${item.kind} where text is needed`);
  }

  /** `test ? yes : no`, where the test may be known now. */
  choice(test: Expr, yes: Expr, no: Expr, type: Type): Expr {
    if (test.code === "true" || test.code === "false") return test.code === "true" ? yes : no;
    return test.code.startsWith("!") && test.negated
      ? conditional(test.negated, no, yes, type)
      : conditional(test, yes, no, type);
  }

  /** Whether a node calls one of the file's functions or runs a program, so that it must be worked out just once. */
  hasEffects(node: ExprNode): boolean {
    return descendants(node).some((part) =>
      part.nodeType === "Call" &&
      (part.func.nodeType === "Name" && this.scope.find(part.func.id) !== undefined ||
        /^(subprocess|tempfile)\./.test(this.globalName(part.func) ?? ""))
    );
  }

  /** Whether a handler for one of these exceptions may see what a node raises, so that its translation must throw too. */
  catches(at: Node, ...exceptions: string[]): boolean {
    const isOwnFunction = (node: Node) => node.nodeType === "Name" && this.scope.find(node.id)?.functionNamed(node.id);
    return this.source.python.nodes.some((node) => {
      if (node.nodeType !== "Try") return false;
      const names = node.handlers.flatMap(({ type }) =>
        type ? descendants(type).map((part) => Object(part).id) : "Exception"
      );
      if (![...exceptions, "Exception"].some((name) => names.includes(name))) return false;
      const guarded = node.body.flatMap(descendants);
      return guarded.includes(at) || this.scope.outer !== undefined && guarded.some(isOwnFunction);
    });
  }
}

function camelCase(name: string): string {
  return /[a-z]/.test(name) ? name.replace(/(?<=[^_])_([a-zA-Z])/g, (_, letter) => letter.toUpperCase()) : name;
}
