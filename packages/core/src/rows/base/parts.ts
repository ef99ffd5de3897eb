// Reads the parts of a key back as JavaScript values: cells, and ascending text, numbers, dates, booleans and lists.
// The files in kernel/keys write them.

import { deserialize } from '../../codec/clone-reader.js';
import {
  LONG_CELL,
  TAG_ASCII_CELL,
  TAG_CLONE_CELL,
  TAG_JSON_CELL,
  TAG_UTF8_CELL,
} from '../../kernel/protocol.js';
import {
  DATE_PART,
  RANK_INFINITE,
  SECONDS_BIAS,
  TAG_ABSENT,
  TAG_DATE,
  TAG_LIST,
  TAG_LIST_END,
  TAG_TEXT,
  TAG_TRUE,
  TAG_ZERO,
} from '../../kernel/tags.js';
import { Decimal } from './decimal.js';
import { parseExactly } from './exact-json.js';
import { decodeKeyText, hasSurrogate } from './surrogates.js';

const TEXT_ESCAPE = 1;
const NO_BUFFER = Buffer.alloc(0);

/** Goes through the parts in `bytes`, from `at` on. */
export class PartReader {
  bytes: Buffer = NO_BUFFER;
  view: DataView = new DataView(NO_BUFFER.buffer);
  at = 0;
  textEnd = 0;
  /** The number that was read last. */
  readonly decimal = new Decimal();
  /** The bytes from `#textStart` on as one character each. Slicing this is much faster than decoding each cell. */
  #text = '';
  #textStart = 0;

  open(bytes: Buffer, at: number): this {
    if (bytes !== this.bytes) this.view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    this.bytes = bytes;
    this.at = at;
    this.#text = '';
    return this;
  }

  /** Says that most of the bytes up to `end` will be read as text. */
  expectText(end: number): void {
    this.#text = this.bytes.toString('latin1', this.at, end);
    this.#textStart = this.at;
  }

  /** Whether the next part is absent, or a cell with no text. */
  get isMissing(): boolean {
    const tag = this.bytes[this.at];
    return tag === TAG_ABSENT || (tag === TAG_ASCII_CELL && this.bytes[this.at + 1] === 0);
  }

  /** If the next part is an instant that a Date would cut to milliseconds, this has it in ISO 8601. */
  get fineInstant(): string | undefined {
    const { bytes, at } = this;
    const rest = bytes[at] === TAG_DATE ? bytes.readUInt32BE(at + 7) % 1e6 : 0;
    if (rest === 0) return undefined;
    return dateAt(bytes, at + 1)
      .toJSON()
      ?.replace('Z', `${String(rest).padStart(6, '0').replace(/0+$/, '')}Z`);
  }

  /** An absent value is null. */
  next(): unknown {
    const tag = this.bytes[this.at] as number;
    if (tag >= TAG_ASCII_CELL && tag !== TAG_ABSENT) return this.cell();
    if (tag === TAG_TEXT) return this.#escapedText();
    if (isNumberTag(tag)) return this.number().toExact();
    if (tag === TAG_LIST) return this.#list();
    const start = this.at;
    this.skip();
    if (tag === TAG_DATE) return dateAt(this.bytes, start + 1);
    return tag === TAG_ABSENT ? null : tag === TAG_TRUE;
  }

  /** Reads a count that stands between parts: seven bits a byte, the lowest first. */
  count(): number {
    let count = 0;
    for (let weight = 1, byte = 0x80; byte >= 0x80; weight *= 0x80) {
      byte = this.bytes[this.at++] as number;
      count += (byte & 0x7f) * weight;
    }
    return count;
  }

  /** If the next part is text in plain UTF-8, passes it and returns where its bytes start. They end at `textEnd`. Otherwise -1. */
  textStart(): number {
    const { bytes, at } = this;
    const tag = bytes[at];
    if (tag === TAG_ASCII_CELL || tag === TAG_UTF8_CELL) {
      const start = this.#skipCell();
      this.textEnd = this.at;
      if (tag === TAG_ASCII_CELL || !hasSurrogate(bytes, start, this.at)) return start;
      this.at = at;
      return -1;
    }
    if (tag !== TAG_TEXT) return -1;
    let end = at + 1;
    let bits = 0;
    for (; end + 4 <= bytes.length; end += 4) {
      const word = this.view.getInt32(end);
      if (hasByteBelow(word, TEXT_ESCAPE + 1)) break;
      bits |= word;
    }
    for (; (bytes[end] as number) > TEXT_ESCAPE; end++) bits |= bytes[end] as number;
    if (bytes[end] === TEXT_ESCAPE || (bits & 0x80808080 && hasSurrogate(bytes, at + 1, end))) return -1;
    this.textEnd = end;
    this.at = end + 1;
    return at + 1;
  }

  number(): Decimal {
    this.at = this.decimal.read(this.bytes, this.at);
    return this.decimal;
  }

  cell(): unknown {
    const { bytes } = this;
    const tag = bytes[this.at];
    const start = this.#skipCell();
    if (tag === TAG_ASCII_CELL) return this.ascii(start, this.at);
    if (tag === TAG_CLONE_CELL) return deserialize(Buffer.from(bytes.subarray(start, this.at)));
    const text = decodeKeyText(bytes, start, this.at);
    return tag === TAG_JSON_CELL ? parseExactly(text) : text;
  }

  skip(): void {
    const { bytes } = this;
    const tag = bytes[this.at] as number;
    if (isNumberTag(tag)) this.number();
    else if (tag >= TAG_ASCII_CELL && tag !== TAG_ABSENT) this.#skipCell();
    else if (tag === TAG_TEXT) while (bytes[this.at++] !== 0);
    else if (tag === TAG_LIST) this.#skipList();
    else this.at += tag === TAG_DATE ? DATE_PART : 1;
  }

  /** Returns where the cell's content starts. */
  #skipCell(): number {
    let length = this.bytes[this.at + 1] as number;
    let start = this.at + 2;
    if (length === LONG_CELL) {
      length = this.bytes.readUInt32LE(start);
      start += 4;
    }
    this.at = start + length;
    return start;
  }

  #list(): unknown[] {
    const list: unknown[] = [];
    for (this.at++; this.bytes[this.at] !== TAG_LIST_END; ) list.push(this.next());
    this.at++;
    return list;
  }

  #skipList(): void {
    for (this.at++; this.bytes[this.at] !== TAG_LIST_END; ) this.skip();
    this.at++;
  }

  ascii(start: number, end: number): string {
    if (this.#text === '') return this.bytes.toString('latin1', start, end);
    return this.#text.slice(start - this.#textStart, end - this.#textStart);
  }

  #escapedText(): string {
    const { bytes } = this;
    const start = this.at + 1;
    let end = start;
    let isPlain = true;
    for (let byte = bytes[end] as number; byte !== 0; byte = bytes[++end] as number)
      if (byte === TEXT_ESCAPE || byte >= 0x80) isPlain = false;
    this.at = end + 1;
    if (isPlain) return this.ascii(start, end);
    const text = decodeKeyText(bytes, start, end);
    // biome-ignore lint/suspicious/noControlCharactersInRegex: these bytes are how a key escapes 0 and 1
    return text.replace(/\x01([\x01\x02])/g, (_, byte) => String.fromCharCode(byte.charCodeAt(0) - 1));
  }
}

/** Looks at the four bytes of a word at once. `bound` is 128 at most. */
export function hasByteBelow(word: number, bound: number): boolean {
  return ((word - bound * 0x01010101) & ~word & 0x80808080) !== 0;
}

function isNumberTag(tag: number): boolean {
  return Math.abs(tag - TAG_ZERO) <= RANK_INFINITE;
}

function dateAt(bytes: Buffer, at: number): Date {
  return new Date(
    (bytes.readUIntBE(at, 6) - SECONDS_BIAS) * 1000 + Math.floor(bytes.readUInt32BE(at + 6) / 1e6),
  );
}

/** Names the kinds of value among `Findings.tags`. */
export function kindsAmong(tags: number): string[] {
  const bitsOf = (first: number, last = first): number => 2 ** ((last >> 3) + 1) - 2 ** (first >> 3);
  const kinds = {
    booleans: bitsOf(TAG_TRUE),
    numbers: bitsOf(TAG_ZERO - RANK_INFINITE, TAG_ZERO + RANK_INFINITE),
    dates: bitsOf(TAG_DATE),
    text: bitsOf(TAG_TEXT),
    lists: bitsOf(TAG_LIST),
  };
  return Object.entries(kinds).flatMap(([kind, bits]) => (tags & bits ? [kind] : []));
}
