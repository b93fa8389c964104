// Drives headless Chromium through the DevTools protocol, over a pipe.

import { which } from "../../src/process/which.ts";

export const CHROMIUM = which("chromium", Deno.cwd(), Deno.env.get("PATH"));

const FLAGS = [
  "--headless",
  "--remote-debugging-pipe",
  "--window-size=1400,900",
  "--disable-gpu",
  "--disable-background-networking",
  "--disable-component-update",
  "--host-resolver-rules=MAP * ~NOTFOUND",
  // Its sandbox cannot start as root, or in most containers.
  "--no-sandbox",
];

/** A browser with one tab. Declare it with `await using`. */
export async function openBrowser(profile) {
  const child = new Deno.Command("sh", {
    args: [
      "-c",
      'exec "$@" 3<&0 4>&1 >/dev/null',
      "sh",
      CHROMIUM,
      ...FLAGS,
      `--user-data-dir=${profile}`,
      "about:blank",
    ],
    stdin: "piped",
    stdout: "piped",
    stderr: "null",
  }).spawn();
  const input = child.stdin.getWriter();
  const waiting = new Map();
  const problems = [];
  let [lastId, sessionId] = [0, undefined];

  const reading = (async () => {
    let rest = "";
    for await (const text of child.stdout.pipeThrough(new TextDecoderStream())) {
      const messages = (rest + text).split("\0");
      rest = messages.pop();
      for (const { id, method, params, result, error } of messages.map((message) => JSON.parse(message))) {
        if (method === "Runtime.exceptionThrown" || method === "Log.entryAdded") problems.push(params);
        if (error) waiting.get(id)?.reject(new Error(error.message));
        else waiting.get(id ?? method)?.resolve(result);
      }
    }
    for (const { reject } of waiting.values()) reject(new Error("Chromium has gone"));
  })();

  const next = (key) => waiting.set(key, Promise.withResolvers()).get(key).promise;
  const send = async (method, params = {}) => {
    const answer = next(++lastId);
    await input.write(new TextEncoder().encode(`${JSON.stringify({ id: lastId, method, params, sessionId })}\0`));
    return await answer;
  };
  const { targetId } = await send("Target.createTarget", { url: "about:blank" });
  ({ sessionId } = await send("Target.attachToTarget", { targetId, flatten: true }));
  for (const domain of ["Page", "Runtime", "Log"]) await send(`${domain}.enable`);

  const evaluate = async (expression) => {
    const { result, exceptionDetails } = await send("Runtime.evaluate", { expression, returnByValue: true });
    if (exceptionDetails) throw new Error(result.description);
    return result.value;
  };
  return {
    send,
    evaluate,
    /** Exceptions, and whatever the browser refused or failed to load. */
    problems,
    open: (url) => Promise.all([next("Page.loadEventFired"), send("Page.navigate", { url: `${url}` })]),
    texts: (selector) => evaluate(`[...document.querySelectorAll("${selector}")].map((node) => node.textContent)`),
    /** Clicks with the mouse, at a fraction of an element's width and height. */
    async click(selector, across = 0.5, down = 0.5) {
      const box = await evaluate(`{
        const node = document.querySelector("${selector}");
        node.scrollIntoView({ block: "nearest" });
        node.getBoundingClientRect().toJSON();
      }`);
      const place = { x: box.x + box.width * across, y: box.y + box.height * down, button: "left", clickCount: 1 };
      for (const type of ["mousePressed", "mouseReleased"]) await send("Input.dispatchMouseEvent", { type, ...place });
    },
    async [Symbol.asyncDispose]() {
      sessionId = undefined;
      await send("Browser.close").catch(() => {});
      await Promise.all([input.close(), reading, child.status]);
    },
  };
}
