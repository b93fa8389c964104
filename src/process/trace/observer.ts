// With `--cache` or `--watch`, each test has an observer that hears of the paths that it uses. This file is all that a
// plain run loads of that machinery.
//
// What dlit's own thread does with files is seen by wrapping Deno's file functions. Code that reaches a file in another
// way, as through the C library, in a worker or from memory, has to tell the observer itself.

import type { Exit } from "../../model/process.ts";
import type { Launch } from "../system.ts";
import type { Action, Incident } from "./access.ts";

/** Hears of what one test does, or one config while it loads. */
export interface Observer {
  /** Call it just before the path is used. */
  note(action: Action, path: string): void;
  /** Call it for what is not about one file, such as the answer of a program that was not traced. */
  report(incident: Incident): void;
  /** Has `run` start a process, with the tracer on it. */
  launch(launch: Launch, run: (launch: Launch) => Promise<Exit>): Promise<Exit>;
}

/** Keeps track of whose work the running code does. */
export interface Attribution {
  current(): Observer | undefined;
  /** Runs `work`, and all that follows from it, for this observer or for none. */
  run<T>(observer: Observer | undefined, work: () => T): T;
}

let attribution: Attribution | undefined;

export function attributeWith(given: Attribution): void {
  attribution = given;
}

/** The observer of the test on whose behalf the calling code runs, if there is one. */
export function currentObserver(): Observer | undefined {
  return attribution?.current();
}

/** Runs code that is dlit's own business, even if a test has caused it to run. */
export function unobserved<T>(work: () => T): T {
  return attribution ? attribution.run(undefined, work) : work();
}

/** Hears how configs load. */
export interface ConfigObserver {
  /** Whether it notes the state of each config's file. Deno must then import each one, and read none any earlier. */
  readonly stampsFiles: boolean;
  /** Runs code of a config file or of one of its plugins. */
  evaluate<T>(file: string, work: () => Promise<T>): Promise<T>;
  /** Call it last before a config is imported, when any other module hooks are in place. */
  willImport(): void;
}

let configs: ConfigObserver = { stampsFiles: false, evaluate: (_, work) => work(), willImport() {} };

export function observeConfigsWith(observer: ConfigObserver): void {
  configs = observer;
}

export function configObserver(): ConfigObserver {
  return configs;
}
