import { dim, green, red } from "@std/fmt/colors";
import type { RunEvent } from "../model/events.ts";
import { isFailure, type TestId } from "../model/result.ts";
import { printable } from "./statuses.ts";

const BAR_WIDTH = 24;

/** Follows a run's events, and draws its state as one line. */
export class Progress {
  #began = performance.now();
  #total = 0;
  #done = 0;
  #failed = 0;
  #expected = 0;
  #expectedDone = 0;
  /** What each slot runs, the oldest first. */
  #running = new Map<number, TestId>();

  follow(event: RunEvent): void {
    if (event.type === "start") {
      [this.#total, this.#expected, this.#began] = [event.selected, event.expectedSeconds, performance.now()];
    } else if (event.type === "test-start") this.#running.set(event.worker, event.test);
    else if (event.type === "result") {
      this.#done++;
      this.#failed += Number(isFailure(event.record.status));
      this.#expectedDone += event.expectedSeconds ?? 0;
      this.#running.delete(event.record.worker!);
    }
  }

  line(columns: number): string {
    // Slow tests run first, so the last run's times say more than the count does.
    const share = Math.min(
      1,
      this.#expected > 0 ? this.#expectedDone / this.#expected : this.#done / (this.#total || 1),
    );
    const width = Math.max(0, Math.min(BAR_WIDTH, columns - 50));
    const filled = Math.round(share * width);
    const seconds = (performance.now() - this.#began) / 1000;
    const left = share > 0 ? `${duration(seconds * (1 - share) / share)} left` : "";
    const failed = this.#failed ? `${this.#failed} failed` : "";
    const [oldest] = this.#running.values();

    const facts = [`${Math.floor(100 * share)}%`, `${this.#done}/${this.#total}`, failed, left].filter(Boolean).join(
      "  ",
    );
    const room = Math.max(0, columns - width - 2);
    const name = printable(oldest?.name ?? "").slice(0, Math.max(0, room - facts.length - 2));
    const bar = (this.#failed ? red : green)("━".repeat(filled)) + dim("─".repeat(width - filled));
    return `${bar} ${facts.slice(0, room)}${name && `  ${dim(name)}`}`;
  }
}

function duration(seconds: number): string {
  const whole = Math.ceil(seconds);
  const [hours, minutes] = [Math.floor(whole / 3600), Math.floor(whole / 60) % 60];
  return hours ? `${hours}h ${minutes}m` : minutes ? `${minutes}m ${whole % 60}s` : `${whole}s`;
}
