import type { RunEvent } from "../model/events.ts";
import { REPORT_FORMAT } from "./json.ts";
import { toJson } from "./plain_text.ts";

/** An event as one line of JSON. The first carries the format's version; the last, counts in place of records. */
export function eventLine(event: RunEvent): string {
  if (event.type === "start") return `${toJson({ ...event, format: REPORT_FORMAT })}\n`;
  if (event.type !== "end") return `${toJson(event)}\n`;
  const { records, ...rest } = event;
  const counts: Record<string, number> = {};
  for (const { status } of records) counts[status] = (counts[status] ?? 0) + 1;
  return `${toJson({ ...rest, counts })}\n`;
}
