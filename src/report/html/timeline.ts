import type { Browser, Canvas, PageEvent, Row, Tone } from "./data.ts";

interface Page {
  readonly tones: ReadonlyMap<string, Tone>;
  duration(seconds: number): string;
  point(row?: Row): void;
  select(row: Row): void;
}

/** Draws a lane for each worker. Like `showReport`, it runs in the browser and can use nothing from outside itself. */
export function drawTimeline(canvas: Canvas, rows: readonly Row[], page: Page): void {
  const COLORS = { good: ["#4aa564", "#7cc490"], other: ["#d4a72c", "#e0bd5a"], bad: ["#e5484d", "#e5484d"] };
  const AXIS_HEIGHT = 18;

  const tests = rows.map((row) => ({ row, start: row[3], end: row[3] + (row[2] ?? 0), worker: row[4]! }));
  tests.sort((a, b) => a.worker - b.worker || a.start - b.start);
  const lanes = [...Map.groupBy(tests, ({ worker }) => worker).values()];
  const span = tests.reduce((last, { end }) => Math.max(last, end), 1e-3);
  const laneHeight = Math.max(2, Math.min(22, Math.floor(400 / lanes.length)));
  const height = lanes.length * laneHeight + AXIS_HEIGHT;
  let scale = 1;
  const xOf = (seconds: number) => seconds * scale;
  const isBad = ({ row }: { row: Row }) => page.tones.get(row[0]) === "bad";

  function draw(): void {
    const { devicePixelRatio: ratio } = globalThis as unknown as Browser;
    canvas.style.setProperty("height", `${height}px`);
    [canvas.width, canvas.height] = [canvas.clientWidth * ratio, height * ratio];
    scale = (canvas.clientWidth - 2) / span;
    const pen = canvas.getContext("2d");
    pen.scale(ratio, ratio);
    // Failures go on top, and wide enough to see, however many tests share a pixel.
    for (const failures of [false, true]) {
      for (const [lane, tests] of lanes.entries()) {
        for (const [index, test] of tests.entries()) {
          if (isBad(test) !== failures) continue;
          pen.fillStyle = COLORS[page.tones.get(test.row[0])!][index % 2];
          // On whole pixels, or else the seams between short tests would look like idle time.
          const [left, right] = [test.start, test.end].map((time) => Math.floor(xOf(time) * ratio) / ratio);
          const width = Math.max(failures ? 2 : 1 / ratio, right - left);
          pen.fillRect(left, lane * laneHeight, width, laneHeight - (laneHeight > 4 ? 2 : 0));
        }
      }
    }
    pen.fillStyle = "#848d97";
    pen.font = "11px system-ui, sans-serif";
    for (const [align, share] of [["left", 0], ["center", 0.5], ["right", 1]] as const) {
      pen.textAlign = align;
      pen.fillText(share ? page.duration(span * share) : "0", xOf(span * share), height - 4);
    }
  }

  function testAt({ offsetX, offsetY }: PageEvent): Row | undefined {
    const within = (pixels: number) => ({ start, end }: { start: number; end: number }) =>
      xOf(start) - pixels <= offsetX && offsetX <= xOf(end) + pixels;
    const near = lanes[Math.floor(offsetY / laneHeight)]?.filter(within(2)) ?? [];
    return (near.find(isBad) ?? near.find(within(0)) ?? near[0])?.row;
  }

  canvas.addEventListener("mousemove", (event) => page.point(testAt(event)));
  canvas.addEventListener("mouseleave", () => page.point());
  canvas.addEventListener("click", (event) => {
    const row = testAt(event);
    if (row) page.select(row);
  });
  addEventListener("resize", draw);
  draw();
}
