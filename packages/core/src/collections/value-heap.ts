import { ByteWriter } from '../base/byte-writer.js';
import { asBuffer } from '../base/bytes.js';
import { badOption, GiB, KiB } from '../base/options.js';
import { checkBlock, openBlock, wholeBlock } from '../blocks/block.js';
import type { Compressor } from '../blocks/compression.js';
import type { BlockSource } from '../blocks/store.js';
import { Decoder, Encoder } from '../codec/codec.js';
import { Shapes } from '../codec/shapes.js';
import { ByteLog } from '../io/byte-log.js';
import { type FileHandle, readAt } from '../io/file.js';
import { HeldFiles } from '../io/shared-file.js';
import { createCache, type SwapCache } from './cache.js';
import type { CollectionOptions, Storage } from './options.js';
import { damaged, parsing } from './saved/saved-file.js';

/** The options of a {@link Swapper} and a {@link SwapMap}. Half of `memory` holds the first values. */
export interface SwapperOptions<T> extends CollectionOptions<T> {
  /**
   * For values that were read from disk: one from {@link createCache}, your own, or false for none. Default: one of
   * half of `memory`.
   */
  cache?: SwapCache | false | undefined;
}

/** A log or a saved file that holds blocks of one value each. */
export interface Place {
  readonly source: BlockSource;
  readonly compressor: Compressor | undefined;
}

/** Where one value is. */
export interface Slot {
  /** Its key in the cache, which no other value of this thread has. */
  readonly id: number;
  place: Place;
  position: number;
  size: number;
}

/** What V8 and the cache need for an entry beside its bytes. */
const CACHE_OVERHEAD = 256;
let lastId = 0;

export function slotAt(place: Place, position: number, size: number): Slot {
  return { id: ++lastId, place, position, size };
}

export function placeInFile(file: FileHandle, compressor: Compressor | undefined): Place {
  return {
    source: { name: file.name, read: (target, position) => readAt(file, target, position) },
    compressor,
  };
}

/** Values that are read one at a time. Each is a block that needs no table of shapes, and so can be copied anywhere. */
export class ValueHeap<T> {
  readonly storage: Storage<T>;
  /** The saved files that slots point into. */
  readonly files = new HeldFiles();
  readonly #out = new ByteWriter(4 * KiB);
  readonly #encoder: Encoder<T>;
  readonly #decoder: Decoder<T>;
  readonly #headSize: number;
  /** Undefined until the default cache is needed. */
  #cache: SwapCache | false | undefined;
  #place: Place & { source: ByteLog };

  constructor(storage: Storage<T>) {
    const { cache } = storage.options as SwapperOptions<T>;
    if (
      cache !== undefined &&
      cache !== false &&
      !(['get', 'set', 'delete'] as const).every((name) => typeof cache?.[name] === 'function')
    ) {
      throw badOption(
        'cache',
        'false, or an object with get, set and delete such as createCache(size) gives',
        cache,
      );
    }
    this.storage = storage;
    this.#cache = cache;
    this.#encoder = new Encoder(this.#out, storage.codec, Shapes.none);
    this.#decoder = new Decoder(storage.codec, Shapes.none);
    this.#headSize = Math.min(Math.floor(storage.memory / 2), GiB);
    this.#place = this.#newPlace();
  }

  /** Where new values go. */
  get log(): ByteLog {
    return this.#place.source;
  }

  put(value: T): Slot {
    this.#out.clear();
    this.#encoder.write(value);
    const block = wholeBlock(this.#out.content, this.storage.compressor);
    this.log.append(block);
    return slotAt(this.#place, this.log.length - block.length, block.length);
  }

  /** Each call gives a copy, so a change to it never depends on what the cache holds. */
  get(slot: Slot): T {
    const isInMemory = slot.place === this.#place && slot.position + slot.size <= this.#headSize;
    if (!isInMemory) this.#cache ??= createCache(Math.max(this.#headSize, 1));
    const cache = isInMemory ? undefined : this.#cache || undefined;
    const cached = cache?.get(slot.id);
    const bytes = cached ? asBuffer(cached) : this.encoded(slot);
    // A small Buffer would keep its whole pool alive.
    if (!cached) cache?.set(slot.id, new Uint8Array(bytes), { size: bytes.length + CACHE_OVERHEAD });
    const decode = (): T[] => this.#decoder.readAll(bytes);
    const values = this.storage.codec ? decode() : parsing(slot.place.source, decode);
    if (values.length !== 1) throw damaged(slot.place.source, 'a block does not hold one value');
    return values[0] as T;
  }

  encoded({ place: { source, compressor }, position, size }: Slot): Buffer {
    const block = Buffer.allocUnsafe(size);
    return openBlock(block.subarray(0, source.read(block, position)), source, position, compressor);
  }

  forget({ id }: Slot): void {
    if (this.#cache) this.#cache.delete(id);
  }

  /** Copies those of `slots` that are in the log to a new one, and frees the old. If it fails, nothing has moved. */
  compact(slots: Iterable<Slot>): void {
    const [old, fresh] = [this.#place, this.#newPlace()];
    const moving = [...slots].filter(({ place }) => place === old);
    try {
      for (const slot of moving) {
        const block = Buffer.allocUnsafe(slot.size);
        checkBlock(block.subarray(0, old.source.read(block, slot.position)), old.source, slot.position);
        fresh.source.append(block);
      }
    } catch (error) {
      fresh.source.close();
      throw error;
    }
    let position = 0;
    for (const slot of moving) {
      Object.assign(slot, { place: fresh, position });
      position += slot.size;
    }
    this.#place = fresh;
    old.source.close();
  }

  close(): void {
    this.log.close();
    this.files.releaseAll();
    this.#cache = false;
  }

  #newPlace(): Place & { source: ByteLog } {
    return { source: new ByteLog(this.#headSize, this.storage.tmpDir), compressor: this.storage.compressor };
  }
}
