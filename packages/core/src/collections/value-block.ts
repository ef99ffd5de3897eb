// The body of a block of a list. Marks let one value be found without decoding all that come before it.
//
//   ...  the encoded values
//   u32  for every 32nd value from the first, where it starts

import { ByteWriter } from '../base/byte-writer.js';
import { wholeBlock } from '../blocks/block.js';
import type { Compressor } from '../blocks/compression.js';
import { type Codec, Encoder } from '../codec/codec.js';
import type { Shapes } from '../codec/shapes.js';

const MARK_EVERY = 32;

/** A block's values, still encoded. */
export interface EncodedValues {
  readonly bytes: Buffer;
  /** Where the value with the index `mark * MARK_EVERY` starts, or undefined past the last. */
  mark(mark: number): number | undefined;
}

export function parseValues(body: Buffer, count: number): EncodedValues {
  const marks = Math.ceil(count / MARK_EVERY);
  const end = body.length - marks * 4;
  return {
    bytes: body.subarray(0, end),
    mark: (mark) => (mark < marks ? body.readUInt32LE(end + mark * 4) : undefined),
  };
}

/** The bytes that hold the values from `from` to `to`, and how many values before `from` they start with. */
export function around(values: EncodedValues, from: number, to: number): { bytes: Buffer; before: number } {
  const bytes = values.bytes.subarray(
    values.mark(Math.floor(from / MARK_EVERY)),
    values.mark(Math.ceil(to / MARK_EVERY)),
  );
  return { bytes, before: from % MARK_EVERY };
}

/** The block that values are being added to. */
export class OpenBlock<T> implements EncodedValues {
  count = 0;
  readonly #out: ByteWriter;
  readonly #encoder: Encoder<T>;
  readonly #marks: number[] = [];
  #lastStart = 0;

  constructor(size: number, codec: Codec<T> | undefined, shapes: Shapes) {
    this.#out = new ByteWriter(size);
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
}
