/** Refuses an option that a plugin does not have, because a misspelled one would silently do nothing. */
export function checkOptions(plugin: string, options: unknown, known: readonly string[]): void {
  if (typeof options !== "object" || options === null) throw new TypeError(`${plugin}() needs an object of options`);
  const unknown = Object.keys(options).find((name) => !known.includes(name));
  if (unknown) throw new TypeError(`${plugin}() has no option "${unknown}"; it has ${known.join(", ")}`);
}
