// A repeat such as `CHECK-NEXT*:` takes as many matches as it can, and gives some back if what follows then fails.

import type { Variables } from "../declarations.ts";
import { type Directive, variablesOf } from "../directive.ts";
import { MUTE, Recorder } from "../recorder.ts";
import { type CheckContext, type Section, SectionWalk } from "../section.ts";

/** How much work may go into other counts once the greediest have failed. */
const MAX_WORK = 100_000_000;

/** A walk as it stands after `count` matches of a repeat. */
interface CountChoice {
  repeat: Directive;
  count: number;
  /** The choice made at the repeat before. */
  parent: CountChoice | undefined;
  index: number;
  at: number;
  pending: readonly Directive[];
  variables: Variables;
}

/**
 * Checks a section in two passes. The first records nothing, and looks for the counts with which the section passes, or
 * else with which it gets furthest. The second uses those counts, and records what it finds.
 */
export function checkWithRepeats(section: Section, context: CheckContext): boolean {
  const { matcher, recorder } = context;
  const initial = matcher.variables.copy();
  const { last, complete } = chooseCounts(
    new SectionWalk(section, { ...context, recorder: new Recorder(matcher, MUTE) }),
  );
  const counts = new Map<Directive, number>();
  for (let choice = last; choice !== undefined; choice = choice.parent) counts.set(choice.repeat, choice.count);
  matcher.variables = initial;
  if (new SectionWalk(section, context).finish(counts)) return true;
  if (!complete) recorder.hint({ message: "the repeats before it allow too many counts to try them all" });
  return false;
}

function chooseCounts(walk: SectionWalk): { last: CountChoice | undefined; complete: boolean } {
  const { section: { directives }, context: { matcher, recorder } } = walk;
  const { meter } = matcher.haystack;
  // Without captures, walks that reach one directive at one place have the same future.
  const seen = directives.some(definesVariables) ? undefined : new Set<string>();
  const untried: CountChoice[] = [];
  let current: CountChoice | undefined;
  let furthest = { last: current, index: -1 };
  let deadline = Infinity;
  for (;;) {
    let passing = true;
    while (passing && !walk.done && !isFlexible(directives[walk.index])) passing = walk.step();
    if ((passing && walk.done) || recorder.gaveUp) return { last: current, complete: true };
    if (passing) passing = addChoices(walk, current, untried);
    if (!passing) {
      if (walk.index > furthest.index) furthest = { last: current, index: walk.index };
      deadline = Math.min(deadline, meter.used + MAX_WORK);
    }
    current = takeUntried(untried, seen);
    if (current === undefined || meter.used > deadline) return { last: furthest.last, complete: current === undefined };
    meter.spend(100 + 10 * current.variables.size);
    walk.index = current.index;
    walk.at = current.at;
    walk.pending = current.pending;
    matcher.variables = current.variables.copy();
  }
}

/** Takes the latest choice from which no walk has gone on yet. `seen` has the states of those from which one has. */
function takeUntried(untried: CountChoice[], seen: Set<string> | undefined): CountChoice | undefined {
  for (let choice = untried.pop(); choice !== undefined; choice = untried.pop()) {
    if (seen === undefined) return choice;
    const state = `${choice.index} ${choice.at} ${choice.pending.length}`;
    if (seen.has(state)) continue;
    seen.add(state);
    return choice;
  }
}

/** Matches the repeat at which the walk stands as often as it can, and returns whether that was often enough. */
function addChoices(walk: SectionWalk, parent: CountChoice | undefined, choices: CountChoice[]): boolean {
  const { matcher } = walk.context;
  const repeat = walk.section.directives[walk.index];
  walk.index++;
  const captures = definesVariables(repeat);
  let variables: Variables | undefined;
  for (let count = 0, moved = true;; count++) {
    // An empty match could be repeated for ever, so it stands for all that are needed.
    if (!moved) count = Math.max(count, repeat.min);
    if (count >= repeat.min) {
      if (variables === undefined || captures) variables = matcher.variables.copy();
      matcher.haystack.meter.spend(20 + (captures ? 10 * variables.size : 0));
      choices.push({ repeat, count, parent, index: walk.index, at: walk.at, pending: walk.pending, variables });
    }
    const before = walk.at;
    if (!moved || count === repeat.max || !walk.matchOnce(repeat, count + 1)) return count >= repeat.min;
    moved = walk.at > before;
  }
}

function isFlexible(directive: Directive | undefined): boolean {
  return directive !== undefined && directive.min !== directive.max;
}

function definesVariables(directive: Directive): boolean {
  return variablesOf(directive).some(({ defines }) => defines) || (directive.block?.some(definesVariables) ?? false);
}
