import type { ConfigExport } from "../model/config.ts";
import type { Format } from "../model/format.ts";

/** Gives a config its types. It returns its argument. */
export function defineConfig(config: ConfigExport): ConfigExport {
  return config;
}

/** Gives a test format its types. It returns its argument. */
export function defineFormat(format: Format): Format {
  return format;
}
