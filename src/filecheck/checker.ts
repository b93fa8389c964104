import type { CheckFile } from "./check_file.ts";
import { checkDagGroup } from "./dag_group.ts";
import type { Variables } from "./declarations.ts";
import type { Directive } from "./directive.ts";
import { Explainer } from "./explain/explainer.ts";
import { checkWithRepeats } from "./extensions/repeats.ts";
import type { Finding } from "./finding.ts";
import { Haystack } from "./haystack.ts";
import { Matcher, Unsearchable } from "./matcher.ts";
import type { Meter } from "./meter.ts";
import type { Options } from "./options.ts";
import { Recorder } from "./recorder.ts";
import { type CheckContext, type Section, SectionWalk } from "./section.ts";
import type { Source } from "./source.ts";

/** What checking one input came to. */
export interface CheckResult {
  /** FileCheck's exit status: 0 for a pass, 1 for a failure, 2 if a search was given up. */
  status: 0 | 1 | 2;
  findings: Finding[];
  variables: Variables;
}

/** Checks an input whose whitespace is already canonical. */
export function checkInput(file: CheckFile, input: Source, options: Readonly<Options>, meter: Meter): CheckResult {
  const matcher = new Matcher(new Haystack(input.bytes, options.ignoreCase, meter), options, file.variables.copy());
  let explainer: Explainer | undefined;
  const explainerOnDemand = () => {
    explainer ??= new Explainer(matcher, file, input);
    return explainer;
  };
  const recorder = new Recorder(matcher, options.verbosity, options.plain ? undefined : explainerOnDemand);
  const passed = checkSections(sectionsOf(file.directives), {
    matcher,
    recorder,
    implicit: file.implicit,
    eof: file.eof,
  });
  return { status: recorder.gaveUp ? 2 : passed ? 0 : 1, findings: recorder.findings, variables: matcher.variables };
}

/** Cuts the directives at each label. Where a section lies in the input is left for `place` to find. */
function sectionsOf(all: readonly Directive[]): Section[] {
  let directives: Directive[] = [];
  const sections: Section[] = [{ directives, opener: undefined, closer: undefined, from: 0, to: UNPLACED }];
  for (let i = 0; i < all.length; i++) {
    if (all[i].kind === "label") {
      directives = [];
      sections.push({ directives, opener: all[i], closer: undefined, from: 0, to: UNPLACED });
    } else directives.push(all[i]);
  }
  return sections;
}

const UNPLACED = -1;

/** A failed section does not stop the next, but a missing label stops everything. */
function checkSections(sections: readonly Section[], context: CheckContext): boolean {
  const { matcher, recorder } = context;
  let passed = true;
  for (let i = 0; i < sections.length && !recorder.gaveUp; i++) {
    const section = sections[i];
    if (section.to === UNPLACED && !place(sections, i, context)) return false;
    if (i > 0 && matcher.options.enableVarScope) matcher.variables.clearLocals();
    recorder.section = section;
    const hasRepeats = matcher.options.extensions && section.directives.some(({ min, max }) => min !== max);
    const holds = hasRepeats ? checkWithRepeats(section, context) : new SectionWalk(section, context).finish();
    passed &&= holds;
    recorder.section = undefined;
  }
  return passed;
}

/** Finds the label that ends a section. If LABEL-DAG sections follow, they are all placed at once. */
function place(sections: readonly Section[], index: number, context: CheckContext): boolean {
  const { matcher, recorder } = context;
  const { length } = matcher.haystack.bytes;
  let section = sections[index];
  let next = index + 1;
  while (next < sections.length && sections[next].opener!.unordered) next++;

  if (next > index + 1) {
    const unordered = sections.slice(index + 1, next);
    const claims = checkDagGroup(unordered.map(({ opener }) => opener!), context, section.from, length);
    if (claims === undefined) return false;
    for (const [i, labelled] of unordered.entries()) labelled.from = claims[i].end;
    for (const following of unordered.sort((a, b) => a.from - b.from)) {
      section.closer = following.opener;
      section.to = following.from;
      section = following;
    }
  }

  section.to = length;
  if (next === sections.length) return true;
  const label = sections[next].opener!;
  section.closer = label;
  const match = matcher.match(label, section.from, length);
  if (match === undefined || match instanceof Unsearchable) {
    recorder.failed(label, match, section.from, length);
    return false;
  }
  recorder.found(label, match);
  section.to = match[1];
  sections[next].from = match[1];
  return true;
}
