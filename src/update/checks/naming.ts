// The names of the variables in the checks that an update writes.

import type { Piece, Variable } from "../schemes/scheme.ts";
import { type Reader, type Target, valueKey, variablesIn } from "./reader.ts";
import type { Spelling, Standing } from "./spelling.ts";
import { naturalName } from "./variables.ts";

/** What the old checks have to say about names. */
export interface OldNames {
  /** The name that they have for a value of this block. */
  readonly wanted: ReadonlyMap<string, string>;
  /** The names in the checks of this block that may stay. */
  readonly inBlock: ReadonlySet<string>;
  readonly spelling: Spelling;
  /** Whether a check of another block defines a name. */
  isDefinedElsewhere(name: string): boolean;
}

/** Writes the fresh checks of one block. A value keeps the name that it has, and a new one gets a name that is free. */
export class Naming {
  #naturalNames?: ReadonlySet<string>;
  /** For each stem of a name, the number from which to look for a free one. */
  readonly #counters = new Map<string, number>();

  constructor(private readonly reader: Reader, private readonly target: Target, private readonly old: OldNames) {}

  write(pattern: readonly Piece[]): string {
    const adapted = this.old.spelling.adapt(pattern, (variable) => this.#standingOf(variable));
    return this.reader.write(adapted, this.target.slot, (variable) => {
      const current = this.#currentName(variable);
      if (current && !variable.redefines && this.reader.output.valueOf(current) === variable.text) {
        return { name: current, defines: false };
      }
      const name = current && variable.redefines ? current : this.#newName(variable);
      this.reader.bind(name, variable, this.target);
      if (variable.text !== undefined) this.reader.output.setValue(name, variable.text);
      return { name, defines: true };
    });
  }

  #standingOf(variable: Variable): Standing {
    const current = this.#currentName(variable);
    return {
      captured: current === undefined ? current : this.reader.output.valueOf(current),
      oldName: this.old.wanted.get(variable.variable),
    };
  }

  #currentName({ variable, isGlobal }: Variable): string | undefined {
    const key = valueKey({ block: isGlobal ? undefined : this.target.key, variable });
    const name = this.reader.names.get(key);
    const meaning = name === undefined ? undefined : this.reader.meanings.get(name);
    return meaning && valueKey(meaning) === key ? name : undefined;
  }

  #newName(variable: Variable): string {
    const { reader, target, old } = this;
    const wanted = old.wanted.get(variable.variable);
    if (wanted !== undefined && !this.#isInUse(wanted)) return wanted;
    const isFree = (name: string) =>
      !this.#isInUse(name) && !old.inBlock.has(name) && !(variable.isGlobal && old.isDefinedElsewhere(name)) &&
      !reader.isBarred(name, target.slot);
    const natural = naturalName(variable);
    if (isFree(natural)) return natural;

    // TMP3 becomes TMP4 or the like, and SUM becomes SUM_1, but no name is taken that another value may still want.
    this.#naturalNames ??= new Set(target.rows.flatMap(variablesIn).map(naturalName));
    const isCounted = /\d$/.test(natural) || reader.setting.scripts.length > 0 || variable.name !== undefined;
    const stem = isCounted ? natural.replace(/\d+$/, "") : `${natural}_`;
    let number = this.#counters.get(stem) ?? 1;
    while (!isFree(stem + number) || this.#naturalNames.has(stem + number)) number++;
    this.#counters.set(stem, number);
    return stem + number;
  }

  /** Whether a name stands for a value that later checks may need. */
  #isInUse(name: string): boolean {
    const meaning = this.reader.meanings.get(name);
    return Boolean(meaning) && (meaning!.block === undefined || meaning!.block === this.target.key);
  }
}
