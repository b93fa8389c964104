// LLVM's bitstream container (https://llvm.org/docs/BitCodeFormat.html), in which swiftc writes its diagnostics.
// A file is a tree of blocks that hold records. An abbreviation is a layout that the file declares for some records.

/** The file is cut short, or is no bitstream. */
export class BitstreamError extends Error {}

export interface BitRecord {
  code: number;
  operands: number[];
  /** The raw bytes at the record's end, if it has any. */
  blob?: Uint8Array;
}

export interface Block {
  id: number;
  /** Its records and inner blocks, in the file's order. */
  entries: (BitRecord | Block)[];
}

type Field = { kind: "literal" | "fixed" | "variable"; value: number } | { kind: "array" | "blob" };
type Abbreviation = Field[];

const [END_BLOCK, ENTER_BLOCK, DEFINE_ABBREVIATION, PLAIN_RECORD, FIRST_ABBREVIATION] = [0, 1, 2, 3, 4];
/** The block that declares abbreviations for other blocks, and its record that says for which. */
const [BLOCK_INFO, SET_BLOCK_ID] = [0, 1];
const MAX_DEPTH = 16;

/** The outermost blocks of a file that starts with the four letters of `magic`. */
export function readBitstream(bytes: Uint8Array, magic: string): Block[] {
  if (String.fromCharCode(...bytes.subarray(0, 4)) !== magic) {
    throw new BitstreamError(`it does not start with "${magic}"`);
  }
  const bits = new Bits(bytes.subarray(4));
  const shared = new Map<number, Abbreviation[]>();
  const blocks: Block[] = [];
  while (bits.left > 0) {
    if (bits.fixed(2) !== ENTER_BLOCK) throw new BitstreamError("it has a record outside any block");
    blocks.push(readBlock(bits, shared, 1));
  }
  return blocks;
}

/** `shared` holds the abbreviations with which each kind of block starts. */
function readBlock(bits: Bits, shared: Map<number, Abbreviation[]>, depth: number): Block {
  if (depth > MAX_DEPTH) throw new BitstreamError("its blocks are nested too deeply");
  const block: Block = { id: bits.variable(8), entries: [] };
  const width = bits.variable(4);
  bits.align();
  // The block's length serves only a reader that skips it.
  bits.fixed(32);

  const own = [...shared.get(block.id) ?? []];
  let declared = own;
  for (let kind = bits.fixed(width); kind !== END_BLOCK; kind = bits.fixed(width)) {
    if (kind === ENTER_BLOCK) block.entries.push(readBlock(bits, shared, depth + 1));
    else if (kind === DEFINE_ABBREVIATION) declared.push(readAbbreviation(bits));
    else {
      const record = kind === PLAIN_RECORD ? readPlain(bits) : readAbbreviated(bits, own[kind - FIRST_ABBREVIATION]);
      block.entries.push(record);
      if (block.id !== BLOCK_INFO || record.code !== SET_BLOCK_ID) continue;
      declared = shared.get(record.operands[0]) ?? [];
      shared.set(record.operands[0], declared);
    }
  }
  bits.align();
  return block;
}

function readAbbreviation(bits: Bits): Abbreviation {
  return bits.repeat(bits.variable(5), (): Field => {
    if (bits.fixed(1)) return { kind: "literal", value: bits.variable(8) };
    const encoding = bits.fixed(3);
    if (encoding === 1 || encoding === 2) {
      return { kind: encoding === 1 ? "fixed" : "variable", value: bits.variable(5) };
    }
    if (encoding === 3 || encoding === 5) return { kind: encoding === 3 ? "array" : "blob" };
    throw new BitstreamError(`it uses the encoding ${encoding}, which dlit does not read`);
  });
}

function readPlain(bits: Bits): BitRecord {
  const code = bits.variable(6);
  return { code, operands: bits.repeat(bits.variable(6), () => bits.variable(6)) };
}

function readAbbreviated(bits: Bits, fields: Abbreviation | undefined): BitRecord {
  if (!fields) throw new BitstreamError("it uses an abbreviation that it never declared");
  const readNumber = (field?: Field) => {
    if (!field || !("value" in field)) throw new BitstreamError("it declares an array of no numbers");
    return field.kind === "literal" ? field.value : bits[field.kind](field.value);
  };
  let numbers: number[] = [];
  let blob: Uint8Array | undefined;
  for (const [at, field] of fields.entries()) {
    if (field.kind === "blob") blob = bits.bytes(bits.variable(6));
    else if (field.kind !== "array") numbers.push(readNumber(field));
    else {
      // The field after an array is the last, and gives the layout of its items.
      numbers = numbers.concat(bits.repeat(bits.variable(6), () => readNumber(fields[at + 1])));
      break;
    }
  }
  return { code: numbers[0], operands: numbers.slice(1), blob };
}

/** Reads bits, the lowest of each byte first. */
class Bits {
  #at = 0;

  constructor(private readonly data: Uint8Array) {}

  get left(): number {
    return this.data.length * 8 - this.#at;
  }

  fixed(width: number): number {
    this.#require(width);
    let value = 0;
    for (let i = 0; i < width; i++) {
      value += (this.data[this.#at >> 3] >> (this.#at & 7) & 1) * 2 ** i;
      this.#at++;
    }
    return value;
  }

  /** A number in chunks of `width` bits. The highest bit of each says whether another follows. */
  variable(width: number): number {
    if (width === 0) return 0;
    const base = 2 ** (width - 1);
    let value = 0;
    for (let scale = 1;; scale *= base) {
      const chunk = this.fixed(width);
      value += chunk % base * scale;
      if (chunk < base) return value;
    }
  }

  /** Bytes that are padded to a 32-bit boundary on both sides. */
  bytes(count: number): Uint8Array {
    this.align();
    this.#require(count * 8);
    const start = this.#at / 8;
    this.#at += count * 8;
    this.align();
    return this.data.subarray(start, start + count);
  }

  repeat<T>(count: number, read: () => T): T[] {
    this.#require(count);
    return Array.from({ length: count }, read);
  }

  align(): void {
    this.#at = Math.ceil(this.#at / 32) * 32;
  }

  #require(count: number): void {
    if (!(count <= this.left)) throw new BitstreamError("it is cut short");
  }
}
