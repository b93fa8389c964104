// Typed parameters: what a config or a plugin declares with `param`, and how a given value is read.

import type { DeclaredParam, DeclareParam, Params, ParamSpec, ParamValue } from "../model/config.ts";
import { didYouMean, editDistance } from "../text/nearest.ts";
import { describe, flag, listOf, objectOf, oneOf, shape, text } from "./shapes.ts";

/** A value that does not fit its declaration. The fault is the caller's, and not the declaring line's. */
export class ParamError extends Error {}

type ParamType = NonNullable<ParamSpec["type"]>;

const TRUE = ["true", "yes", "on", "1", "y"];
const FALSE = ["false", "no", "off", "0", "n"];

const scalar = shape("a string or a number", (value) => typeof value === "string" || Number.isFinite(value));
const SHAPES = { string: text, boolean: flag, number: shape("a number", Number.isFinite), list: listOf(text) };
const specShape = objectOf({
  type: oneOf(...Object.keys(SHAPES)),
  choices: listOf(scalar),
  default: () => undefined,
  help: text,
});

/**
 * The `param` function for one config or plugin. `values` holds a site config's values and those of `commandLine`. Each
 * declaration is added to `declared`.
 */
export function paramDeclarer(values: Params, commandLine: Params, declared: DeclaredParam[]): DeclareParam {
  return ((name: string, spec: ParamSpec = {}): ParamValue => {
    const type = checkedType(name, spec);
    const source = Object.hasOwn(commandLine, name) ? "-D" : Object.hasOwn(values, name) ? "site config" : "default";
    const help = spec.help ? `\n  ${name}: ${spec.help}` : "";
    if (source === "default" && spec.default === undefined) {
      const needed = type === "string" && !spec.choices ? "" : `. It must be ${expectation(type, spec)}`;
      throw new ParamError(
        `the parameter "${name}" has no value; give -D${name}=VALUE, or run the tests from the build folder if a site ` +
          `config there gives it${needed}${help}`,
      );
    }
    const value = source === "default" ? spec.default : read(values[name], type, source === "-D");
    const wrong = value === undefined ? values[name] : outsideChoices(value, spec);
    if (wrong !== undefined) {
      const subject = source === "-D" ? `-D${name}` : `the site config's parameter "${name}"`;
      const words = spec.choices?.filter((choice) => typeof choice === "string") ?? [];
      const hint = didYouMean(String(wrong), words, String(wrong).length / 3);
      throw new ParamError(`${subject} must be ${expectation(type, spec)}, found ${describe(wrong)}${hint}${help}`);
    }
    declared.push({ ...spec, name, type, value: value!, source });
    return value!;
  }) as DeclareParam;
}

function checkedType(name: string, spec: ParamSpec): ParamType {
  const fail = (problem?: string) => {
    if (problem) throw new TypeError(`param(${describe(name)}): ${problem}`);
  };
  fail(text(name, "name") ?? specShape(spec, "spec"));
  const sample = spec.default ?? spec.choices?.[0] ?? "";
  const inferred = Array.isArray(sample) ? "list" : typeof sample;
  const type = spec.type ?? (inferred in SHAPES ? inferred as ParamType : "string");
  if (spec.default === undefined) return type;
  fail(SHAPES[type](spec.default, "default"));
  if (outsideChoices(spec.default, spec) !== undefined) fail(`"default" must be ${expectation(type, spec)}`);
  return type;
}

/** A bare `-Dname` switches a boolean on, whereas CMake writes an unset variable as empty text, and means off. */
function read(given: unknown, type: ParamType, onCommandLine: boolean): ParamValue | undefined {
  if (Array.isArray(given)) return type === "list" ? given.map(String) : undefined;
  const written = String(given);
  const word = written.trim().toLowerCase();
  switch (type) {
    case "string":
      return written;
    case "boolean":
      return word === "" ? onCommandLine : TRUE.includes(word) ? true : FALSE.includes(word) ? false : undefined;
    case "number":
      return word !== "" && Number.isFinite(Number(word)) ? Number(word) : undefined;
    case "list":
      return written.split(/[,;]/).map((item) => item.trim()).filter(Boolean);
  }
}

function outsideChoices(value: ParamValue, { choices }: ParamSpec): unknown {
  return choices && [value].flat().find((item) => !choices.includes(item as string));
}

/** The valid values, as the end of "it must be …". */
export function expectation(type: ParamType, { choices }: ParamSpec): string {
  if (choices) return `${type === "list" ? "a comma-separated list from" : "one of"} ${choices.join(", ")}`;
  return { string: "text", boolean: "true or false", number: "a number", list: "a comma-separated list" }[type];
}

/** A warning for each `-D` name that is not declared, but is a slip away from one that is. */
export function misspelledParams(commandLine: Params, declared: readonly DeclaredParam[]): string[] {
  const bare = (name: string) => name.toLowerCase().replace(/[-_]/g, "");
  return Object.keys(commandLine).flatMap((given) => {
    if (declared.some(({ name }) => name === given)) return [];
    const meant = declared.find(({ name }) => editDistance(bare(name), bare(given)) <= (name.length > 5 ? 1 : 0));
    return meant ? [`no config declares -D${given}; did you mean "${meant.name}"?`] : [];
  });
}
