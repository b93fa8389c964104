// expected-no-diagnostics

import { Emitter } from "./emitter.ts";

const events = new Emitter<{ saved: { path: string } }>();
events.on("saved", (file) => file.path.toUpperCase());
events.emit("saved", { path: "notes.txt" });
