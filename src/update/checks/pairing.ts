// Which line of output each old check of a block is about.
//
// The names of values shift when a line comes or goes, so checks are compared by their shapes, in which all variables
// look alike. Among lines of one shape, those count most that also take their operands from the same places.
// The pairs tell what each variable stands for. If some pair contradicts that, the lines are paired once more.

import type { Variable } from "../schemes/scheme.ts";
import { align, type Alignment, type Pair, realign } from "./alignment.ts";
import type { CheckText, WrittenCheck } from "./document.ts";
import { mentionsIn, replaceMentions, shapeOf, wordsIn } from "./patterns.ts";
import { capturedValue, kindOf, type Reader, type Row, type Target, variablesIn } from "./reader.ts";
import {
  correspond,
  type Correspondence,
  hasOwnName,
  naturalName,
  type OldMention,
  type Sighting,
} from "./variables.ts";

/** An old check together with the SAME checks after it, which are all about one line. */
export interface Unit {
  readonly checks: readonly WrittenCheck[];
  readonly isHandWritten: boolean;
  readonly mentions: readonly OldMention[];
}

export interface Pairing extends Correspondence {
  /** By the index of a unit, the index of the row that it matches, but perhaps for its variables. */
  readonly matching: ReadonlyMap<number, number>;
  /** The same for the units that match no row, and the rows that they most resemble. */
  readonly resembling: ReadonlyMap<number, number>;
}

/** What two lines are compared by. Each number stands for a text, and equal numbers for equal texts. */
interface Keys {
  readonly shapes: number[];
  /** The shape, with the shapes of the lines that its variables come from, and so on back. */
  readonly origins: number[];
  /** The shape, with that of the next line to use its first variable. */
  readonly uses: number[];
  /** The shape, with its variables' names. */
  readonly names: number[];
  /** The shape, with those of the three lines after it. */
  readonly contexts: number[];
}

const WORTH = {
  shape: 100,
  origins: 4,
  uses: 2,
  // Numbered names agree by chance for long stretches, which must not add up to the worth of a line.
  names: 0.05,
  kind: 0.5,
  match: 80,
  otherOperands: 45,
  uncheckedLine: 20,
  place: 0.01,
};
/** Where lines have come or gone, a check hands its names on only to a line that is at least this like it, of 0.5. */
const MIN_LIKENESS = 0.25;

/** Past this many possible pairs, the checks between two matches are simply paired in order. */
const MAX_RESEMBLANCES = 10_000;

export function unitsOf(checks: readonly WrittenCheck[], handWritten: ReadonlySet<WrittenCheck>): Unit[] {
  const groups: WrittenCheck[][] = [];
  for (const check of checks) {
    if (check.kind === "same" && groups.length > 0) groups.at(-1)!.push(check);
    else groups.push([check]);
  }
  const definitions = new Map<string, number>();
  return groups.map((group) => {
    const mentions = group.flatMap(({ text }) =>
      mentionsIn(text).map((mention) => {
        const { name, regex, offset } = mention;
        if (regex !== undefined) definitions.set(name, (definitions.get(name) ?? 0) + 1);
        const isResult = regex !== undefined && (text.indexOf(" = ") > offset || /:(?:\]\])?\s*$/.test(text));
        return { ...mention, identity: `${name} ${definitions.get(name) ?? 0}`, isResult };
      })
    );
    return { checks: group, mentions, isHandWritten: group.some((check) => handWritten.has(check)) };
  });
}

/** A check that matches whatever its variables stand for. The one at each position is captured as `V0`, `V1` and so on. */
export function loosened(check: CheckText, regexes?: ReadonlyMap<string, string>): CheckText {
  if (check.isLiteral) return check;
  let position = 0;
  const text = replaceMentions(
    check.text,
    ({ name, regex }) => `[[V${position++}:${regex ?? regexes?.get(name) ?? "[^ ,()]+"}]]`,
  );
  return { ...check, text: text.replace(/\[\[#(?!@).*?\]\]/g, "{{-?[0-9a-fA-Fx]+}}") };
}

/** Whether an old check can be paired with a row at all. A person's NOT, DAG or COUNT is about no one line. */
export function isAboutOneRow({ checks: [{ kind }], isHandWritten }: Unit): boolean {
  return !isHandWritten || !["not", "dag", "count"].includes(kind);
}

export class Pairer {
  readonly #rows: readonly Row[];
  readonly #oldShapes: string[];
  readonly #freshShapes: string[];
  readonly #regexes = new Map<string, string>();
  readonly #loose: (CheckText | undefined)[] = [];
  /** For each row, its values. */
  readonly #values: readonly Variable[][];
  /** For each value, the first row that has it. */
  readonly #firstRows = new Map<string, number>();
  /** The natural names of the values that have a name in the output. */
  readonly #ownNames: ReadonlySet<string>;

  constructor(
    private readonly units: readonly Unit[],
    private readonly target: Target,
    private readonly reader: Reader,
  ) {
    this.#rows = target.rows;
    this.#values = target.rows.map(variablesIn);
    this.#ownNames = new Set(this.#values.flat().filter(hasOwnName).map(naturalName));
    for (const [j, values] of this.#values.entries()) {
      for (const { variable } of values) if (!this.#firstRows.has(variable)) this.#firstRows.set(variable, j);
    }
    const shape = (kind: string, texts: readonly string[]) =>
      (kind === "not" ? "!" : " ") + texts.map(shapeOf).join("\n");
    this.#oldShapes = units.map(({ checks }) => shape(checks[0].kind, checks.map(({ text }) => text)));
    const anonymous = () => ({ name: "V", defines: false });
    this.#freshShapes = this.#rows.map(({ checks }, j) =>
      checks.length === 0
        ? `${j}`
        : shape(kindOf(checks[0]), checks.map(({ pattern }) => reader.write(pattern, target.slot, anonymous)))
    );
    for (const { name, regex } of units.flatMap(({ mentions }) => mentions)) if (regex) this.#regexes.set(name, regex);
  }

  pair(): Pairing {
    const problemFor = this.#problem();
    const matchesAmong = (pairs: Pair[], { worth }: Alignment) => pairs.filter(([i, j]) => worth(i, j) > WORTH.place);
    const byShape = problemFor(() => true);
    const matches = matchesAmong(align(byShape), byShape);
    const first = this.#interpret(matches);
    const agrees = (i: number, j: number) =>
      this.units[i].mentions.every((mention, k) => {
        const value = this.#values[j][k];
        if (mention.regex !== undefined) return !this.#isMisnamed(mention, value);
        return (first.values.get(mention.identity) ?? value?.variable) === value?.variable;
      });
    const isDoubtful = ([i, j]: Pair) => this.#oldShapes[i] === this.#freshShapes[j] && !agrees(i, j);
    if (!matches.some(isDoubtful)) return first;
    const byOperands = problemFor(agrees);
    return this.#interpret(matchesAmong(realign(byOperands, matches, isDoubtful), byOperands));
  }

  #interpret(found: readonly Pair[]): Pairing {
    const matches = this.#withPartialMatches(found);
    const matching = new Map(matches);
    const resemblances = this.#resemblances(matches);
    const definitionsIn = ({ mentions }: Unit) => mentions.filter(({ regex }) => regex !== undefined);
    const orphans = new Set(
      this.units.filter((_, i) => !matching.has(i)).flatMap(definitionsIn).map(({ identity }) => identity),
    );
    const onMatches = matches.flatMap(([i, j]): Sighting[] => {
      const [{ mentions }, values] = [this.units[i], this.#valuesOn(i, j)];
      // A check cannot stay if it uses a variable that it would now have to define. Nor can `ret i32 [[X:%.*]]` after a
      // new `%r = add i32 %x, 1`, as it would pass with either value.
      const isFirm = !mentions.some((mention, k) =>
        orphans.has(mention.identity) && this.#firstRows.get(values[k]?.variable ?? "") === j ||
        this.#isMisnamed(mention, values[k]) && this.#firstRows.get(values[k]!.variable)! < j
      );
      return mentions.map((mention, k) => ({ mention, value: values[k], isFirm }));
    });
    const onResemblances = resemblances.filter(({ isClose }) => isClose).flatMap(({ pair: [i, j] }): Sighting[] => {
      const [{ mentions }, values] = [this.units[i], this.#values[j]];
      const alike = mentions.length === values.length ? mentions : mentions.slice(0, 1).filter((one) => one.isResult);
      return alike.map((mention, k) => ({ mention, value: values[k], isFirm: false }));
    });
    return {
      ...correspond([...onMatches, ...onResemblances], this.units.flatMap(definitionsIn), this.#values.flat()),
      matching,
      resembling: new Map(resemblances.map(({ pair }) => pair)),
    };
  }

  /** Whether a check would capture an operand under the name that another value has in the output. */
  #isMisnamed({ name, regex, isResult }: OldMention, value: Variable | undefined): boolean {
    if (regex === undefined || isResult || !value || value.isGlobal) return false;
    return this.#ownNames.has(name) && naturalName(value) !== name;
  }

  /** Gives the problem of pairing the lines, once it is told whether a check and a row of one shape have the same operands. */
  #problem(): (agrees: (i: number, j: number) => boolean) => Alignment {
    const { units } = this;
    const rows = this.#rows;
    const numbers = new Map<string, number>();
    const fresh = keysOf(
      this.#freshShapes,
      this.#values.map((values) => values.map((one) => [one.variable, naturalName(one)])),
      numbers,
    );
    const old = keysOf(
      this.#oldShapes,
      units.map(({ mentions }) => mentions.map((one) => [one.identity, one.name])),
      numbers,
    );
    const freshShapes = new Set(fresh.shapes);
    const oldKinds = units.map((unit) => isAboutOneRow(unit) ? unit.checks[0].kind : undefined);
    const freshKinds = rows.map(({ checks }) => checks[0] && kindOf(checks[0]));
    // Most checks have the shape of some fresh check, and only the others need to be matched against the output.
    const needsMatching = units.map((unit, i) => unit.isHandWritten || !freshShapes.has(old.shapes[i]));
    const words = units.map(({ checks }, i) => needsMatching[i] ? wordsIn(checks[0].text) : []);
    const { output } = this.reader;
    const texts = rows.map(({ line }) =>
      line === undefined ? "" : output.slice(output.startOf(line), output.endOf(line)).toLowerCase()
    );

    const worthOf = (i: number, j: number, agrees: (i: number, j: number) => boolean) => {
      if (oldKinds[i] === undefined) return 0;
      const kind = oldKinds[i] === freshKinds[j] ? WORTH.kind : 0;
      if (old.shapes[i] === fresh.shapes[j]) {
        return (agrees(i, j) ? WORTH.shape : WORTH.otherOperands) + kind +
          (old.origins[i] === fresh.origins[j] ? WORTH.origins : 0) +
          (old.uses[i] === fresh.uses[j] ? WORTH.uses : 0) + (old.names[i] === fresh.names[j] ? WORTH.names : 0);
      }
      const isChecked = freshKinds[j] !== undefined;
      if (needsMatching[i] && words[i].every((word) => texts[j].includes(word)) && this.#looseMatch(i, j)) {
        return isChecked ? WORTH.match + kind : WORTH.uncheckedLine;
      }
      // Of two ways to pair the same checks, the one is better that leaves the rest opposite each other.
      return isChecked ? WORTH.place : 0;
    };
    const keys = (["origins", "contexts", "shapes", "contexts"] as const).map((key) => [old[key], fresh[key]] as const);
    const [a, b] = [{ from: 0, to: units.length }, { from: 0, to: rows.length }];
    return (agrees) => ({ a, b, keys, worth: (i, j) => worthOf(i, j, agrees) });
  }

  /** A check that has the shape of some other row was not tried on its own, of which it may match only a part. */
  #withPartialMatches(matches: readonly Pair[]): Pair[] {
    const worth = (i: number, j: number) => {
      const unit = this.units[i];
      const isPart = this.#rows[j].checks.length > 0 && this.#freshShapes[j].includes(this.#oldShapes[i].slice(1));
      return isPart && isAboutOneRow(unit) && this.#looseMatch(i, j) ? WORTH.match : 0;
    };
    const pairs: Pair[] = [];
    for (const [n, { a, b }] of this.#gaps(matches).entries()) {
      const isShort = (a.to - a.from) * (b.to - b.from) <= MAX_RESEMBLANCES;
      for (const pair of isShort ? align({ a, b, worth }) : []) pairs.push(pair);
      if (n < matches.length) pairs.push(matches[n]);
    }
    return pairs;
  }

  /** The checks and the rows before each match, and those after the last. */
  #gaps(matches: readonly Pair[]): Pick<Alignment, "a" | "b">[] {
    return [...matches, [this.units.length, this.#rows.length]].map(([endA, endB], n) => {
      const [i, j] = matches[n - 1] ?? [-1, -1];
      return { a: { from: i + 1, to: endA }, b: { from: j + 1, to: endB } };
    });
  }

  /** Pairs what is left between the matches, so that a rewritten check keeps its place and the name of its result. */
  #resemblances(matches: readonly Pair[]): { pair: Pair; isClose: boolean }[] {
    const grams = (shapes: readonly string[]) => {
      const known: Set<string>[] = [];
      return (index: number) => known[index] ??= pairsOfCharacters(shapes[index]);
    };
    const [oldGrams, freshGrams] = [grams(this.#oldShapes), grams(this.#freshShapes)];
    const pairs: { pair: Pair; isClose: boolean }[] = [];
    for (const { a, b } of this.#gaps(matches)) {
      const [oldCount, freshCount] = [a.to - a.from, b.to - b.from];
      const isLong = oldCount * freshCount > MAX_RESEMBLANCES;
      const worth = (x: number, y: number) => {
        const [check] = this.#rows[y].checks;
        if (this.units[x].isHandWritten || !check || check.isOptional) return 0;
        if (this.#oldShapes[x][0] !== this.#freshShapes[y][0]) return 0;
        if (isLong) return WORTH.place;
        const [old, fresh] = [oldGrams(x), freshGrams(y)];
        return WORTH.place + old.intersection(fresh).size / (old.size + fresh.size);
      };
      for (const pair of align({ a, b, worth })) {
        pairs.push({ pair, isClose: oldCount === freshCount || isLong || worth(...pair) >= MIN_LIKENESS });
      }
    }
    return pairs;
  }

  #looseMatch(i: number, j: number): ReadonlyMap<string, string> | undefined {
    const { line } = this.#rows[j];
    const { checks } = this.units[i];
    if (line === undefined || checks[0].kind === "not") return;
    this.#loose[i] ??= loosened({
      ...checks[0],
      text: checks.map(({ text }, k) => k ? text.trim() : text).join("{{.*}}"),
    }, this.#regexes);
    return this.reader.output.findOnLine(this.#loose[i], line)?.captures;
  }

  /** The value that stands where each variable of a unit does. */
  #valuesOn(i: number, j: number): (Variable | undefined)[] {
    const row = this.#rows[j];
    if (this.#oldShapes[i] === this.#freshShapes[j]) return this.#values[j];
    const captures = this.#looseMatch(i, j);
    return this.units[i].mentions.map((_, k) => capturedValue(captures?.get(`V${k}`) ?? "", row));
  }
}

/** `variables` has, for each line, what tells its variables apart and what they are called. */
function keysOf(
  shapeTexts: readonly string[],
  variables: readonly (readonly (readonly string[])[])[],
  numbers: Map<string, number>,
): Keys {
  const numberOf = (text: string) => {
    if (!numbers.has(text)) numbers.set(text, numbers.size);
    return numbers.get(text)!;
  };
  const shapes = shapeTexts.map(numberOf);
  const sources = new Map<string, string>();
  const origins = shapes.map((shape, i) => {
    const origin = numberOf(`${shape}<${variables[i].map(([id]) => sources.get(id) ?? "")}`);
    for (const [k, [id]] of variables[i].entries()) if (!sources.has(id)) sources.set(id, `${origin}.${k}`);
    return origin;
  });
  const nextUses = new Map<string, string>();
  const uses: number[] = new Array(shapes.length);
  for (let i = shapes.length - 1; i >= 0; i--) {
    uses[i] = numberOf(`${shapes[i]}>${nextUses.get(variables[i][0]?.[0]) ?? ""}`);
    for (const [k, [id]] of variables[i].entries()) nextUses.set(id, `${shapes[i]}.${k}`);
  }
  const names = shapes.map((shape, i) => numberOf(`${shape}=${variables[i].map(([, name]) => name)}`));
  const contexts = shapes.map((_, i) => numberOf(`${shapes.slice(i, i + 4)}+`));
  return { shapes, origins, uses, names, contexts };
}

function pairsOfCharacters(text: string): Set<string> {
  return new Set(Array.from(text.slice(0, 200), (_, i) => text.slice(i, i + 2).toLowerCase()));
}
