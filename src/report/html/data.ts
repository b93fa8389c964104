// What the page's script is given, and the little of the browser that it uses. TypeScript's own DOM types are global,
// and would change the types of every other module.

export type Tone = "good" | "bad" | "other";

/** A test. It is a list, since a page may hold 100,000. `elapsed` is null if it did not run. */
export type Row = readonly [
  code: string,
  name: string,
  elapsed: number | null,
  start: number,
  worker: number | null,
  remarks: string,
  output: string,
];

export interface PageData {
  readonly suites: readonly string[];
  readonly startedAt: number;
  readonly elapsed: number;
  readonly remarks: readonly string[];
  readonly verdicts: readonly { code: string; label: string; count: number; tone: Tone }[];
  /** In the order of the list. */
  readonly rows: readonly Row[];
}

export interface PageElement {
  className: string;
  textContent: string;
  title: string;
  value: string;
  hidden: boolean;
  open: boolean;
  ariaPressed: string;
  readonly style: { setProperty(name: string, value: string): void };
  readonly childElementCount: number;
  append(...children: (PageElement | string)[]): void;
  replaceChildren(): void;
  focus(): void;
  scrollIntoView(options: { block: string }): void;
  addEventListener(type: string, listener: (event: PageEvent) => void): void;
}

export interface PageEvent {
  readonly key: string;
  readonly target: unknown;
  readonly offsetX: number;
  readonly offsetY: number;
  preventDefault(): void;
}

export interface Canvas extends PageElement {
  width: number;
  height: number;
  readonly clientWidth: number;
  getContext(kind: "2d"): {
    fillStyle: string;
    font: string;
    textAlign: string;
    scale(x: number, y: number): void;
    fillRect(x: number, y: number, width: number, height: number): void;
    fillText(text: string, x: number, y: number): void;
  };
}

export interface Browser {
  readonly document: PageElement & {
    getElementById(id: string): PageElement;
    createElement(tag: string): PageElement;
  };
  readonly devicePixelRatio: number;
  readonly location: { readonly hash: string };
  readonly history: { replaceState(state: null, title: string, url: string): void };
}
