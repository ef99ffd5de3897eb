import { closedError } from '../base/errors.js';
import { checkPath, KiB } from '../base/options.js';
import { checkStorage } from './options.js';
import { openMap, saveMap } from './saved/saved-map.js';
import { type Slot, type SwapperOptions, ValueHeap } from './value-heap.js';
import type { CollectionStats } from './value-list.js';

/** Less waste than this is not worth a rewrite. */
const LEAST_WASTE = 64 * KiB;

/**
 * A Map whose keys stay in memory and whose values swap to disk. Values are encoded when they are set, and each
 * `get` gives a copy. When half its bytes belong to deleted or replaced values, the rest are rewritten.
 */
export class SwapMap<K = unknown, V = unknown> implements Iterable<[K, V]>, Disposable {
  #openHeap: ValueHeap<V> | undefined;
  #slots = new Map<K, Slot>();
  /** The bytes of the heap's log that no key refers to. */
  #waste = 0;
  /** The bytes that keys refer to in the file that the map was opened from. */
  #savedBytes = 0;

  constructor(options: SwapperOptions<V> = {}) {
    this.#openHeap = new ValueHeap(checkStorage('SwapMap', options, ['cache']));
  }

  /** Opens a saved map by reading its keys. The file is never written to: what is set goes to a spill file. */
  static open<K = unknown, V = unknown>(path: string | URL, options: SwapperOptions<V> = {}): SwapMap<K, V> {
    const map = new SwapMap<K, V>(options);
    const { heap, slots } = openMap<K, V>(checkPath(path), map.#heap.storage);
    map.#openHeap = heap;
    map.#slots = slots;
    for (const { size } of slots.values()) map.#savedBytes += size;
    return map;
  }

  get size(): number {
    return this.#live.size;
  }

  /**
   * `bytes` is what its values take as they are stored. `memoryBytes` and `spilledBytes` count waste too, but not the
   * keys or the cache.
   */
  get stats(): CollectionStats {
    const { length, spilledBytes } = this.#heap.log;
    return {
      bytes: length - this.#waste + this.#savedBytes,
      memoryBytes: length - spilledBytes,
      spilledBytes: spilledBytes + this.#savedBytes,
    };
  }

  has(key: K): boolean {
    return this.#live.has(key);
  }

  /** Reads the value from memory, the cache or the disk. */
  get(key: K): V | undefined {
    const slot = this.#live.get(key);
    return slot && this.#heap.get(slot);
  }

  /** If it throws, the map is as it was. */
  set(key: K, value: V): this {
    this.#reclaim();
    const slot = this.#heap.put(value);
    const old = this.#slots.get(key);
    this.#slots.set(key, slot);
    if (old) this.#discard(old);
    return this;
  }

  delete(key: K): boolean {
    const old = this.#live.get(key);
    if (!old) return false;
    this.#reclaim();
    this.#discard(old);
    return this.#slots.delete(key);
  }

  /** Removes every entry, and frees the spill file. */
  clear(): void {
    const { storage } = this.#heap;
    this.close();
    this.#openHeap = new ValueHeap(storage);
  }

  /** In the order of insertion. No value is read. */
  keys(): IterableIterator<K> {
    return this.#live.keys();
  }

  *values(): IterableIterator<V> {
    for (const [, value] of this) yield value;
  }

  *entries(): IterableIterator<[K, V]> {
    for (const [key, slot] of this.#live) yield [key, this.#heap.get(slot)];
    // A loop that was cut short by `close` must not look whole.
    if (!this.#openHeap) throw closedError('SwapMap');
  }

  [Symbol.iterator](): IterableIterator<[K, V]> {
    return this.entries();
  }

  forEach(visit: (value: V, key: K, map: this) => void): void {
    for (const [key, value] of this) visit(value, key, this);
  }

  /** Writes the map to a file, which appears whole or not at all. Keys are stored by the default codec. */
  save(path: string | URL): void {
    saveMap(checkPath(path), this.#heap, this.#slots);
  }

  /** Frees the memory and the spill file. Any later use but `close` is an error. */
  close(): void {
    for (const slot of this.#slots.values()) this.#openHeap?.forget(slot);
    this.#openHeap?.close();
    this.#openHeap = undefined;
    this.#slots.clear();
    this.#waste = this.#savedBytes = 0;
  }

  [Symbol.dispose](): void {
    this.close();
  }

  /** Keeps a map from being stored as `{}` inside another value. */
  get [Symbol.toStringTag](): string {
    return 'SwapMap';
  }

  get #heap(): ValueHeap<V> {
    if (!this.#openHeap) throw closedError('SwapMap');
    return this.#openHeap;
  }

  get #live(): Map<K, Slot> {
    return this.#heap && this.#slots;
  }

  #discard(slot: Slot): void {
    this.#heap.forget(slot);
    if (slot.place.source === this.#heap.log) this.#waste += slot.size;
    else this.#savedBytes -= slot.size;
  }

  /**
   * Compacts the log if enough of it is waste. It runs before a change, so that a failure leaves the map as it was.
   * Compacting visits every key, so the waste must also reach the number of keys.
   */
  #reclaim(): void {
    if (this.#waste < Math.max(LEAST_WASTE, this.#heap.log.length / 2, this.#slots.size)) return;
    this.#heap.compact(this.#slots.values());
    this.#waste = 0;
  }
}
