export const STYLE = `
:root {
  color-scheme: light dark;
  --page: #fff; --text: #1f2328; --muted: #636c76; --rule: #d8dee4; --panel: #f6f8fa; --accent: #dbeafe;
  --good: #1a7f37; --bad: #cf222e; --other: #9a6700;
  --code: 12.5px/1.5 ui-monospace, Menlo, Consolas, "DejaVu Sans Mono", monospace;
}
@media (prefers-color-scheme: dark) {
  :root {
    --page: #0d1117; --text: #e6edf3; --muted: #9198a1; --rule: #30363d; --panel: #161b22; --accent: #1c3150;
    --good: #3fb950; --bad: #ff7b72; --other: #d29922;
  }
}
* { box-sizing: border-box }
body {
  max-width: 1600px; margin: 0 auto; padding: 20px 24px;
  background: var(--page); color: var(--text); font: 14px/1.45 system-ui, sans-serif;
}
h1 { margin: 0; font-size: 22px; overflow-wrap: anywhere }
h2 { margin: 6px 0 8px; font-size: 14px }
main { display: grid; grid-template-columns: minmax(0, 1fr) minmax(280px, 27%); gap: 28px; align-items: start }
@media (max-width: 900px) { main { grid-template-columns: minmax(0, 1fr) } }
button, input { border: 1px solid var(--rule); border-radius: 6px; background: none; color: inherit; font: inherit }
button { padding: 3px 10px; cursor: pointer }
button:hover, summary:hover { background-color: var(--panel) }
button[aria-pressed=true] { background: var(--accent); border-color: var(--muted) }
#facts { margin: 2px 0 16px }
#facts, #shown, #pointed, .muted, .time { color: var(--muted) }
.good { color: var(--good) }
.bad { color: var(--bad) }
.other { color: var(--other) }
.command { font-weight: bold }
#search { width: 100%; padding: 6px 10px }
#verdicts { display: flex; flex-wrap: wrap; gap: 6px; margin: 8px 0 12px }
.test { border-top: 1px solid var(--rule) }
.line { display: flex; gap: 8px; padding: 5px 4px; align-items: baseline }
.line::before { content: ""; flex: 0 0 10px; color: var(--muted) }
summary { cursor: pointer; list-style: none }
summary.line::before { content: "▸" }
[open] > summary.line::before { content: "▾" }
.verdict { flex: 0 0 92px; font: var(--code); font-weight: bold }
.name { flex: 1; min-width: 0; overflow-wrap: anywhere; unicode-bidi: isolate }
.time { white-space: nowrap; font-variant-numeric: tabular-nums }
pre {
  max-height: 70vh; margin: 0 0 10px 22px; padding: 10px 12px; overflow: auto;
  border-radius: 6px; background: var(--panel); font: var(--code);
}
#timeline { display: block; width: 100%; cursor: pointer }
#pointed { height: 3em; margin: 2px 0 8px; overflow: hidden; overflow-wrap: anywhere; font-size: 12px }
#slowest button {
  display: flex; gap: 8px; width: 100%; margin-bottom: 2px; padding: 2px 6px; border: 0; border-radius: 3px;
  background-image: linear-gradient(to right, var(--accent) var(--share), transparent 0);
  font-size: 13px; text-align: left;
}
`;
