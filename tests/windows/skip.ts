// On Windows, scripts/test.ts loads this before each file of tests. It marks those in skipped.txt as ignored.

import { fromFileUrl } from "@std/path";
import { reasonToSkip } from "./skipped.ts";

const file = fromFileUrl(Deno.mainModule);
const register = Deno.test;

/** Takes each form of `Deno.test`: a name, options and a function, of which the options may hold the other two. */
function test(...args) {
  const parts = args.map((part) =>
    typeof part === "string" ? { name: part } : typeof part === "function" ? { fn: part } : part
  );
  const definition = Object.assign({}, ...parts);
  const reason = reasonToSkip(file, definition.name);
  register(reason ? { ...definition, name: `${definition.name} [${reason}]`, ignore: true } : definition);
}

Deno.test = Object.assign(test, register);
