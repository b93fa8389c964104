import type { ResolvedConfig } from "../model/config.ts";
import type { Conditions, Keyword, Located, Script, Step } from "../model/script.ts";
import { describeThrown, immediate } from "../text/callbacks.ts";
import { decode, decodeFile, encodingOf } from "../text/encoding.ts";
import { locate, LocatedError, systemReason } from "../text/errors.ts";
import { escapeRegExp } from "../text/regexp.ts";
import { parseExpression } from "./boolean_expression.ts";
import { conditionsIn } from "./conditional.ts";
import { holds } from "./conditions.ts";
import { keywordProblem, REQUIRES_ANY, STANDARD_KEYWORDS, STEP_KEYWORDS } from "./keywords.ts";

export const MAX_TEST_BYTES = 256 << 20;

/** The text of a test file, however it was saved. */
export function readTestFile(file: string): string {
  let reason: string;
  try {
    const info = Deno.statSync(file);
    if (info.isFile && info.size <= MAX_TEST_BYTES) return decodeTest(Deno.readFileSync(file));
    reason = info.isFile ? `it is larger than the limit of ${MAX_TEST_BYTES >> 20} MiB` : "it is not a regular file";
  } catch (error) {
    reason = systemReason(error) + (file.includes("\ufffd") ? "; Deno cannot open a file whose name is not UTF-8" : "");
  }
  throw new LocatedError({ file, line: 0 }, `cannot read the test: ${reason}`);
}

/** A test of how a tool treats a UTF-16 byte-order mark may have the mark, and then directives in ASCII. */
function decodeTest(bytes: Uint8Array): string {
  return encodingOf(bytes).startsWith("utf-16") && decode(bytes).includes("RUN:") ? decode(bytes) : decodeFile(bytes);
}

/** Finds the directives in a test's text. It throws a {@link LocatedError} if one is malformed. */
export function parseScript(text: string, file: string, config: ResolvedConfig, extra?: readonly Keyword[]): Script {
  const { added, byName, search } = grammarFor(config, extra);
  const reader = new DirectiveReader(file);
  text = withLineFeeds(text);
  let line = 1;
  let lineStart = 0;
  for (const match of text.matchAll(search)) {
    for (let end = text.indexOf("\n", lineStart); end >= 0 && end < match.index; end = text.indexOf("\n", lineStart)) {
      lineStart = end + 1;
      line++;
    }
    const [, written, rest] = match;
    const piece = { value: rest.trimEnd(), line, column: match.index - lineStart + written.length + 1 };
    if (STEP_KEYWORDS.includes(written)) reader.addStep(written.slice(0, -1) as Step["kind"], piece);
    else if (written === "END.") {
      if (piece.value === "") break;
    } else if (byName.has(written)) reader.addValue(byName.get(written)!, piece);
    else {
      const open = written.indexOf("(");
      const at = { file, line, column: piece.column - written.length + open + 1 };
      const guard = written.slice(open + 1, -2);
      reader.guards.push({ value: guard, line, column: at.column });
      if (locate(at, () => holds(guard, config.features))) {
        reader.addValue(byName.get(`${written.slice(0, open)}:`)!, piece);
      }
    }
  }
  return reader.finish(added, config.conditions);
}

/** In a text with no line feed before its end, lines end in a carriage return. In any other, that is white space. */
export function withLineFeeds(text: string): string {
  const first = text.indexOf("\n");
  return first < 0 || first === text.length - 1 ? text.replaceAll("\r", "\n") : text;
}

interface Grammar {
  readonly added: readonly Keyword[];
  readonly byName: ReadonlyMap<string, Keyword>;
  /** As in lit, a keyword counts anywhere in a line, even inside a word, and only a line's first one counts. */
  readonly search: RegExp;
}

const grammars = new WeakMap<ResolvedConfig, Grammar>();

function grammarFor(config: ResolvedConfig, extra?: readonly Keyword[]): Grammar {
  const known = !extra && grammars.get(config);
  if (known) return known;
  const added = [...new Set([...config.plugins.flatMap((plugin) => plugin.keywords ?? []), ...extra ?? []])];
  const problem = extra && keywordProblem(added);
  if (problem) throw new Error(problem);
  const all = [...STANDARD_KEYWORDS, ...config.legacyConditions ? [REQUIRES_ANY] : [], ...added];
  const sources = all.map(({ name, conditional }) =>
    conditional ? `${escapeRegExp(name.slice(0, -1))}(?:\\([^:\\n]+\\))?:` : escapeRegExp(name)
  );
  const grammar = {
    added,
    byName: new Map(all.map((keyword) => [keyword.name, keyword])),
    search: new RegExp(`(${[...STEP_KEYWORDS, ...sources].join("|")})([^\\n]*)`, "g"),
  };
  if (!extra) grammars.set(config, grammar);
  return grammar;
}

/** Collects directives line by line, joining those that a backslash continues. */
class DirectiveReader {
  readonly guards: Located<string>[] = [];
  #steps: Step[] = [];
  /** Where each line of the open step starts in the file, with its offset in the joined text as the value. */
  #starts: Located<number>[] = [];
  #openStep?: Step;
  #values = new Map<string, Located<unknown>[]>();
  #openValues = new Map<string, Located<string>>();

  constructor(private readonly file: string) {}

  addStep(kind: Step["kind"], piece: Located<string>): void {
    const open = this.#openStep;
    if (open && open.kind !== kind) this.#unterminated(`${open.kind}:`, open);
    const text = withLineNumbers(piece);
    if (open && kind !== "RUN" && text.trim() === "") this.#fail(piece, `the continuation of this ${kind}: is empty`);
    const continues = text.endsWith("\\");
    const own = continues ? text.slice(0, -1) : text;
    const value = (open?.value ?? "") + (kind === "RUN" ? own : ` ${own.trim()}`);
    const step = { ...open ?? piece, kind, value, endLine: piece.line };
    this.#openStep = continues ? step : undefined;
    if (!open) this.#starts = [];
    this.#starts.push({ ...piece, value: value.length - (kind === "RUN" ? own : own.trimEnd()).length });
    if (continues) return;
    this.#addGuards(value);
    this.#steps.push(kind === "RUN" ? step : this.#definition(step));
  }

  #addGuards(text: string): void {
    let index = 0;
    for (const { condition, offset } of conditionsIn(text)) {
      while (this.#starts[index + 1]?.value <= offset) index++;
      const { line, column, value: start } = this.#starts[index];
      this.guards.push({ value: condition, line, column: column + offset - start });
    }
  }

  addValue(keyword: Keyword, piece: Located<string>): void {
    const values = this.#values.get(keyword.name) ?? [];
    this.#values.set(keyword.name, values);
    for (const value of this.#read(keyword, piece)) values.push(value);
  }

  finish(added: readonly Keyword[], folder: Conditions): Script {
    if (this.#openStep) this.#unterminated(`${this.#openStep.kind}:`, this.#openStep);
    for (const [name, open] of this.#openValues) this.#unterminated(name, open);
    const values = <T>(name: string) => (this.#values.get(name) ?? []) as Located<T>[];

    const [retries, repeated] = values<number>("ALLOW_RETRIES:");
    if (repeated) this.#fail(repeated, `ALLOW_RETRIES: was already given on line ${retries.line}`);
    if (retries?.value < 0) this.#fail(retries, "ALLOW_RETRIES: cannot be negative");

    const requires = values<string>("REQUIRES:");
    const any = values<string>(REQUIRES_ANY.name);
    if (any.length) requires.push({ ...any[0], value: any.map(({ value }) => value).join(" || ") });

    return {
      file: this.file,
      steps: this.#steps,
      requires: folder.requires.concat(requires),
      unsupported: folder.unsupported.concat(values("UNSUPPORTED:")),
      xfail: folder.xfail.concat(values("XFAIL:")),
      guards: this.guards,
      retries: retries?.value,
      ...this.#values.has("NO_RESIDENT.") && { noResident: true },
      keywords: Object.fromEntries(added.map(({ name }) => [name, values(name)])),
    };
  }

  #read(keyword: Keyword, piece: Located<string>): Located<unknown>[] {
    switch (keyword.kind) {
      case "tag":
        return [{ ...piece, value: piece.value === "" }];
      case "list":
        return items(piece, /[^,]+/g);
      case "space-list":
        return items(piece, /\S+/g);
      case "command":
        return this.#join(keyword.name, [{ ...piece, value: withLineNumbers(piece) }])
          .map((command) => ({ ...command, value: command.value.trim() }));
      case "expression":
        return this.#join(keyword.name, items(piece, /[^,]+/g)).map((item) => {
          if (item.value !== "*") locate(this.#at(item), () => parseExpression(item.value));
          return item;
        });
      case "integer":
        if (/^\s*[-+]?\d+$/.test(piece.value)) return [{ ...piece, value: Number(piece.value) }];
        return this.#fail(piece, `${keyword.name} needs a whole number, found "${piece.value.trim()}"`);
      case "custom":
        try {
          return [{ ...piece, value: immediate(keyword.parse(piece.value, piece.line), '"parse"') }];
        } catch (error) {
          this.#fail(piece, `${keyword.name} ${describeThrown(error)}`);
        }
    }
  }

  /** Joins the first piece to what an earlier line left open, and holds back a last piece that ends in a backslash. */
  #join(name: string, pieces: Located<string>[]): Located<string>[] {
    const open = this.#openValues.get(name);
    if (open && pieces.length) {
      pieces[0] = { ...open, value: open.value + pieces[0].value };
      this.#openValues.delete(name);
    }
    const last = pieces.at(-1);
    if (!last?.value.endsWith("\\")) return pieces;
    this.#openValues.set(name, { ...last, value: last.value.slice(0, -1) });
    return pieces.slice(0, -1);
  }

  #definition(step: Step): Step {
    const equals = step.value.indexOf("=");
    if (equals < 0) this.#fail(step, `expected "${step.kind}: %{name} = value", found no "="`);
    const name = step.value.slice(0, equals).trim();
    if (!/^%\{[_a-zA-Z][-:\w]*\}$/.test(name)) {
      this.#fail(step, `"${name}" is no name for a substitution; expected "%{name}", of letters, digits and "-_:"`);
    }
    return { ...step, name, value: step.value.slice(equals + 1).trim() };
  }

  #unterminated(name: string, at: Located<string>): never {
    this.#fail(at, `this ${name} ends in a backslash, but no ${name} line continues it`);
  }

  #at({ line, column }: Located<unknown>): { file: string; line: number; column: number } {
    return { file: this.file, line, column };
  }

  #fail(at: Located<unknown>, reason: string): never {
    throw new LocatedError(this.#at(at), reason);
  }
}

/** The trimmed, non-empty matches of `item`, each with its own column. */
function items({ value, line, column }: Located<string>, item: RegExp): Located<string>[] {
  return [...value.matchAll(item)]
    .map((match) => ({ value: match[0].trim(), line, column: column + match.index + match[0].search(/\S/) }))
    .filter(({ value }) => value !== "");
}

function withLineNumbers({ value, line }: Located<string>): string {
  return value.replace(
    /%\(line(?: *([-+]) *(\d+))?\)/g,
    (_, sign = "+", distance = "0") => String(line + Number(sign + distance)),
  );
}
