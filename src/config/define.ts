import type { AnyValues, Config, ConfigContext, ConfigExport } from "../model/config.ts";
import type { Format } from "../model/format.ts";

/** Gives a config its types. It returns its argument. `Values` is the type of the values that its function receives. */
export function defineConfig<Values = AnyValues>(
  config: Config | ((context: ConfigContext<Values>) => Config | Promise<Config>),
): ConfigExport {
  return config as ConfigExport;
}

/** Gives a test format its types, among them that of the `data` that `expand` hands to `run`. It returns its argument. */
export function defineFormat<Data = unknown>(format: Format<Data>): Format {
  return format as Format;
}
