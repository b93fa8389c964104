import type { FoundTest } from "../discovery/test.ts";
import type { RunEvent } from "../model/events.ts";
import { fullName } from "../model/result.ts";
import type { Plan } from "./plan.ts";

/** Gives an event as one receiver is to see it, or nothing if it is not for that receiver. */
export type EventFilter = (event: RunEvent) => RunEvent | undefined;

/** A filter that makes a run look like a run of some of its tests alone. None is needed if those are all. */
export function eventsOfPart(plan: Plan, isInPart: (test: FoundTest) => boolean): EventFilter | undefined {
  const tests = plan.discovered.filter(isInPart);
  if (tests.length === plan.discovered.length) return undefined;
  const paths = new Set(tests.map(({ selector }) => selector));
  const names = new Set(tests.map(fullName));
  const selected = plan.selected.filter(isInPart).length;

  return (event) => {
    switch (event.type) {
      case "start": {
        const expectedSeconds = event.expectedSeconds * selected / (event.selected || 1);
        return { ...event, discovered: tests.length, selected, expectedSeconds };
      }
      case "test-start":
        return names.has(fullName(event.test)) ? event : undefined;
      case "result":
      case "repeat":
        return paths.has(event.record.path) ? event : undefined;
      case "end":
        return { ...event, records: event.records.filter(({ path }) => paths.has(path)) };
      default:
        return event;
    }
  };
}
