import type { FoundTest } from "../discovery/test.ts";
import type { ResolvedConfig } from "../model/config.ts";
import type { LintedTest } from "../model/lint.ts";
import type { Script, Step } from "../model/script.ts";
import { parseScript } from "../script/directives.ts";
import { attempt, LocatedError } from "../text/errors.ts";
import { commandsIn, type ParsedCommand } from "./commands.ts";
import { checkingLines, type ExpandedLine, expandedLines } from "./expansion.ts";
import { type Place, TextFile } from "./text_file.ts";

/** A test, read by the runner's own parsers. A RUN line is cut into commands only when a rule asks. */
export class ReadTest extends TextFile implements LintedTest {
  readonly name: string;
  readonly execDir: string;
  readonly tempPath: string;
  readonly config: ResolvedConfig;
  readonly script: Script;
  /** Some or all of {@link lines}, with every one that calls FileCheck or verifies diagnostics. */
  readonly checkingLines: readonly ExpandedLine[] = [];
  /** What would make it UNRESOLVED. The script, or only the lines, are then empty. */
  readonly error?: LocatedError;
  /** Whether its RUN lines are all that it runs. Another format may add commands of its own. */
  readonly isShellTest: boolean;
  /** Whether it makes other tests, whose directives its text may hold. */
  readonly isGenerator: boolean;
  #lines?: readonly ExpandedLine[];
  #commands?: readonly ParsedCommand[];
  #scriptEnd?: number;

  constructor(found: FoundTest, text: string) {
    super(found.path, text);
    this.name = found.name;
    this.execDir = found.execDir;
    this.tempPath = found.tempPath;
    this.config = found.config;
    this.isShellTest = found.format.name === "shell";
    this.isGenerator = found.format.expand !== undefined;
    try {
      this.script = parseScript(text, this.path, this.config);
      const checking = checkingLines(this.script, this);
      if (!checking) this.#lines = expandedLines(this.script, this);
      this.checkingLines = checking ?? this.lines;
    } catch (error) {
      if (!(error instanceof LocatedError)) throw error;
      this.error = error;
      this.script ??= parseScript("", this.path, this.config);
    }
  }

  get lines(): readonly ExpandedLine[] {
    this.#lines ??= attempt(() => expandedLines(this.script, this)) ?? [];
    return this.#lines;
  }

  get hasRunLines(): boolean {
    return this.script.steps.some(({ kind }) => kind === "RUN");
  }

  get commands(): readonly ParsedCommand[] {
    this.#commands ??= this.lines.flatMap(({ text, step }) => commandsIn(text, step, this.config.shell));
    return this.#commands;
  }

  /** The offset of the `END.` after which dlit reads no directive, or the end of the text. */
  get scriptEnd(): number {
    this.#scriptEnd ??= this.#findScriptEnd();
    return this.#scriptEnd;
  }

  #findScriptEnd(): number {
    if (!this.text.includes("END.")) return this.text.length;
    const start = this.lineStart((this.script.steps.at(-1)?.endLine ?? 0) + 1);
    const found = this.text.slice(start).search(/END\.[ \t\r]*$/m);
    return found < 0 ? this.text.length : start + found;
  }

  find(text: string | RegExp, step: Step): Place {
    const start = { line: step.line || 1, column: step.column || 1 };
    if (step.line === 0) return start;
    return this.search(text, start, step.endLine) ?? this.search(/\S/, start) ?? start;
  }
}
