import type { Diagnostic } from "../model/diagnostics.ts";
import { timesRead } from "./branches.ts";
import type { VisitedFile } from "./expectations.ts";
import type { SourceFile } from "./source_file.ts";

/** A physical line of a real file. */
export interface Place {
  file: string;
  line: number;
}

/** Physical lines `from` up to `to`, which the compiler calls `name` and numbers from `first`. */
interface Stretch {
  source: SourceFile;
  from: number;
  to: number;
  name: string;
  first: number;
}

/** Undoes `#line` and `#sourceLocation`. */
export class LineMap {
  readonly #stretches: Stretch[] = [];

  /** `absolute` turns a path, as the compiler prints it, into the one form that is compared. */
  constructor(files: readonly VisitedFile[], readonly absolute: (printed: string) => string) {
    for (const { outline: { source, lineDirectives }, visits } of files) {
      let stretch: Stretch = { source, from: 1, to: Infinity, name: source.path, first: 1 };
      this.#stretches.push(stretch);
      for (const directive of lineDirectives) {
        const { from, line, file, computed } = { ...directive, ...visits.computedLines?.get(directive.from) };
        if (timesRead(directive, visits) <= 0 || (computed && line === undefined)) continue;
        stretch.to = from;
        const name = line === undefined ? source.path : file === undefined ? stretch.name : absolute(file);
        stretch = { source, from, to: Infinity, name, first: line ?? from };
        this.#stretches.push(stretch);
      }
    }
  }

  /** The places that a diagnostic may mean: several if line directives gave them one number, none if it has no place. */
  placesOf({ file, line, sourceLine }: Diagnostic): Place[] {
    if (file === undefined || line === undefined) return [];
    const name = this.absolute(file);
    const named = this.#stretches.filter((stretch) => stretch.name === name);
    const candidates = named.map((stretch) => ({ ...stretch, line: line - stretch.first + stretch.from }))
      .filter(({ source, line, from, to }) => line >= from && line < to && line <= source.lineCount);
    // swiftc's excerpts are numbered physically even where its headers are not.
    const physical = named.slice(0, 1).map(({ source }) => ({ source, line }));
    const quoted = [...candidates, ...physical].filter(({ source, line }) =>
      sourceLine?.trim() && source.lineText(line).trim().startsWith(sourceLine.trim())
    );
    const best = [quoted, candidates, physical].find(({ length }) => length > 0);
    const places = best?.map(({ source, line }) => ({ file: source.path, line })) ?? [{ file: name, line }];
    // swiftc 6.0 goes by the printed line if the printed name is the file's own.
    const isOwnName = named.some(({ source }) => source.dialect === "swift" && source.path === name);
    return isOwnName ? [...places, { file: name, line }] : places;
  }
}
