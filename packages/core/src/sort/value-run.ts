// A run of values whose order only a function knows. It lies in one store, and has no keys, so a block's
// fence is its first value:
//
//   u32  length of the first value
//   ...  encoded values

import { ByteWriter } from '../base/byte-writer.js';
import { readBlock, wholeBlock } from '../blocks/block.js';
import type { Compressor } from '../blocks/compression.js';
import { Store, type StoreHandle } from '../blocks/store.js';
import { type Codec, Decoder, Encoder } from '../codec/codec.js';
import type { Shapes } from '../codec/shapes.js';
import type { Run } from '../runs/run.js';

const PREFIX = 4;

/** The place of a value in a run: where its block starts, and its index there. */
export interface ValuePlace {
  readonly position: number;
  readonly index: number;
}

/** The first value of a block, the block's raw size, and where it starts and ends. */
export interface Fence<T> {
  readonly value: T;
  readonly size: number;
  readonly position: number;
  readonly next: number;
}

export interface ValueStorage<T> {
  readonly codec: Codec<T> | undefined;
  readonly compressor: Compressor | undefined;
  readonly shapes: Shapes;
  readonly blockSize: number;
}

export function startOf({ records }: Run): ValuePlace {
  return { position: records.start, index: 0 };
}

/** Writes and reads runs of values. */
export class ValueRunFormat<T> {
  readonly storage: ValueStorage<T>;
  readonly decoder: Decoder<T>;
  /** Holds one block at a time, since no value refers to its bytes. */
  #buffer = Buffer.alloc(0);

  constructor(storage: ValueStorage<T>) {
    this.storage = storage;
    this.decoder = new Decoder(storage.codec, storage.shapes);
  }

  /** Appends a run to a store. */
  write(batches: Iterable<T[]>, store: StoreHandle): Run {
    const writing = this.writeInSteps(batches, store);
    for (let step = writing.next(); ; step = writing.next()) if (step.done) return step.value;
  }

  /** Yields an empty batch for each that it has written. */
  *writeInSteps(batches: Iterable<T[]>, handle: StoreHandle): Generator<never[], Run> {
    const { codec, compressor, shapes, blockSize } = this.storage;
    const store = new Store(handle);
    const block = new ByteWriter(blockSize);
    const encoder = new Encoder(block, codec, shapes);
    const start = store.length;
    let [largest, size, count] = [0, 0, 0];
    const seal = (): void => {
      store.write(wholeBlock(block.content, compressor), store.length);
      largest = Math.max(largest, block.length);
      size += block.length - PREFIX;
      block.clear();
    };
    for (const batch of batches) {
      for (const value of batch) {
        const isFirst = block.length === 0;
        if (isFirst) block.advance(PREFIX);
        encoder.write(value);
        if (isFirst) block.view.setUint32(0, block.length - PREFIX, true);
        if (block.length >= blockSize) seal();
      }
      count += batch.length;
      yield [];
    }
    if (block.length > 0) seal();
    const end = store.length - start;
    const extents = { records: { start: 0, end, largest }, fences: { start: end, end, largest: 0 } };
    return { stores: [handle], starts: [start], ends: [end], ...extents, count, payloadBytes: size };
  }

  /** Yields the values from one place up to another, a block at a time. No batch is empty. */
  *read(
    run: Run,
    from = startOf(run),
    to: ValuePlace = { position: run.records.end, index: 0 },
  ): Generator<T[]> {
    const store = new Store(run.stores[0] as StoreHandle);
    for (let { position, index } = from; position < to.position || index < to.index; index = 0) {
      const { block, next } = this.#readBlock(store, run, position);
      const values = this.decoder.readAll(block.subarray(PREFIX));
      if (position === to.position) return yield values.slice(index, to.index);
      yield index > 0 ? values.slice(index) : values;
      position = next;
    }
  }

  /** Yields the fence of each block from `start` on. */
  *fences(run: Run, start: number): Generator<Fence<T>> {
    const store = new Store(run.stores[0] as StoreHandle);
    for (let position = start; position < run.records.end; ) {
      const { block, next } = this.#readBlock(store, run, position);
      const [value] = this.decoder.readAll(block.subarray(PREFIX, PREFIX + block.readUInt32LE()));
      yield { value: value as T, size: block.length, position, next };
      position = next;
    }
  }

  #readBlock(
    store: Store,
    { records, starts: [start = 0] }: Run,
    position: number,
  ): { block: Buffer; next: number } {
    if (this.#buffer.length < records.largest) this.#buffer = Buffer.allocUnsafeSlow(records.largest);
    const { length, next } = readBlock(store, start + position, this.#buffer, this.storage.compressor);
    return { block: this.#buffer.subarray(0, length), next: next - start };
  }
}
