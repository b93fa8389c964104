// A project's own values, as configs see them.

import type { AnyValues } from "../model/config.ts";
import { didYouMean } from "../text/nearest.ts";
import { isRecord } from "./shapes.ts";

/** A config read a value that no config before it had set. */
export class MissingValue extends Error {
  override name = "MissingValue";
}

/** JavaScript itself asks objects for these, in `await` and `JSON.stringify`. */
const PROTOCOL_NAMES = ["then", "toJSON"];

/** A view of `values` in which a name that is not set throws. Otherwise "undefined" would end up in a command line. */
export function strictValues(values: AnyValues): AnyValues {
  return withoutUnknownNames(values, (name, hint) => {
    const advice = hint || "; if a site config sets it, run the tests from the build folder";
    return new MissingValue(`the value "${name}" is not set${advice}`);
  });
}

/** A view of an object in which reading a name that it lacks throws. `hint` offers a similar name, if there is one. */
export function withoutUnknownNames<T extends object>(object: T, errorFor: (name: string, hint: string) => Error): T {
  return new Proxy(object, {
    get(target, name) {
      if (typeof name === "symbol" || name in target || PROTOCOL_NAMES.includes(name)) return Reflect.get(target, name);
      throw errorFor(name, didYouMean(name, Object.keys(target)));
    },
  });
}

/** A copy that shares no list, set or plain object with the original, so that a folder's changes stay in it. */
export function deepCopy<Value>(value: Value): Value {
  if (Array.isArray(value)) return value.map(deepCopy) as Value;
  if (value instanceof Set) return new Set(value) as Value;
  if (!isRecord(value) || Object.getPrototypeOf(value) !== Object.prototype) return value;
  return Object.fromEntries(Object.entries(value).map(([name, item]) => [name, deepCopy(item)])) as Value;
}
