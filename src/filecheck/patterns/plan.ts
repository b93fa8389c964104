import { lowerCase } from "../byte_string.ts";
import type { PatternPart } from "../directive.ts";
import type { Options } from "../options.ts";
import { Plan, PlanStep } from "../regex/plan.ts";

const LINE_START = PlanStep.of({ kind: "assertion", assertion: "lineStart" });
const LINE_END = PlanStep.of({ kind: "assertion", assertion: "lineEnd" });
const OUTSIDE_WORD = PlanStep.of({ kind: "assertion", assertion: "outsideWord" });
const SPACES = PlanStep.of({ kind: "repeat", node: { kind: "text", text: " " }, min: 0, max: Infinity });

/** The plan of a whole pattern, with a hole for each variable or expression that it uses. A hole is filled with its value before each search. */
export class PatternPlan extends Plan {
  readonly holes: { part: PatternPart & { kind: "use" | "number" }; step: PlanStep }[] = [];

  constructor(
    parts: readonly PatternPart[],
    readonly wholeLine: boolean,
    readonly wholeWords: boolean,
    { ignoreCase, strictWhitespace }: Readonly<Options>,
  ) {
    super();
    const { steps } = this;
    if (wholeWords) steps.push(OUTSIDE_WORD);
    if (wholeLine) steps.push(LINE_START);
    if (wholeLine && !strictWhitespace) steps.push(SPACES);
    for (let i = 0; i < parts.length; i++) {
      const part = parts[i];
      if (part.kind === "text") this.addText(ignoreCase ? lowerCase(part.text) : part.text);
      else if (part.kind === "regex") this.addSteps(part.piece.steps);
      else if (part.kind === "reuse") this.addReuse(part.group);
      else if (part.kind === "use") this.holes.push({ part, step: this.addHole() });
      else {
        if (part.group > 0) this.open(part.group);
        if (part.piece !== undefined) this.addSteps(part.piece.steps);
        else if (part.kind === "number") this.holes.push({ part, step: this.addHole() });
        if (part.group > 0) this.close(part.group);
      }
    }
    if (wholeLine && !strictWhitespace) steps.push(SPACES);
    if (wholeLine) steps.push(LINE_END);
    if (wholeWords) steps.push(OUTSIDE_WORD);
  }
}
