import { isRecord } from "../config/shapes.ts";
import { statOf } from "../process/which.ts";
import { writeAtomically } from "../text/atomic_write.ts";
import { encode } from "../text/encoding.ts";
import { systemReason } from "../text/errors.ts";
import { dirname, join } from "../text/paths.ts";

/**
 * A table by test name that lasts between runs, in `execRoot/.dlit`. It is only ever an aid, so trouble with it is a
 * note and never an error.
 */
export class Store<Value> {
  readonly entries: ReadonlyMap<string, Value>;
  #path: string;
  #changes = new Map<string, Value | undefined>();
  #stamp?: string;
  /** Such a file is replaced even if nothing changes, or else each run would complain of it. */
  #wasUnreadable = false;

  constructor(
    execRoot: string,
    private readonly kind: { readonly file: string; readonly version: number; isValid(value: unknown): boolean },
    private readonly note: (message: string) => void,
  ) {
    this.#path = join(execRoot, ".dlit", kind.file);
    this.#stamp = this.#currentStamp();
    this.entries = this.#stamp ? this.#read(note) : new Map();
  }

  /** Takes effect at `save`. */
  set(name: string, value: Value | undefined): void {
    this.#changes.set(name, value);
  }

  /** Applies the changes to the file as it is now, since another run may have saved meanwhile. */
  save(): void {
    if (this.#changes.size === 0 && !this.#wasUnreadable) return;
    const tests = this.#currentStamp() === this.#stamp ? new Map(this.entries) : this.#read(() => {});
    for (const [name, value] of this.#changes) value === undefined ? tests.delete(name) : tests.set(name, value);
    try {
      if (!this.#stamp) prepareStateFolder(dirname(dirname(this.#path)));
      writeAtomically(this.#path, encode(JSON.stringify({ version: this.kind.version, tests: [...tests] })));
    } catch (error) {
      this.note(`cannot write ${this.#path}: ${systemReason(error)}`);
    }
  }

  #currentStamp(): string | undefined {
    const info = statOf(this.#path);
    return info && `${info.ino} ${info.size} ${info.mtime?.getTime()}`;
  }

  #read(note: (message: string) => void): Map<string, Value> {
    let reason = "it is damaged";
    try {
      const data: unknown = JSON.parse(Deno.readTextFileSync(this.#path));
      const { version, tests } = isRecord(data) ? data : { version: undefined, tests: undefined };
      if (typeof version === "number" && version !== this.kind.version) reason = `it has the unknown format ${version}`;
      else if (version && Array.isArray(tests) && tests.every((entry) => this.kind.isValid(entry?.[1]))) {
        return new Map(tests);
      }
    } catch (error) {
      if (!(error instanceof SyntaxError)) reason = systemReason(error);
    }
    this.#wasUnreadable = true;
    note(`ignoring ${this.#path}: ${reason}`);
    return new Map();
  }
}

/** Makes `execRoot/.dlit`, and keeps it out of version control. */
export function prepareStateFolder(execRoot: string): void {
  Deno.mkdirSync(join(execRoot, ".dlit"), { recursive: true });
  Deno.writeTextFileSync(join(execRoot, ".dlit", ".gitignore"), "*\n");
}

/** One {@link Store} for each exec root, opened when first needed. */
export class Stores<Value> {
  #byRoot = new Map<string, Store<Value>>();

  constructor(private readonly open: (execRoot: string) => Store<Value>) {}

  of({ config: { execRoot } }: { config: { execRoot: string } }): Store<Value> {
    if (!this.#byRoot.has(execRoot)) this.#byRoot.set(execRoot, this.open(execRoot));
    return this.#byRoot.get(execRoot)!;
  }

  save(): void {
    for (const store of this.#byRoot.values()) store.save();
  }
}
