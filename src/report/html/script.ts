import type { Browser, Canvas, PageData, PageElement, Row } from "./data.ts";
import type { drawTimeline } from "./timeline.ts";

/**
 * Fills in the page. Its source text goes into the report and runs in the browser, so it can use nothing from outside
 * itself. Names and output reach the document only as text nodes.
 */
export function showReport(timeline: typeof drawTimeline): void {
  const ROWS_AT_ONCE = 200;
  const OPEN_AT_FIRST = 3;
  const SLOWEST = 15;
  /** An output of more lines is shown without colours, which would take an element for each. */
  const MOST_COLORED_LINES = 5000;

  const { document, history, location } = globalThis as unknown as Browser;
  const part = (id: string) => document.getElementById(id);
  const data: PageData = JSON.parse(part("data").textContent);
  const tones = new Map(data.verdicts.map(({ code, tone }) => [code, tone]));
  const number = (value: number) => value.toLocaleString("en");

  const asked = new URLSearchParams(location.hash.slice(1));
  const chosen = new Set(asked.getAll("verdict").filter((code) => tones.has(code)));
  const buttons = new Map<string, PageElement>();
  const search = part("search");
  let matching: readonly Row[] = [];
  let searchable: string[] | undefined;

  function element(tag: string, className: string, ...children: (PageElement | string)[]): PageElement {
    const made = document.createElement(tag);
    made.className = className;
    made.append(...children);
    return made;
  }

  function duration(seconds: number): string {
    if (seconds < 0.9995) return `${(seconds * 1000).toFixed(seconds < 0.01 && seconds > 0 ? 1 : 0)} ms`;
    const whole = Math.round(seconds);
    return seconds < 100 ? `${+seconds.toFixed(2)} s` : `${Math.floor(whole / 60)} min ${whole % 60} s`;
  }

  function kindOfLine(line: string): string {
    if (line.startsWith("$ ")) return "command";
    if (line.startsWith("# ")) return "muted";
    if (/(^|[ :])error: /.test(line)) return "bad";
    return /: (hint|warning): |^ +(expected|found): /.test(line) ? "other" : "";
  }

  function logOf(output: string): PageElement {
    const lines = output.trimEnd().split(/(?<=\n)/);
    if (lines.length > MOST_COLORED_LINES) return element("pre", "", output);
    return element(
      "pre",
      "",
      ...lines.map((line) => kindOfLine(line) ? element("span", kindOfLine(line), line) : line),
    );
  }

  function entryOf([code, name, elapsed, , , remarks, output]: Row, isOpen: boolean): PageElement {
    const line = element(
      output ? "summary" : "div",
      "line",
      element("span", `verdict ${tones.get(code)}`, code),
      element("span", "name", name, " ", element("span", "muted", remarks)),
      element("span", "time", elapsed === null ? "" : duration(elapsed)),
    );
    const entry = element(output ? "details" : "div", "test", line);
    const fill = () => {
      if (entry.childElementCount === 1) entry.append(logOf(output));
    };
    entry.addEventListener("toggle", fill);
    if (output && isOpen) {
      entry.open = true;
      fill();
    }
    return entry;
  }

  function showMore(): void {
    const list = part("list");
    const from = list.childElementCount;
    const isOpen = (row: Row, index: number) =>
      matching.length === 1 || from + index < OPEN_AT_FIRST && tones.get(row[0]) === "bad";
    list.append(...matching.slice(from, from + ROWS_AT_ONCE).map((row, index) => entryOf(row, isOpen(row, index))));
    part("more").hidden = list.childElementCount === matching.length;
    part("shown").textContent = matching.length
      ? `Showing ${number(list.childElementCount)} of ${number(matching.length)}`
      : "No test matches.";
  }

  /** Lists the tests that the controls ask for, or just one, and keeps the choice in the address. */
  function refresh(only?: Row): void {
    const words = search.value.toLowerCase().split(/\s+/).filter(Boolean);
    if (words.length > 0) {
      searchable ??= data.rows.map(([, name, , , , , output]) => `${name}\n${output}`.toLowerCase());
    }
    matching = only
      ? [only]
      : data.rows.filter(([code], index) =>
        (chosen.size === 0 || chosen.has(code)) && words.every((word) => searchable![index].includes(word))
      );
    for (const [code, button] of buttons) button.ariaPressed = String(chosen.has(code));
    part("list").replaceChildren();
    showMore();

    const state = new URLSearchParams([...chosen].map((code) => ["verdict", code]));
    if (search.value) state.set("search", search.value);
    try {
      if (state.size || location.hash) history.replaceState(null, "", `#${state}`);
    } catch { /* A CI service may show the page in a sandbox. */ }
  }

  function select(row: Row): void {
    chosen.clear();
    search.value = row[1];
    refresh(row);
    part("controls").scrollIntoView({ block: "nearest" });
  }

  function showHeader(): void {
    const total = (verdicts: PageData["verdicts"]) => verdicts.reduce((sum, { count }) => sum + count, 0);
    const failed = total(data.verdicts.filter(({ tone }) => tone === "bad"));
    const outcome = failed ? `${number(failed)} failed` : "no failures";
    const title = data.suites.slice(0, 3).join(", ") + (data.suites.length > 3 ? ", …" : "") || "dlit";
    document.title = `${title}: ${outcome}`;
    part("headline").append(`${title}: `, element("span", failed ? "bad" : "good", outcome));
    const tests = total(data.verdicts);
    part("facts").textContent = [
      `${number(tests)} ${tests === 1 ? "test" : "tests"} in ${duration(data.elapsed)}`,
      new Date(data.startedAt).toLocaleString(),
      ...data.remarks,
    ].join(" · ");
  }

  function showControls(): void {
    for (const { code, label, count, tone } of data.verdicts) {
      const button = element("button", "", element("b", tone, number(count)), ` ${label}`);
      button.addEventListener("click", () => {
        if (chosen.has(code)) chosen.delete(code);
        else chosen.add(code);
        refresh();
      });
      buttons.set(code, button);
      part("verdicts").append(button);
    }
    search.value = asked.get("search") ?? "";
    search.addEventListener("input", () => refresh());
    part("more").addEventListener("click", showMore);
    document.addEventListener("keydown", (event) => {
      if (event.key !== "/" || event.target === search) return;
      event.preventDefault();
      search.focus();
    });
  }

  function showSlowest(): void {
    const slowest = data.rows.filter(([, , elapsed]) => elapsed).sort((a, b) => b[2]! - a[2]!).slice(0, SLOWEST);
    for (const row of slowest) {
      const [, name, elapsed] = row;
      const button = element("button", "", element("span", "name", name), element("span", "time", duration(elapsed!)));
      button.style.setProperty("--share", `${100 * elapsed! / slowest[0][2]!}%`);
      button.addEventListener("click", () => select(row));
      part("slowest").append(button);
    }
  }

  function showWorkers(): void {
    const rows = data.rows.filter(([, , , , worker]) => worker !== null);
    part("workers").hidden = rows.length === 0;
    const point = (row?: Row) => {
      part("pointed").textContent = row
        ? `${row[0]}: ${row[1]}, ${duration(row[2] ?? 0)}`
        : "Point at a test to name it; click to show it.";
    };
    point();
    if (rows.length) timeline(part("timeline") as Canvas, rows, { tones, duration, point, select });
  }

  showHeader();
  showControls();
  refresh();
  showSlowest();
  showWorkers();
}
