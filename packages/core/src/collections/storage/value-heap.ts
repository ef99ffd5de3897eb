import { ByteWriter } from '../../base/byte-writer.js';
import { asBuffer } from '../../base/bytes.js';
import { GiB, KiB } from '../../base/options.js';
import { openBlockAt, wholeBlock } from '../../blocks/block.js';
import type { Compressor } from '../../blocks/compression.js';
import type { BlockSource } from '../../blocks/store.js';
import { Decoder, Encoder } from '../../codec/codec.js';
import { Shapes } from '../../codec/shapes.js';
import { ByteLog } from '../../io/byte-log.js';
import { HeldFiles } from '../../io/shared-file.js';
import { onlyValue } from '../file/saved-file.js';
import type { SwapCache } from './cache.js';
import type { CollectionOptions, CollectionStorage } from './options.js';
import { reserveIds, ValueCache } from './value-cache.js';
import type { CollectionStats } from './value-list.js';

/** The options of a {@link Swapper} and a {@link SwapMap}. */
export interface SwapperOptions<T> extends CollectionOptions<T> {
  /**
   * For values that were read from disk: one from {@link createCache}, your own, or false for none. Default: one
   * within `memory`.
   */
  cache?: SwapCache | false | undefined;
}

/** A log or a saved file that holds blocks of one value each. */
export interface HeapFile {
  readonly source: BlockSource;
  readonly compressor: Compressor | undefined;
}

/** Where one value is. */
export interface Slot {
  /** Its key in the cache, which no other value of this thread has. */
  readonly id: number;
  place: HeapFile;
  position: number;
  size: number;
}

export function slotAt(place: HeapFile, position: number, size: number): Slot {
  return { id: reserveIds(1), place, position, size };
}

/** Values that are read one at a time. Each is a block that needs no table of shapes, and so can be copied anywhere. */
export class ValueHeap<T> {
  readonly storage: CollectionStorage<T>;
  /** The saved files that slots point into. */
  readonly files = new HeldFiles();
  readonly #out = new ByteWriter(4 * KiB);
  readonly #encoder: Encoder<T>;
  readonly #decoder: Decoder<T>;
  readonly #headSize: number;
  readonly #cache: ValueCache;
  readonly #place: HeapFile & { source: ByteLog };

  /** Half of the budget holds the first values, and half is for the default cache. */
  constructor(storage: CollectionStorage<T>) {
    this.storage = storage;
    this.#encoder = new Encoder(this.#out, storage.codec, Shapes.none);
    this.#decoder = new Decoder(storage.codec, Shapes.none);
    this.#headSize = Math.min(Math.floor(storage.memory / 2), GiB);
    this.#cache = new ValueCache(storage, this.#headSize);
    this.#place = { source: new ByteLog(this.#headSize, storage.tmpDir), compressor: storage.compressor };
  }

  get stats(): CollectionStats {
    const { length, memoryBytes, diskBytes } = this.#place.source;
    return { bytes: length, memoryBytes: memoryBytes + this.#cache.memoryBytes, spilledBytes: diskBytes };
  }

  put(value: T): Slot {
    const log = this.#place.source;
    try {
      this.#encoder.write(value);
      const block = wholeBlock(this.#out.content, this.storage.compressor);
      log.append(block);
      return slotAt(this.#place, log.length - block.length, block.length);
    } finally {
      this.#out.clear();
    }
  }

  /** Each call gives a copy, so a change to it never depends on what the cache holds. */
  get(slot: Slot): T {
    const isInMemory = slot.place === this.#place && slot.position + slot.size <= this.#headSize;
    const cache = isInMemory ? undefined : this.#cache;
    const cached = cache?.get(slot.id);
    const bytes = cached ? asBuffer(cached) : this.encoded(slot);
    if (!cached) cache?.set(slot.id, bytes);
    return onlyValue(slot.place.source, bytes, this.#decoder);
  }

  encoded({ place: { source, compressor }, position, size }: Slot): Buffer {
    return openBlockAt(source, position, size, compressor);
  }

  close(): void {
    this.#place.source.close();
    this.files.releaseAll();
    this.#cache.close();
  }
}
