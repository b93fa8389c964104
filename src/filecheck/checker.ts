import type { CheckFile } from "./check_file.ts";
import type { Variables } from "./declarations.ts";
import type { Directive } from "./directive.ts";
import type { Finding } from "./finding.ts";
import { Haystack } from "./haystack.ts";
import { type Match, Matcher, Unsearchable } from "./matcher.ts";
import type { Meter } from "./meter.ts";
import type { Options } from "./options.ts";
import { Recorder } from "./recorder.ts";
import { Taken } from "./taken.ts";

export interface Verdict {
  /** FileCheck's exit status: 0 for a pass, 1 for a failure, 2 if a search was given up. */
  status: 0 | 1 | 2;
  findings: Finding[];
  variables: Variables;
}

/** A label, or the start of the file, and the directives up to the next label. */
interface Section {
  label: Directive | undefined;
  directives: Directive[];
}

const FAILED = -1;

/** Checks an input whose whitespace is already canonical. */
export function checkInput(file: CheckFile, input: Uint8Array, options: Readonly<Options>, meter: Meter): Verdict {
  return new Checker(file, new Haystack(input, options.ignoreCase, meter), options).run();
}

class Checker {
  readonly #matcher: Matcher;
  readonly #recorder: Recorder;
  /** The NOTs that wait for the next match to end their range. */
  #pending: Directive[] = [];

  constructor(
    private readonly file: CheckFile,
    private readonly haystack: Haystack,
    private readonly options: Readonly<Options>,
  ) {
    this.#matcher = new Matcher(haystack, options, file.variables.copy());
    this.#recorder = new Recorder(this.#matcher, options.verbosity);
  }

  run(): Verdict {
    const passed = this.#checkSections(sectionsOf(this.file.directives));
    return {
      status: this.#recorder.gaveUp ? 2 : passed ? 0 : 1,
      findings: this.#recorder.findings,
      variables: this.#matcher.variables,
    };
  }

  /** A failed section does not stop the next, but a missing label stops everything. */
  #checkSections(sections: readonly Section[]): boolean {
    const { length } = this.haystack.bytes;
    let passed = true;
    let from = 0;
    for (let i = 0; i < sections.length && !this.#recorder.gaveUp; i++) {
      const closer = sections[i + 1]?.label;
      const to = closer === undefined ? length : this.#expect(closer, from, length, 1)?.[1];
      if (to === undefined) return false;
      if (i > 0 && this.options.enableVarScope) this.#matcher.variables.clearLocals();
      passed = this.#checkSection(sections[i].directives, closer, from, to) && passed;
      from = to;
    }
    return passed;
  }

  /** `to` is the end of the closing label's match. As in LLVM, that label is matched again as the section's last check. */
  #checkSection(directives: readonly Directive[], closer: Directive | undefined, from: number, to: number): boolean {
    const { implicit, eof } = this.file;
    let at = from;
    this.#pending = implicit.slice();
    for (let i = 0; i < directives.length && at !== FAILED;) {
      const directive = directives[i];
      let next = i + 1;
      if (directive.kind === "not") this.#pending.push(directive);
      else if (directive.kind === "dag") {
        while (next < directives.length && directives[next].kind === "dag") next++;
        at = this.#checkDagGroup(directives.slice(i, next), at, to);
      } else at = this.#checkInOrder(directive, at, to);
      i = next;
    }
    if (at === FAILED) return false;
    const last = directives.at(-1)?.kind;
    if (closer === undefined && implicit.length === 0 && last !== "not" && last !== "dag") return true;
    return this.#checkInOrder(closer ?? eof, at, to) !== FAILED;
  }

  /** Returns where the directive's last match ends. */
  #checkInOrder(directive: Directive, from: number, to: number): number {
    const first = this.#expect(directive, from, to, 1);
    if (first === undefined) return FAILED;
    let end = first[1];
    for (let ordinal = 2; ordinal <= directive.min; ordinal++) {
      const match = this.#expect(directive, end, to, ordinal);
      if (match === undefined) return FAILED;
      // An empty match would only be found again and again.
      if (match[1] === end && ordinal > 1000 && directive.parts.every(({ kind }) => kind !== "use")) break;
      end = match[1];
    }
    if (!isOnItsLine(directive, this.haystack.bytes, from, first[0])) {
      this.#recorder.misplaced(directive, first, from);
      return FAILED;
    }
    if (this.#pending.length > 0) {
      if (!this.#checkPending(from, first[0])) return FAILED;
    }
    for (const directive of this.file.implicit) this.#pending.push(directive);
    return end;
  }

  #expect(directive: Directive, from: number, to: number, ordinal: number): Match | undefined {
    const match = this.#matcher.match(directive, from, to);
    if (match === undefined || match instanceof Unsearchable) {
      this.#recorder.failed(directive, match, from, to, ordinal);
      return undefined;
    }
    this.#recorder.found(directive, match, ordinal);
    return match;
  }

  /** Runs every waiting NOT, so that all that fail are reported. */
  #checkPending(from: number, to: number): boolean {
    let passed = true;
    for (const directive of this.#pending) {
      const match = this.#matcher.match(directive, from, to);
      if (match === undefined) this.#recorder.absent(directive, from, to);
      else if (match instanceof Unsearchable) this.#recorder.failed(directive, match, from, to);
      else this.#recorder.excluded(directive, match);
      passed &&= match === undefined;
    }
    this.#pending = [];
    return passed;
  }

  /** Returns where the group's furthest match ends. */
  #checkDagGroup(group: readonly Directive[], from: number, to: number): number {
    const taken = new Taken();
    let start = to;
    let end = from;
    for (const directive of group) {
      const match = this.#findUntaken(directive, taken, from, to);
      if (match === undefined) return FAILED;
      if (!this.options.allowDagOverlap) taken.add({ start: match[0], end: match[1], directive });
      start = Math.min(start, match[0]);
      end = Math.max(end, match[1]);
    }
    return this.#checkPending(from, start) ? end : FAILED;
  }

  #findUntaken(directive: Directive, taken: Taken, from: number, to: number): Match | undefined {
    for (let at = from;;) {
      const match = this.#matcher.match(directive, at, to);
      if (match === undefined || match instanceof Unsearchable) {
        this.#recorder.failed(directive, match, at, to);
        return undefined;
      }
      const claim = taken.overlap(match[0], match[1]);
      if (claim === undefined) {
        this.#recorder.found(directive, match);
        return match;
      }
      this.#recorder.discarded(directive, match, claim);
      at = claim.end;
    }
  }
}

function sectionsOf(directives: readonly Directive[]): Section[] {
  let section: Section = { label: undefined, directives: [] };
  const sections = [section];
  for (const directive of directives) {
    if (directive.kind === "label") sections.push(section = { label: directive, directives: [] });
    else section.directives.push(directive);
  }
  return sections;
}

/** Whether a match at `start` is on the line that the directive asks for, if it asks for one. */
export function isOnItsLine({ kind }: Directive, bytes: Uint8Array, previousEnd: number, start: number): boolean {
  if (kind !== "next" && kind !== "empty" && kind !== "same") return true;
  const first = nextLine(bytes, previousEnd, start);
  return kind === "same" ? first < 0 : first >= 0 && nextLine(bytes, first, start) < 0;
}

/** The offset after the first line break in `from..to`, or -1. LF, CR, CRLF and LFCR are each one break. */
export function nextLine(bytes: Uint8Array, from: number, to: number): number {
  for (let at = from; at < to; at++) {
    const byte = bytes[at];
    if (byte === 10 || byte === 13) return at + 1 < to && bytes[at + 1] === 23 - byte ? at + 2 : at + 1;
  }
  return -1;
}
