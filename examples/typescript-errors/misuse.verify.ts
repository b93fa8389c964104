import { Emitter } from "./emitter.ts";

const events = new Emitter<{ saved: { path: string }; closed: number }>();

events.emit("opened", 1); // expected-error {{'"opened"' is not assignable}}
events.emit("closed", "now"); // expected-error@:23 {{TS2345}}

// expected-error-re@+1 {{Property 'size' does not exist on type '{{.*}}path: string{{.*}}'}}
events.on("saved", (file) => file.size);
