// From what a test did to what it depends on.
//
// The rule is that each thing that the test learned about a file is an input, unless the test itself had put that file
// into that state. There is one exception. Many tools look at their output before they write it, and they find it
// missing in a first run and present in the next. So a look at one of the test's temporary paths is forgiven, as far
// as writers.ts allows, if the same program or one that it starts then replaces or removes that path. Reading such a file
// is never forgiven.

import { type Access, type Incident, namesIn } from "../process/trace/access.ts";
import { kindOf, permissionsOf, settledAt, type Stamp } from "../process/trace/stamps.ts";
import { detailOf } from "../process/trace/walk.ts";
import { basename, dirname, isInside, join, SEPARATOR } from "../text/paths.ts";
import { BYTECODE_FOLDER, isPython, isUpkeep, mayBeOutdated, sourceOf } from "./bytecode.ts";
import type { Content } from "./contents.ts";
import {
  type Aspect,
  type Disk,
  type Input,
  leftoversIn,
  needsContent,
  type Sight,
  stateOfLeftovers,
  stateOfVariable,
  UNKNOWN,
} from "./inputs.ts";
import { regardOf } from "./writers.ts";

/** What keeps a test out of the cache. */
export interface Obstacle {
  readonly cause:
    | "writes-outside"
    | "changed-meanwhile"
    | "rewrites-leftover"
    | "reads-scratch"
    | "reads-special"
    | "network"
    | "opaque"
    | "untraced"
    | "survivor"
    | "disturbed"
    | "richer-result"
    | "suite-check";
  /** The path that it is about or, for "opaque", a noun for what was used. */
  readonly subject?: string;
}

/** What a test's run rests on. */
export interface Evidence {
  readonly inputs: readonly Input[];
  /** Whether an input names this checkout, so that the evidence holds for no other. */
  readonly isPinned: boolean;
  readonly obstacles: readonly Obstacle[];
  /** The paths outside its own that the test changed. */
  readonly changed: readonly string[];
  /** Those of them that it also read. */
  readonly rewritten: readonly string[];
}

/** The first sight that a test had of one aspect of one file. */
interface Look extends Sight {
  readonly aspect: Aspect;
  readonly except?: readonly string[];
  content?: Content;
  /** The programs that looked, and for each whether it opened the file to read it. */
  readonly programs: Map<string, boolean>;
}

/** Receives all that one test does, in order. */
export class Footprint {
  /** What the programs gave back that its code ran without dlit's help. */
  readonly answers: string[] = [];

  #wasDisturbed = false;
  #began = Date.now();
  #looks = new Map<string, Look[]>();
  #variables = new Map<string, string>();
  /** The paths at which the test has put a file. */
  #made = new Set<string>();
  /** The paths at and below which nothing is left from before the test. */
  #cleared = new Set<string>();
  /** The paths to which the test has moved a file, or a folder with all that it holds. */
  #replaced = new Set<string>();
  /** How the test found each path that it then changed outside its own, and each of its own that it removed. */
  #before = new Map<string, Sight>();
  /** How the test found each file of its own that it has added to. That matters once it reads the file. */
  #bases = new Map<string, Sight>();
  /** How the test found each path of its own to which it then wrote, copied or moved something. */
  #destinations: Sight[] = [];
  /** Python's reads of its compiled modules. */
  #compiledReads: Access[] = [];
  /** The patterns, such as `%t*`, whose files the test removes. */
  #patterns: string[] = [];
  #listings: { tempPath: string; except?: readonly string[]; names: string[] }[] = [];
  #obstacles = new Map<Obstacle["cause"], Obstacle>();

  /** `ownPaths` are the beginnings of the test's temporary paths, such as `%t`, with no links in them. */
  constructor(private readonly disk: Disk, private readonly ownPaths: readonly string[]) {}

  add(entry: Access | Incident): void {
    switch (entry.action) {
      case "variable":
        this.#variables.set(entry.detail, stateOfVariable(entry.detail, this.disk.roots));
        return;
      case "answer":
        this.answers.push(entry.detail);
        return;
      case "disturbed":
        this.#wasDisturbed = true;
        return;
      case "network":
      case "opaque":
      case "untraced":
      case "survivor":
        return this.#refuse(entry.action, entry.detail);
      default:
        return this.#access(entry);
    }
  }

  /** Returns whether tracing may have made the test fail. What was seen is then not what a good run does. */
  giveUpIfDisturbed(): boolean {
    if (this.#wasDisturbed) this.#refuse("disturbed");
    return this.#wasDisturbed;
  }

  /** Call it once, when the test has ended. */
  conclude(): Evidence {
    const { roots } = this.disk;
    this.#settleCompiledReads();
    const changed = this.#settleChanges();
    for (const sight of this.#destinations) {
      if (resistsWriting(this.disk.stampOf(sight.path))) this.#dependOn("entry", sight);
    }
    const inputs: Input[] = Array.from(this.#variables, ([path, state]) => ({ aspect: "variable", path, state }));
    inputs.push(...this.#leftoverInputs());
    let isPinned = false;
    for (const [path, looks] of this.#looks) {
      if (changed.has(path)) continue;
      for (const look of looks) {
        if (look.programs.size === 0) continue;
        const { aspect, stamp, detail, except } = look;
        const content = needsContent(aspect, stamp) ? this.#contentOf(look) : undefined;
        const state = this.disk.stateOf(aspect, look, content, except) ?? UNKNOWN;
        inputs.push({ aspect, path: roots.portable(path), state, except });
        isPinned ||= content?.namesRoots ??
          (kindOf(stamp) === "link" && roots.tops.some((top) => isInside(detail, top)));
      }
    }
    const rewritten = [...changed].filter((path) => this.#looks.get(path)?.some(({ aspect }) => aspect === "content"));
    return { inputs, isPinned, obstacles: [...this.#obstacles.values()], changed: [...changed], rewritten };
  }

  #refuse(cause: Obstacle["cause"], subject?: string): void {
    if (!this.#obstacles.has(cause)) this.#obstacles.set(cause, { cause, subject });
  }

  #isOwn(path: string): boolean {
    return this.ownPaths.some((own) => path.startsWith(own));
  }

  #leadsToOwn(folder: string): boolean {
    return this.ownPaths.some((own) => isInside(dirname(own), folder));
  }

  #access(access: Access): void {
    const { action, path, stamp } = access;
    const place = this.disk.places.of(path);
    if (place === "ignored") return;
    if (place === "ordinary" && isUpkeep(access) && !this.#isOwn(path)) {
      if (action === "read" && path.endsWith(".pyc")) this.#compiledReads.push(access);
      return;
    }
    const kind = kindOf(stamp);
    // dlit makes the folders on the way to `%t`, and those above the sources are there whenever the test is.
    if (action !== "list" && action !== "remove" && (kind === "folder" || kind === "absent" && action === "create")) {
      if (isInside(this.disk.roots.paths[0], path) || this.#leadsToOwn(path)) return;
    }
    if (kind === "special" && action !== "probe" && action !== "stat" && action !== "remove") {
      if (!this.#isOwnWork(access)) this.#refuse("reads-special", path);
    }
    switch (action) {
      case "probe":
        return this.#look("entry", access);
      // The times of a file stand for its contents, as when Python checks a module against its compiled form.
      case "stat":
      case "read":
        return this.#look("content", access);
      case "list":
        return this.#list(access);
      case "create":
        return this.#create(access);
      case "modify":
        if (this.#isOwn(path) && !this.#isOwnWork(access)) this.#bases.set(path, access);
        return this.#change(access);
      default:
        return this.#change(access);
    }
  }

  /** Whether the test has put a file into the state in which it now finds it. */
  #isOwnWork({ action, path, stamp, detail }: Access): boolean {
    if (hasAtOrAbove(this.#replaced, path)) return true;
    if (stamp && action !== "list") return this.#made.has(path);
    // Whether a removal has worked is not known. A file that is still there is as much a leftover as before.
    return this.#isCleared(path) && namesIn(detail).every((name) => this.#made.has(path + SEPARATOR + name));
  }

  #isCleared(path: string): boolean {
    return hasAtOrAbove(this.#cleared, path) || this.#patterns.some((pattern) => covers(pattern, path));
  }

  /**
   * What other tests have in the Output folder comes and goes, so a listing of it counts only for the test's own files.
   */
  #list(access: Access): void {
    const tempPath = this.ownPaths.find((own) => dirname(own) === access.path);
    if (!tempPath) return this.#look("names", access);
    const except = this.#touchedIn(access.path);
    this.#listings.push({ tempPath, except, names: leftoversIn(access.detail, tempPath, except) });
  }

  /** A listing is forgiven if it served to clear up, as in `rm -rf %t*`. */
  #leftoverInputs(): Input[] {
    if (this.#patterns.length > 0) return [];
    return this.#listings.flatMap(({ tempPath, except, names }) => {
      const wereRemoved = names.length > 0 && names.every((name) => this.#cleared.has(join(dirname(tempPath), name)));
      const path = this.disk.roots.portable(tempPath);
      return wereRemoved ? [] : [{ aspect: "leftovers", path, state: stateOfLeftovers(names), except }];
    });
  }

  #look(aspect: Aspect, access: Access): void {
    const { action, path, stamp, detail, program } = access;
    const base = aspect === "content" ? this.#bases.get(path) : undefined;
    if (base) {
      this.#bases.delete(path);
      this.#dependOn("base", base);
    }
    if (this.#isOwnWork(access)) return;
    if (this.disk.places.of(path) === "scratch") {
      if (stamp && !this.#made.has(path)) this.#refuse("reads-scratch", path);
      return;
    }
    if (!this.#looks.has(path)) this.#looks.set(path, []);
    const looks = this.#looks.get(path)!;
    const except = aspect === "names" ? this.#exceptionsTo(access) : undefined;
    let look = looks.find((look) => look.aspect === aspect && `${look.except}` === `${except}`);
    if (!look) {
      look = { aspect, path, stamp, detail, except, programs: new Map() };
      looks.push(look);
      // dlit's own thread is about to read the file, so this is the moment to hash it. A process has gone on by now.
      if (needsContent(aspect, stamp)) {
        const isOwnThread = program.startsWith("/") && action !== "stat";
        look.content = isOwnThread ? this.disk.contentOf(path, stamp) : this.disk.contents.known(path, stamp);
      }
    } else if (this.#differs(look, access)) {
      this.#refuse("changed-meanwhile", path);
    }
    const reads = action === "read" && kindOf(stamp) !== "folder";
    look.programs.set(program, reads || look.programs.get(program) === true);
  }

  #differs(look: Look, now: Sight): boolean {
    const { aspect, except, path } = look;
    if (look.stamp === now.stamp || this.disk.places.of(path) === "kernel") return false;
    if (needsContent(aspect, look.stamp) || needsContent(aspect, now.stamp)) return true;
    return this.disk.stateOf(aspect, look, undefined, except) !== this.disk.stateOf(aspect, now, undefined, except);
  }

  /** The names that do not count in a listing. With such a list, even an empty one, a missing folder counts as empty. */
  #exceptionsTo({ path, program }: Access): string[] | undefined {
    const touched = this.#touchedIn(path) ?? (this.#leadsToOwn(path) ? [] : undefined);
    return isPython(program) ? [...touched ?? [], BYTECODE_FOLDER] : touched;
  }

  /** The names in a folder that the test has made or removed so far. Nothing, if the folder is not the test's. */
  #touchedIn(folder: string): string[] | undefined {
    const touched = [...this.#made, ...this.#cleared].filter((path) => dirname(path) === folder);
    if (touched.length === 0 && !this.#made.has(folder)) return;
    return [...new Set(touched.map((path) => basename(path)))].sort();
  }

  /** The call fails if something is there, and so it is a look as well. */
  #create(access: Access): void {
    const isOwn = this.#isOwn(access.path);
    if (isOwn || access.stamp) this.#look("entry", access);
    // A folder of the test's own that is there already is as good as made, as it is to `mkdir -p`.
    if (!access.stamp || isOwn && kindOf(access.stamp) === "folder") this.#change(access);
  }

  #change(access: Access): void {
    const { action, path, stamp } = access;
    const isOwn = this.#isOwn(path);
    const isTemporary = isOwn || this.disk.places.of(path) === "scratch";
    const isFirst = !this.#before.has(path) && !this.#isOwnWork(access);
    if (isFirst && (!isTemporary || isOwn && action === "remove" && stamp)) this.#before.set(path, access);
    if (isOwn && isFirst && action === "replace") this.#destinations.push(access);
    if (isOwn && action !== "modify") {
      this.#bases.delete(path);
      this.#forgive(access);
    }

    if (action !== "remove") this.#made.add(path);
    // Writing to a folder fails, and so may removing what is not the test's.
    if (action === "replace" && kindOf(stamp) !== "folder") this.#replaced.add(path);
    if (action === "remove" && isTemporary) this.#cleared.add(path);
    // A shell passes on a pattern that matches nothing as it stands.
    if (action === "remove" && isOwn && !stamp && path.includes("*")) this.#patterns.push(path);
    // A new folder is empty. But one of the test's own will still be there, and full, in the next run.
    if (action === "create" && !isOwn) this.#cleared.add(path);
  }

  #forgive({ action, path, program, callers = [], detail }: Access): void {
    // Expanding a pattern looks at each file that matches it.
    const wasMatched = action === "remove" && this.#listings.some(({ names }) => names.includes(basename(path)));
    for (const look of this.#looks.get(path) ?? []) {
      const { aspect, programs } = look;
      if (aspect === "names" && action !== "remove") continue;
      for (const name of wasMatched ? programs.keys() : [program, ...callers]) {
        const regard = wasMatched || action === "remove" && name === program ? "nothing" : regardOf(name);
        if (programs.get(name) !== false || regard === "everything") continue;
        programs.delete(name);
        if (regard === "presence") this.#dependOn("entry", look);
        if (regard === "folder") this.#destinations.push(look);
      }
      if (action === "remove" && detail === "unread") programs.delete(program);
    }
  }

  /** A compiled module is an input only if its source cannot stand for it. */
  #settleCompiledReads(): void {
    const { stampOf } = this.disk;
    for (const access of this.#compiledReads) {
      const source = this.#looks.get(sourceOf(access.path))?.find(({ aspect }) => aspect === "content");
      const latest = stampOf(access.path) || access.stamp;
      const standsFor = source && kindOf(source.stamp) === "file" && !mayBeOutdated(latest, source.stamp);
      if (!standsFor) this.#look("content", access);
    }
  }

  /** Returns the paths outside the test's own that it did not leave as it found them. The others become inputs. */
  #settleChanges(): Set<string> {
    const changed = new Set<string>();
    for (const [path, before] of this.#before) {
      const now = this.disk.stampOf(path);
      if (this.#isOwn(path)) {
        // The test has removed a leftover for good. The next run would not find it, and might fail for that.
        const wasSwept = hasAtOrAbove(this.#cleared, dirname(path)) || this.#patterns.some((one) => covers(one, path));
        if (!now && !wasSwept) this.#dependOn("entry", before);
      } else if (now === before.stamp && this.disk.places.of(path) !== "kernel") {
        this.#dependOn("content", before);
        // A folder may have outlasted its removal because of what it holds.
        if (kindOf(now) === "folder") this.#dependOn("names", { ...before, detail: detailOf("list", path, now) });
      } else {
        changed.add(path);
        this.#refuse("writes-outside", path);
      }
    }
    // What the test has put into a new folder has no earlier state on record.
    for (const path of this.#made) if (hasAtOrAbove(changed, path)) changed.add(path);
    return changed;
  }

  #dependOn(aspect: Aspect, { path, stamp, detail }: Sight): void {
    const content = this.disk.contents.known(path, stamp);
    const look = { aspect, path, stamp, detail, content, programs: new Map([["", true]]) };
    this.#looks.set(path, [...this.#looks.get(path) ?? [], look]);
  }

  /** What a file held when the test looked, if that can still be told. */
  #contentOf({ path, stamp, content: then }: Look): Content | undefined {
    if (this.disk.places.of(path) === "kernel") {
      const content = this.disk.contentOf(path, stamp);
      if (!content) this.#refuse("reads-special", path);
      return content;
    }
    if (this.#isOwn(path) && (this.#made.has(path) || hasAtOrAbove(this.#cleared, path))) {
      if (!then) this.#refuse("rewrites-leftover", path);
      return then;
    }
    const now = this.disk.stampOf(path) === stamp ? this.disk.contents.of(path, stamp) : undefined;
    if (now && this.#wasSteady(stamp, then, now)) return now;
    this.#refuse("changed-meanwhile", path);
  }

  /** A stamp that is younger than the test may hide a second change within the same tick. */
  #wasSteady(stamp: Stamp, then: Content | undefined, now: Content): boolean {
    return then ? then.hash === now.hash : settledAt(stamp) <= this.#began;
  }
}

/** Whether an output would make the next run's write go otherwise: it is a folder, or a file that is read-only. */
function resistsWriting(stamp: Stamp): boolean {
  return kindOf(stamp) === "folder" || kindOf(stamp) === "file" && !(permissionsOf(stamp) & 0o200);
}

/** Only a pattern whose one wildcard is its last character is understood. */
function covers(pattern: string, path: string): boolean {
  return pattern.endsWith("*") && path.startsWith(pattern.slice(0, -1));
}

function hasAtOrAbove(paths: ReadonlySet<string>, path: string): boolean {
  for (let end = path.length; end > 0 && paths.size > 0; end = path.lastIndexOf(SEPARATOR, end - 1)) {
    if (paths.has(path.slice(0, end))) return true;
  }
  return false;
}
