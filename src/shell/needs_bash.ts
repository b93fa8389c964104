// Decides, before anything runs, whether dlit's POSIX shell would run a script as bash does. In doubt, the answer is no.

import type { Environment } from "../model/process.ts";
import { which } from "../process/which.ts";
import { unprotect } from "../script/literal.ts";
import { TextError } from "../text/errors.ts";
import type { Node, Redirect, SimpleCommand, Word, WordPart } from "./ast.ts";
import { parsePosix } from "./posix_parser.ts";

/** The builtins and keywords of bash that dlit's shell lacks, or that no program can stand in for. */
const BASH_BUILTINS = new Set(
  (". alias bg bind builtin caller command compgen complete compopt declare dirs disown enable eval exec fc fg getopts " +
    "hash help history jobs kill let local logout mapfile read readarray readonly return shift shopt source suspend " +
    "times trap type typeset unalias wait").split(" "),
);

/** Variables that bash sets by itself. */
const SET_BY_BASH =
  /^(?:BASH\w*|COMP_\w+|EPOCH\w+|HIST\w+|HOST(?:NAME|TYPE)|MACHTYPE|SHELL(?:OPTS)?|SHLVL|SRANDOM|DIRSTACK|FUNCNAME|GROUPS|OPT(?:IND|ERR)|PS4|TERM|OLDPWD|IFS|[_0$@*])$/;
/** Variables that change how bash behaves, or that it does not let a script set. */
const READ_BY_BASH = /^(?:BASH\w*|CDPATH|EXECIGNORE|GLOBIGNORE|POSIXLY_CORRECT|SHELLOPTS|E?UID|PPID)(?:\W|$)/;

/** What the tree does not show: `$[…]`, `$"…"`, rare escapes in `$'…'`, `{name}>`, and white space that is text to bash. */
const UNPARSED = /\$\[|(?:^|[\s=])\$"|\$'[^']*\\(?:[cuU]|x?0+(?![\da-fA-F]))|\{\w+\}[<>]|%\{readfile:|[^\S \t\n]/;

/** Stands for text that is known only when the command runs. */
const UNKNOWN = "\0";
const NAME = "[A-Za-z_]\\w*";

/**
 * The forms that mean in dlit's shell what they mean in bash. Each is matched against a command's arguments, with a
 * space before each.
 */
const SAME_AS_IN_BASH = new Map(Object.entries({
  "cd": /^(?: -[LP])? [^-\s]\S*$/,
  "pushd": /^ [^-+\s]\S*$/,
  "popd": /^$/,
  "pwd": /^(?: -[LP])?$/,
  "exit": /^(?: [\d\0]+)?$/,
  "break": /^$/,
  "continue": /^$/,
  "export": new RegExp(`^(?: ${NAME}(?:=\\S*)?)+$`),
  "unset": new RegExp(`^(?: ${NAME})+$`),
  // `set -e` is not here: in lit's script for bash, it takes effect on the last RUN line alone.
  "set": /^(?: [-+]o pipefail| [-+]x)+$/,
  "umask": /^ [0-7]{1,4}$/,
  "ulimit": /^(?: -[HS])? -[cdlmnstv] (?:\d+|unlimited)$/,
}));

/** bash has these built in, and dlit's shell leaves them to the system's programs, which differ on such arguments. */
const DIFFERS_AS_A_PROGRAM = new Map(Object.entries({
  "printf": /^ (?:-|\S*(?:\0|%[-+ #\d.*']*[qQn(]|\\(?:[cEuU'?]|x(?![\da-fA-F]))))/,
  "test": /^ -a | (?:-[lvoR]|[<>])(?= |$)/,
  "[": /^ -a | (?:-[lvoR]|[<>]|--help|--version)(?= |$)/,
}));

/** A line as lit puts it into its script for bash. A comment, or a last `;` or `&`, is then a syntax error. */
export function inBraces(line: string): string {
  return line.trim() ? `{ ${line}; }` : line;
}

/** Why these lines need bash, as a short phrase, or nothing if dlit's own shell can run them. */
export function reasonForBash(lines: readonly string[], cwd: string, env: Environment): string | undefined {
  const survey = new Survey(cwd, env);
  try {
    for (const name of Object.keys(env)) survey.assignment(name);
    for (const line of lines) survey.line(line);
  } catch (error) {
    if (!(error instanceof TextError)) throw error;
    return unprotect(error.message).replaceAll(UNKNOWN, "…");
  }
}

function lacks(what: string): never {
  throw new TextError(`this shell lacks ${what}`, 0);
}

/** Walks a script, and throws a `TextError` at the first thing that needs bash. */
class Survey {
  /** bash sorts a glob's matches, and reads its ranges, by the locale. */
  #hasLocale: boolean;

  constructor(private readonly cwd: string, private readonly env: Environment) {
    this.#hasLocale = !/^(?:C|C\..*|POSIX)$/.test(env.LC_ALL || env.LC_COLLATE || env.LANG || "C");
  }

  line(line: string): void {
    const unparsed = UNPARSED.exec(line);
    if (unparsed) lacks(JSON.stringify(unparsed[0]));
    this.#node(parsePosix(line), false);
    if (/#|;\s*$/.test(line)) parsePosix(inBraces(line));
  }

  assignment(name: string): void {
    if (READ_BY_BASH.test(name)) lacks(`bash's meaning of ${name}`);
  }

  #node(node: Node, inLoop: boolean): void {
    if (node.kind === "for") {
      this.assignment(node.name);
      for (const word of node.words) this.#word(word);
      this.#node(node.body, true);
    } else if (node.kind === "if") {
      for (const branch of [node.condition, node.then, node.otherwise]) if (branch) this.#node(branch, inLoop);
    } else {
      for (const { pipeline: { stages } } of node.items) {
        for (const stage of stages) {
          const canLeaveLoop = inLoop && stages.length === 1;
          for (const redirect of stage.redirects) this.#redirect(redirect);
          if (stage.kind === "compound" && stage.redirects.some(keepsErrors)) {
            lacks("the trace of commands that lit adds to the errors of a group");
          }
          if (stage.kind === "command") this.#command(stage, canLeaveLoop);
          else this.#node(stage.body, canLeaveLoop && !stage.subshell);
        }
      }
    }
  }

  #redirect({ fd, operator, target }: Redirect): void {
    this.#word(target);
    const text = knownText(target);
    const isPlain = operator === ">&"
      ? fd > 0 && fd < 3 && /^[12]$/.test(text)
      : (fd === 0) === operator.startsWith("<") && !/^\/(?:dev\/(?:fd|tcp|udp)|proc\/self\/fd)\//.test(text);
    if (!isPlain) lacks(`the redirection "${fd}${operator}${text}"`);
  }

  #command({ assignments, words }: SimpleCommand, inLoop: boolean): void {
    for (const { name, value } of assignments) {
      this.assignment(name);
      if (name === "PATH") checkNewPath(value);
      this.#word(value);
    }
    for (const word of words) this.#word(word);
    if (words.length === 0) return;

    const [name, ...args] = words.map(knownText);
    if (name.includes(UNKNOWN) && !name.includes("/")) lacks("a command whose name is computed");
    if (BASH_BUILTINS.has(name) || !inLoop && (name === "break" || name === "continue")) lacks(`"${name}"`);
    for (const [i, argument] of name === "export" || name === "unset" ? args.entries() : []) {
      this.assignment(argument);
      if (name === "unset" ? argument === "PATH" : argument.startsWith("PATH=")) checkNewPath(words[i + 1]);
    }

    const form = args.map((argument) => ` ${argument.replace(/\s/g, "_")}`).join("");
    const asProgram = DIFFERS_AS_A_PROGRAM.get(name);
    const differs = asProgram
      ? asProgram.test(form) || !which(name, this.cwd, this.env.PATH, true)
      : SAME_AS_IN_BASH.get(name)?.test(form) === false;
    // To bash, `not` and `env` are programs, which cannot start a builtin.
    const wrapsBuiltin = (name === "not" || name === "env") && SAME_AS_IN_BASH.has(wrappedName(args));
    if (differs || wrapsBuiltin) lacks(`"${[name, ...args].join(" ")}"`);
  }

  #word(word: Word): void {
    const unquoted = word.map((part) => part.kind === "text" && !part.quoted ? part.text : UNKNOWN).join("");
    if (/\{.*(?:,|\.\.).*\}/s.test(unquoted)) lacks("brace expansion");
    if (/^(?:\w+=(?:.*:)?)?~/s.test(unquoted) || unquoted.includes(":~")) lacks('this use of "~"');
    if (this.#hasLocale && /[*?]|\[.*\]/.test(unquoted)) lacks("globs in a locale other than C");
    for (const part of word) this.#part(part);
  }

  #part(part: WordPart): void {
    if (part.kind === "output") this.#node(part.body, false);
    if (part.kind !== "variable") return;
    if (SET_BY_BASH.test(part.name)) lacks(`the parameter "$${part.name}"`);
    if (part.operator?.endsWith("?")) lacks(`"\${${part.name}${part.operator}…}"`);
    if (part.operand) this.#word(part.operand);
  }
}

/** lit has bash print each command to the standard error, and a group's redirection catches those lines too. */
function keepsErrors({ fd, operator, target }: Redirect): boolean {
  return (fd === 2 || operator.startsWith("&")) && knownText(target) !== "/dev/null";
}

/** The two shells have different builtins, which shows once the usual programs are out of reach. */
function checkNewPath(value: Word): void {
  const keepsOld = value.some((part) => part.kind === "variable" && part.name === "PATH");
  if (!keepsOld) lacks("bash's builtins under a PATH that replaces the usual one");
}

/** A word's text, with {@link UNKNOWN} for each expansion. */
function knownText(word: Word): string {
  return word.map((part) => part.kind === "text" ? unprotect(part.text) : UNKNOWN).join("");
}

/** The command that a chain of `not` and `env` ends in. */
function wrappedName(args: readonly string[]): string {
  return args.find((word, i) => !/^(?:not|env|-.*|.*=.*)$/s.test(word) && args[i - 1] !== "-u") ?? "";
}
