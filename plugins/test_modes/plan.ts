// From a test's script to the part of it that a mode runs, on the devices that suit it.

import {
  evaluateCondition,
  type FeatureValues,
  type ResolvedConfig,
  type Script,
  type Step,
  type TestResult,
} from "dlit";
import type { ReadyDevice } from "./devices.ts";
import { isDefined, rolesOf, RUN, RUN_UNFILTERED } from "./lines.ts";
import { BUILD_AND_RUN, type Mode } from "./mode.ts";

/** What the options and the parameters ask of one suite. */
export interface Setup {
  readonly mode: Mode;
  /** Whether `run-only` runs in full a test that needs `build-and-run-mode`. */
  readonly fallback: boolean;
  /** The devices of this run. */
  readonly devices: readonly ReadyDevice[];
  /** Every feature, or family, that a device may have. */
  readonly deviceFeatures: readonly string[];
}

/** Stands for the machine itself where no device is configured. */
const HOST: ReadyDevice = { name: "", features: {}, prefix: "" };

export function planScript(script: Script, config: ResolvedConfig, setup: Setup): Script | TestResult {
  const unsure = Object.fromEntries(setup.deviceFeatures.map((name) => [name, config.features[name] || undefined]));
  const onAnyDevice = { ...config.features, ...unsure };
  const modeOf = (mode: Mode) => script.feedsFormat ? "full" : mode;
  if (setup.mode === "build-only") {
    const steps = stepsFor(modeOf("build-only"), script, config, [HOST]);
    // With nothing to build, nothing can fail as an XFAIL expects.
    return { ...script, steps, features: onAnyDevice, xfail: hasCommands(steps) ? script.xfail : [] };
  }

  const devices = setup.devices.length ? setup.devices : [HOST];
  const suited = (features: FeatureValues) =>
    devices.filter((device) => !obstacle(script, { ...features, ...device.features }));
  const fallsBack = setup.mode === "run-only" && setup.fallback && suited(config.features).length === 0;
  const extra = fallsBack ? { [BUILD_AND_RUN]: true } : undefined;
  const features = { ...config.features, ...extra };
  const on = (device: ReadyDevice) => ({ ...features, ...device.features });

  const candidates = suited(features);
  if (candidates.length === 0) {
    // Where no device is to blame, the core gives its usual explanation.
    if (setup.devices.length === 0 || obstacle(script, { ...onAnyDevice, ...extra })) {
      return { ...script, features: setup.devices.length ? { ...onAnyDevice, ...extra } : features };
    }
    const reasons = devices.map((device) => `\n  ${device.name}: ${obstacle(script, on(device))}`);
    return { status: "UNSUPPORTED", output: `No device satisfies the test:${reasons.join("")}` };
  }

  // One verdict cannot be both PASS and XFAIL, so a device that is expected to fail runs only if all of them are.
  const sound = candidates.filter((device) =>
    !script.xfail.some(({ value }) => value === "*" || evaluateCondition(value, on(device)))
  );
  // A generator that ran on each device would print each of its parts several times.
  const chosen = (sound.length ? sound : candidates).slice(0, script.feedsFormat ? 1 : undefined);
  const steps = stepsFor(modeOf(fallsBack ? "full" : setup.mode), script, config, chosen, extra);
  if (hasCommands(script.steps) && !hasCommands(steps)) {
    return { status: "UNSUPPORTED", output: "Test has no run line, so run-only has nothing to do" };
  }
  return { ...script, steps, features: on(chosen[0]) };
}

/** The directive that rules the test out, if one does. */
function obstacle({ requires, unsupported }: Script, features: FeatureValues): string | undefined {
  const missing = requires.find(({ value }) => evaluateCondition(value, features) === false);
  if (missing) return `REQUIRES: ${missing.value}`;
  const present = unsupported.find(({ value }) => evaluateCondition(value, features));
  return present && `UNSUPPORTED: ${present.value}`;
}

function hasCommands(steps: readonly Step[]): boolean {
  return steps.some(({ kind }) => kind === "RUN");
}

function stepsFor(
  mode: Mode,
  script: Script,
  config: ResolvedConfig,
  devices: readonly ReadyDevice[],
  features?: Step["features"],
): Step[] {
  const roles = rolesOf(script, config);
  const command = isDefined(RUN, script, config) ? RUN : "";
  const unfiltered = isDefined(RUN_UNFILTERED, script, config) ? [] : [[RUN_UNFILTERED, command] as const];
  return script.steps.flatMap((step) => {
    const role = roles.get(step);
    if (!role) return step;
    if (mode === (role === "build" ? "run-only" : "build-only")) return [];
    if (role === "build") return { ...step, features };
    return (role === "run-once" ? [HOST] : devices).map((device): Step => ({
      ...step,
      features: { ...features, ...device.features },
      substitutions: [[RUN, `${device.prefix} ${command}`.trim()], ...unfiltered],
      label: device.name && `device ${device.name}`,
    }));
  });
}
