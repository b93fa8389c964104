// What a program can make of an output that an earlier run left, when it looks at the path and then writes it.
//
// The look finds nothing in a first run and the old output in the next. No trace shows what the program would have done
// had it found the other, so the look counts, except by the programs that are known to write their output either way.

/** How much of a look at an output counts. */
export type Regard =
  /** Nothing does. */
  | "nothing"
  /** Whether the output was there counts if it is a folder or read-only. `cp -r a b` copies into a `b` that exists. */
  | "folder"
  /** Whether the output was there counts. */
  | "presence"
  /** All that the look told counts, since a script may go by the file's size or times. */
  | "everything";

/** A name may have a target before it and a version after it, as in `x86_64-linux-gnu-gcc-12`. */
function anyOf(...names: string[]): RegExp {
  return new RegExp(`^(?:\\w+-\\w+(?:-\\w+){0,2}-)?(?:${names.join("|")})-?[\\d.]*$`);
}

const OVERWRITER = anyOf(
  "cc|gcc|[cg]\\+\\+|gfortran|cc1\\w*|f951|lto1|lto-wrapper|collect2|rustc|javac|swiftc|swift-(?:driver|frontend)",
  "as|(?:ld|ld64)(?:\\.\\w+)?|(?:rust-)?lld|lld-link|wasm-ld|mold|objcopy|strip",
  "clang(?:\\+\\+)?|flang|llvm-[\\w-]+|opt|llc|dsymutil|yaml2obj|obj2yaml|split-file",
  "tar|sed|sort|mkdir -p",
);
const COPIER = anyOf("cp|mv|install");
const INTERPRETER = anyOf("(?:ba|da|a|k|mk|z)?sh|busybox|[cg]?make|ninja|python|perl|ruby|lua|tclsh|node|deno|java");

/** `program` is as an access names it. */
export function regardOf(program: string): Regard {
  if (program.startsWith("/") || OVERWRITER.test(program)) return "nothing";
  if (COPIER.test(program)) return "folder";
  return INTERPRETER.test(program) ? "everything" : "presence";
}
