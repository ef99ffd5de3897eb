// The body of a block of a list. Marks let one value be found without decoding all that come before it.
//
//   ...  the encoded values
//   u32  for every 32nd value from the first, where it starts

import { ByteWriter } from '../../base/byte-writer.js';
import { KiB } from '../../base/options.js';
import { wholeBlock } from '../../blocks/block.js';
import type { Compressor } from '../../blocks/compression.js';
import { type Codec, type Decoder, Encoder } from '../../codec/codec.js';
import type { Shapes } from '../../codec/shapes.js';

export const BLOCK_SIZE = 64 * KiB;
/** A block that changes have grown past this is split. */
export const LARGE_BLOCK = 2 * BLOCK_SIZE;
const MARK_EVERY = 32;

/** A block's values, still encoded. */
export interface EncodedBlock {
  readonly bytes: Buffer;
  /** Where the value with the index `mark * MARK_EVERY` starts, or undefined past the last. */
  mark(mark: number): number | undefined;
}

export function parseValues(body: Buffer, count: number): EncodedBlock {
  const marks = Math.ceil(count / MARK_EVERY);
  const end = body.length - marks * 4;
  return {
    bytes: body.subarray(0, end),
    mark: (mark) => (mark < marks ? body.readUInt32LE(end + mark * 4) : undefined),
  };
}

/** The bytes that hold the values from `from` to `to`, and how many values before `from` they start with. */
function around(values: EncodedBlock, from: number, to: number): { bytes: Buffer; before: number } {
  const bytes = values.bytes.subarray(
    values.mark(Math.floor(from / MARK_EVERY)),
    values.mark(Math.ceil(to / MARK_EVERY)),
  );
  return { bytes, before: from % MARK_EVERY };
}

export function decodeValues<T>(values: EncodedBlock, from: number, to: number, decoder: Decoder<T>): T[] {
  if (from >= to) return [];
  const { bytes, before } = around(values, from, to);
  const decoded = decoder.readAll(bytes);
  return decoded.length === to - from ? decoded : decoded.slice(before, before + to - from);
}

/** A block whose values are being added or changed. */
export class OpenBlock<T> implements EncodedBlock {
  count = 0;
  readonly #out: ByteWriter;
  readonly #encoder: Encoder<T>;
  readonly #marks: number[] = [];
  #lastStart = 0;

  constructor(codec: Codec<T> | undefined, shapes: Shapes) {
    this.#out = new ByteWriter(BLOCK_SIZE);
    this.#encoder = new Encoder(this.#out, codec, shapes);
  }

  get size(): number {
    return this.#out.length;
  }

  get bytes(): Buffer {
    return this.#out.content;
  }

  mark(mark: number): number | undefined {
    return this.#marks[mark];
  }

  add(value: T): void {
    const start = this.#out.length;
    this.#encoder.write(value);
    this.#lastStart = start;
    if (this.count++ % MARK_EVERY === 0) this.#marks.push(start);
  }

  /** Takes back the value that was added last. */
  undo(): void {
    this.#out.length = this.#lastStart;
    if (--this.count % MARK_EVERY === 0) this.#marks.pop();
  }

  /** Takes a copy of the values of a finished block, in place of its own. */
  load(values: EncodedBlock, count: number): void {
    this.clear();
    this.#out.raw(values.bytes);
    for (let mark = 0; mark * MARK_EVERY < count; mark++) this.#marks.push(values.mark(mark) as number);
    this.count = count;
  }

  /** If the value is refused, the block is as it was. */
  replace(index: number, value: T, decoder: Decoder<T>): void {
    const { start, end } = this.#locate(index, decoder);
    const out = this.#out;
    const { length } = out;
    this.#encoder.write(value);
    const encoded = Buffer.from(out.bytes.subarray(length, out.length));
    const growth = encoded.length - (end - start);
    if (growth !== 0) {
      out.bytes.copyWithin(end + growth, end, length);
      for (let mark = Math.floor(index / MARK_EVERY) + 1; mark < this.#marks.length; mark++)
        (this.#marks[mark] as number) += growth;
    }
    out.bytes.set(encoded, start);
    out.length = length + growth;
  }

  pop(decoder: Decoder<T>): T {
    const { value, start } = this.#locate(this.count - 1, decoder);
    this.#lastStart = start;
    this.undo();
    if (this.count === 0) this.clear();
    return value;
  }

  /** Deals the values out to `part`, and calls `take` each time that it is full and at the end. */
  split(part: OpenBlock<T>, decoder: Decoder<T>, take: () => void): void {
    let start = 0;
    decoder.readEach(this.bytes, (_, end) => {
      if (part.count++ % MARK_EVERY === 0) part.#marks.push(part.size);
      part.#out.part(this.#out.bytes, start, end);
      start = end;
      if (part.size < BLOCK_SIZE && end < this.size) return;
      take();
      part.clear();
    });
  }

  /** Returns a copy as a whole block, with its header. */
  sealed(compressor: Compressor | undefined): Buffer {
    const out = this.#out;
    const { length } = out;
    try {
      out.advance(this.#marks.length * 4);
      for (const [index, mark] of this.#marks.entries()) out.view.setUint32(length + index * 4, mark, true);
      return wholeBlock(out.content, compressor);
    } finally {
      out.length = length;
    }
  }

  clear(): void {
    this.#out.clear();
    this.#marks.length = 0;
    this.count = 0;
  }

  #locate(index: number, decoder: Decoder<T>): { value: T; start: number; end: number } {
    const { bytes, before } = around(this, index, index + 1);
    const offset = this.#marks[Math.floor(index / MARK_EVERY)] as number;
    const found = { value: undefined as T, start: offset, end: offset };
    let seen = 0;
    decoder.readEach(bytes, (value, end) => {
      if (seen++ > before) return;
      found.value = value;
      found.start = found.end;
      found.end = offset + end;
    });
    return found;
  }
}
