// Turns vectors into rows that can be sorted and stored, and back. kernel/vectors/typed-rows.ts has their layout.

import type { ByteWriter } from '../base/byte-writer.js';
import { copyShared } from '../base/bytes.js';
import { SpillwayError } from '../base/errors.js';
import { formatSize, KiB, MiB } from '../base/options.js';
import { MAX_VALUE_SIZE } from '../codec/codec.js';
import { type Kernel, Region } from '../kernel/kernel.js';
import { ORDER_DESCENDING } from '../kernel/vector-forms.js';
import type { DataType } from '../types/data-type.js';
import { orderOf } from './order.js';
import { type Vector, widthOf } from './vector.js';
import { VectorRegion } from './vector-region.js';
import { VectorRoom } from './vector-room.js';

/** A key that is made of the vector of the field with this index. */
export interface VectorKey {
  readonly field: number;
  readonly descending: boolean;
}

const RECORDS_SIZE = 256 * KiB;

export class RowPacker {
  readonly #kernel: Kernel;
  readonly #keys: readonly VectorKey[];
  readonly #vectors: VectorRegion[] = [];
  /** The stamps of the rows, their indexes, and the parts that the records are made of. */
  readonly #lists: Region;
  readonly #records: Region;

  constructor(kernel: Kernel, keys: readonly VectorKey[]) {
    this.#kernel = kernel;
    this.#keys = keys;
    this.#lists = new Region(kernel);
    this.#records = new Region(kernel, RECORDS_SIZE);
  }

  /**
   * Appends a record for each of `rows`, as the scanner of values takes it. With no keys, that is a record of a run too.
   * `stamps` are up to two lists with a number for each of those rows, which its payload starts with.
   */
  pack(
    vectors: readonly Vector[],
    rows: readonly number[],
    stamps: readonly (readonly number[])[],
    out: ByteWriter,
  ): void {
    const [kernel, keys, count] = [this.#kernel, this.#keys, rows.length];
    while (this.#vectors.length < vectors.length) this.#vectors.push(new VectorRegion(kernel));
    const placed = vectors.map((vector, index) => (this.#vectors[index] as VectorRegion).place(vector));
    const stampSize = stamps.length * 8;
    const stampsAt = this.#lists.ensure(count * (stampSize + 4) + (keys.length + placed.length) * 8);
    const rowsAt = stampsAt + count * stampSize;
    const [doubles, words] = [
      new Float64Array(kernel.bytes.buffer, stampsAt),
      new Int32Array(kernel.bytes.buffer, rowsAt),
    ];
    for (const [place, numbers] of stamps.entries()) putEach(numbers, doubles, place, stamps.length);
    words.set(rows);
    let word = count;
    for (const { field, descending } of keys) {
      words[word++] = placed[field] as number;
      words[word++] = orderOf((vectors[field] as Vector).type) + (descending ? ORDER_DESCENDING : 0);
    }
    for (const [index, address] of placed.entries()) words[word + index * 2] = address;

    const { call } = kernel;
    call.openPacking(rowsAt + count * 4, keys.length, placed.length);
    for (let done = 0; done < count; ) {
      const { start, size } = this.#records;
      const packed = call.packRows(
        rowsAt + done * 4,
        count - done,
        stampsAt + done * stampSize,
        stamps.length,
        start,
        start + size,
      );
      if (packed > 0) out.raw(kernel.view(start, call.packedEnd() - start));
      else if (size < MAX_VALUE_SIZE) this.#records.ensure(size + 1);
      else
        throw new SpillwayError(
          'SPILLWAY_LIMIT',
          `A row takes more than ${formatSize(MAX_VALUE_SIZE)}. Leave out its largest columns with select.`,
        );
      done += packed;
    }
  }
}

export class RowUnpacker {
  readonly #kernel: Kernel;
  readonly #types: readonly DataType[];
  /** Where each row stands, and then the rows. */
  readonly #rows: Region;
  readonly #room: VectorRoom;

  constructor(kernel: Kernel, types: readonly DataType[]) {
    this.#kernel = kernel;
    this.#types = types;
    this.#rows = new Region(kernel);
    this.#room = new VectorRoom(kernel, MiB);
  }

  /** The vectors of the typed rows at `starts`. They are valid until the next call. */
  unpack(rows: Uint8Array, starts: readonly number[]): Vector[] {
    const { length } = starts;
    const cursors = this.#rows.ensure(length * 4 + rows.length);
    while (!this.#room.open(this.#types.length, length, rows.length)) this.#room.grow();
    const { bytes, call } = this.#kernel;
    const rowsAt = cursors + length * 4;
    copyShared(rows, bytes.subarray(rowsAt));
    const words = new Int32Array(bytes.buffer, cursors, length);
    words.set(starts);
    addToEach(words, rowsAt);
    return this.#types.map((type) =>
      this.#room.add(type, length, (...arrays) =>
        call.unpackField(cursors, length, widthOf(type) as number, ...arrays),
      ),
    );
  }
}

// A loop over rows makes V8 compile the whole function that it stands in, so these have their own.

function putEach(numbers: readonly number[], out: Float64Array, first: number, step: number): void {
  for (let index = 0; index < numbers.length; index++) out[first + index * step] = numbers[index] as number;
}

function addToEach(words: Int32Array, shift: number): void {
  for (let index = 0; index < words.length; index++) (words[index] as number) += shift;
}
