// The devices of a config, as the user writes them and as the plugin uses them.

import { literal, type Shape, shapes } from "dlit";
import { toCommandText, type Words, wordsOf } from "../compile/words.ts";

/** Somewhere that a built program can run. */
export interface Device {
  /** Names it in logs and in `-Dtest-devices`. It is one of the device's features too. */
  name?: string;
  /** The features that are on for this device, or a record of name → on or off. */
  features?: readonly string[] | Readonly<Record<string, boolean>>;
  /** The variables that select it; `null` removes one. */
  environment?: Readonly<Record<string, string | null>>;
  /** Another name for `environment`. */
  env?: Readonly<Record<string, string | null>>;
  /** A command that starts a program on it, such as an emulator. */
  launcher?: Words;
}

/** A list of devices or of their names, or a record of name → device. */
export type Devices = readonly (Device | string)[] | Readonly<Record<string, Device>>;

export interface ReadyDevice {
  readonly name: string;
  readonly features: Readonly<Record<string, boolean>>;
  /** What goes before a command to run it here. */
  readonly prefix: string;
}

const { anyOf, flag, listOf, objectOf, recordOf, shape, text } = shapes;

const variables = recordOf(anyOf("a string or null", text, shape("null", (value) => value === null)));
const device = objectOf({
  name: text,
  features: anyOf("a list of names, or a record of name → true or false", listOf(text), recordOf(flag)),
  environment: variables,
  env: variables,
  launcher: anyOf("a command, as a string or a list of words", text, listOf(text)),
});

export const DEVICES: Shape = anyOf(
  "a list of devices, or a record of name → device",
  listOf(anyOf("a device or its name", device, text)),
  recordOf(device),
);

/** It throws if two devices have one name. Relative paths start at `dir`. */
export function readDevices(given: Devices, dir: string): ReadyDevice[] {
  const devices: Device[] = Array.isArray(given)
    ? given.map((device) => typeof device === "string" ? { name: device } : device)
    : Object.entries(given).map(([name, device]) => ({ name, ...device as Device }));
  return devices.map((device, index) => {
    const { name, features = [] } = device;
    if (name && devices.findIndex((other) => other.name === name) < index) {
      throw new Error(`two devices are called "${name}"`);
    }
    const own = Array.isArray(features) ? Object.fromEntries(features.map((feature) => [feature, true])) : features;
    return {
      name: name || String(index + 1),
      features: { ...name && { [name]: true }, ...own },
      prefix: prefixOf(device, dir),
    };
  });
}

function prefixOf({ env, environment, launcher }: Device, dir: string): string {
  const variables = Object.entries({ ...env, ...environment });
  const changes = [
    ...variables.flatMap(([name, value]) => value === null ? ["-u", name] : []),
    ...variables.flatMap(([name, value]) => value === null ? [] : `${name}=${value}`),
  ];
  const words = changes.length ? ["env", ...changes.map(literal)] : [];
  return [...words, toCommandText(wordsOf(launcher, dir))].join(" ").trim();
}
