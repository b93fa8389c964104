import type { ConfigExport } from "../model/config.ts";
import type { Format } from "../model/format.ts";

/** Gives a config its types. It returns its argument. */
export function defineConfig(config: ConfigExport): ConfigExport {
  return config;
}

/** Gives a test format its types, among them that of the `data` that `expand` hands to `run`. It returns its argument. */
export function defineFormat<Data = unknown>(format: Format<Data>): Format {
  return format as Format;
}
