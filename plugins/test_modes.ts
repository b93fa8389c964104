/**
 * Builds tests on one machine and runs them on another, on each device that suits them.
 *
 * ```ts
 * import testModes from "dlit/plugins/test_modes";
 *
 * const devices = [
 *   { name: "cpu", features: ["fp64"], environment: { DEVICE: "cpu" } },
 *   { name: "gpu", environment: { DEVICE: "gpu" } },
 * ];
 * export default { suffixes: [".cpp"], plugins: [testModes({ devices })] };
 * ```
 *
 * @module
 */

import { checkOptions, type Params, type Plugin, shapes, type SiteContext } from "dlit";
import type { Words } from "./compile/words.ts";
import { type Device, DEVICES, type Devices, readDevices } from "./test_modes/devices.ts";
import { LINT_RULES } from "./test_modes/lint.ts";
import { BUILD_AND_RUN, MODES } from "./test_modes/mode.ts";
import { planScript, type Setup } from "./test_modes/plan.ts";

export type { Device, Devices, Words };

/** The options of {@link testModes}. */
export interface Options {
  /** Where `%{run}` runs its line. With none, it runs once, on this machine. */
  devices?: Devices;
  /** Features that a device may have, beyond those of `devices`. A name such as `aspect-*` is a whole family. */
  deviceFeatures?: readonly string[];
}

/** Adds `-Dtest-mode`, `%{run}` and `%{run-unfiltered-devices}`. */
export default function testModes(options: Options = {}): Plugin {
  checkOptions("testModes", options, { devices: DEVICES, deviceFeatures: shapes.listOf(shapes.text) });
  // One plugin may serve several suites, each with parameters of its own.
  const setups = new WeakMap<Params, Setup>();
  const plugin: Plugin = {
    name: "testModes",
    lintRules: LINT_RULES,
    configure(site) {
      const setup = setUp(options, site);
      setups.set(site.params, setup);
      const undeclared = setup.deviceFeatures.filter((name) => !Object.hasOwn(site.config.features, name));
      return {
        features: {
          ...Object.fromEntries(undeclared.map((name) => [name, false])),
          "run-mode": setup.mode !== "build-only",
          [BUILD_AND_RUN]: setup.mode === "full",
        },
      };
    },
    scriptFeatures({ params }) {
      const { deviceFeatures, fallback } = setups.get(params)!;
      return fallback ? [...deviceFeatures, BUILD_AND_RUN] : deviceFeatures;
    },
    adjustScript(script, { config }) {
      // A local config's testModes replaces the one above it.
      const isNearest = config.plugins.find(({ name }) => name === plugin.name) === plugin;
      return isNearest ? planScript(script, config, setups.get(config.params)!) : script;
    },
  };
  return plugin;
}

function setUp(options: Options, { dir, param }: SiteContext): Setup {
  const mode = param("test-mode", {
    choices: MODES,
    default: "full",
    help: "Whether to run each test's build lines, its run lines or both",
  });
  const fallback = param("fallback-to-build-if-requires-build-and-run", {
    default: false,
    help: `In run-only, run in full the tests that require ${BUILD_AND_RUN}`,
  });
  const devices = readDevices(options.devices ?? [], dir);
  const names = devices.map(({ name }) => name);
  const wanted = names.length
    ? param("test-devices", { choices: names, default: names, help: "The devices to run on" })
    : [];
  if (names.length && wanted.length === 0) throw new Error(`-Dtest-devices needs some of ${names.join(", ")}`);
  return {
    mode,
    fallback,
    devices: devices.filter(({ name }) => wanted.includes(name)),
    deviceFeatures: [...options.deviceFeatures ?? [], ...devices.flatMap(({ features }) => Object.keys(features))],
  };
}
