import type { Sink, Source } from "../model/process.ts";
import { type Descriptor, NO_INPUT, NO_OUTPUT, Pipe } from "../process/streams.ts";
import { type OpenMode, system } from "../process/system.ts";
import { pathFrom } from "../process/which.ts";
import { quote } from "../script/literal.ts";
import { systemReason } from "../text/errors.ts";
import type { Redirect } from "./ast.ts";
import { expandText, expandWords, type Scope } from "./expansion.ts";
import type { Host } from "./invoke.ts";
import { Fatal } from "./state.ts";

/** Stands for the log entry of whichever command writes to it. */
export const LOG: Sink = { ...NO_OUTPUT };

/** A command's descriptors: its input, then its outputs by number. */
export type Streams = readonly [Source, ...(Sink | undefined)[]];

/** A redirection could not be made. */
export class RedirectionError extends Error {}

/** Applies redirections from left to right, and keeps what they open. */
export class Redirections {
  readonly streams: [Source, ...(Sink | undefined)[]];
  /** The redirections as they were made, for the log. */
  text = "";
  #opened: (Descriptor | Pipe)[] = [];

  constructor(inherited: Streams, private readonly scope: Scope, private readonly host: Host) {
    this.streams = [...inherited];
  }

  async apply({ fd, operator, target }: Redirect): Promise<void> {
    const words = operator === "<<<" ? [await expandText(target, this.scope)] : await expandWords([target], this.scope);
    if (words.length !== 1) {
      const reason = `the target of "${operator}" stands for ${words.length} files`;
      throw this.scope.dialect === "lit" ? new Fatal(reason) : new RedirectionError(reason);
    }
    const [word] = words;
    const number = fd === (operator[0] === "<" ? 0 : 1) ? "" : fd;
    this.text += ` ${number}${operator}${operator === ">&" ? "" : " "}${quote(word)}`;

    if (operator[0] === "<") {
      if (fd !== 0) throw new RedirectionError(`descriptor ${fd} cannot be an input`);
      this.streams[0] = operator === "<" ? await this.#input(word) : this.#keep(Pipe.of(`${word}\n`));
      return;
    }
    if (fd === 0) throw new RedirectionError("descriptor 0 cannot be an output");
    const mode = operator.endsWith(">>") ? "append" : "write";
    this.streams[fd] = operator === ">&" ? this.#copy(word) : await this.#output(word, mode);
    if (operator[0] === "&") this.streams[2] = this.streams[1];
  }

  close(): void {
    for (const stream of this.#opened) stream.close();
  }

  #copy(fd: string): Sink {
    const sink = fd === "-" ? NO_OUTPUT : fd !== "0" && this.streams[Number(fd)] as Sink | undefined;
    if (!sink) throw new RedirectionError(`descriptor ${fd} is not an open output`);
    return sink;
  }

  #input(path: string): Source | Promise<Source> {
    return path === "/dev/null" ? NO_INPUT : path === "/dev/stdin" ? this.streams[0] : this.#open(path, "read");
  }

  #output(path: string, mode: OpenMode): Sink | Promise<Sink> {
    if (path === "/dev/stdout" || path === "/dev/stderr") return this.#copy(path === "/dev/stdout" ? "1" : "2");
    return path === "/dev/null" ? NO_OUTPUT : this.#open(path, mode);
  }

  async #open(path: string, mode: OpenMode): Promise<Descriptor> {
    const { state, dialect } = this.scope;
    // lit's umask reaches only the programs that it starts.
    const permissions = 0o666 & ~(dialect === "posix" && state.umask || 0);
    try {
      return this.#keep(await (await system()).open(pathFrom(state.cwd, path), mode, permissions, this.host.signal));
    } catch (error) {
      throw new RedirectionError(`cannot ${mode === "read" ? "read" : "write"} ${path}: ${systemReason(error)}`, {
        cause: error,
      });
    }
  }

  #keep<T extends Descriptor | Pipe>(stream: T): T {
    this.#opened.push(stream);
    return stream;
  }
}
