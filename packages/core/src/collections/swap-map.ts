import { Closable } from '../base/closable.js';
import { closedError } from '../base/errors.js';
import { checkPath, KiB } from '../base/options.js';
import { firstOf, INSPECT, type InspectArguments, printed } from '../base/printing.js';
import { tolerate } from '../io/file.js';
import { HeldFiles } from '../io/shared-file.js';
import { compacted, EntryCursor } from './map/entry-cursor.js';
import { EntryIterator, KeyIterator } from './map/entry-iterator.js';
import { EntryTable } from './map/entry-table.js';
import { EntryValues } from './map/entry-values.js';
import { KeyCodec } from './map/key-codec.js';
import { openMap, saveMap } from './saved/saved-map.js';
import { checkStorage } from './storage/options.js';
import type { SwapperOptions } from './storage/value-heap.js';
import type { CollectionStats } from './storage/value-list.js';

/** Less waste than this is not worth a rewrite. */
const LEAST_WASTE = 64 * KiB;

/**
 * A Map whose keys and values spill to disk. Values are encoded when they are set, and each `get` gives a copy. When
 * half its bytes belong to deleted or replaced entries, the rest are rewritten.
 */
export class SwapMap<K = unknown, V = unknown> extends Closable implements Iterable<[K, V]> {
  #openTable: EntryTable<K, V> | undefined;
  /** The file that the map was opened from. */
  readonly #files = new HeldFiles();
  /** The waste at which the next rewrite is tried, if the last one failed. */
  #leastWaste = LEAST_WASTE;

  constructor(options: SwapperOptions<V> = {}) {
    super('SwapMap');
    this.#openTable = new EntryTable(
      new KeyCodec(),
      new EntryValues(checkStorage('SwapMap', options, ['cache'])),
    );
  }

  /** Opens a saved map by reading its keys. The file is never written to: what is set goes to a spill file. */
  static open<K = unknown, V = unknown>(path: string | URL, options: SwapperOptions<V> = {}): SwapMap<K, V> {
    const map = new SwapMap<K, V>(options);
    map.#openTable = openMap<K, V>(checkPath(path), map.#table.values.storage, map.#files);
    return map;
  }

  get size(): number {
    return this.#table.size;
  }

  /**
   * `bytes` is what its values take as they are stored. `memoryBytes` and `spilledBytes` count keys, the index and waste
   * too, but not a cache of your own.
   */
  get stats(): CollectionStats {
    return this.#table.stats;
  }

  has(key: K): boolean {
    return this.#table.has(key);
  }

  /** Reads the value from memory, the cache or the disk. */
  get(key: K): V | undefined {
    return this.#table.get(key);
  }

  /** If it throws, the map is as it was. */
  set(key: K, value: V): this {
    const stored = this.#table.values.encode(value);
    this.#table.set(key, stored);
    this.#reclaim();
    return this;
  }

  delete(key: K): boolean {
    const wasThere = this.#table.delete(key);
    this.#reclaim();
    return wasThere;
  }

  /** Removes every entry, and frees the disk. */
  clear(): void {
    const { states, values } = this.#table;
    this.#replace(new EntryTable(new KeyCodec(), new EntryValues(values.storage)));
    states.isCleared = true;
    this.#files.releaseAll();
  }

  /** In the order of insertion. No value is decoded. */
  keys(): IterableIterator<K> {
    return new KeyIterator(new EntryCursor(() => this.#table), this.#table);
  }

  values(): IterableIterator<V> {
    return this.#iterate((cursor) => cursor.value());
  }

  entries(): IterableIterator<[K, V]> {
    return this.#iterate((cursor) => [cursor.key(), cursor.value()]);
  }

  [Symbol.iterator](): IterableIterator<[K, V]> {
    return this.entries();
  }

  forEach(visit: (value: V, key: K, map: this) => void, thisArg?: unknown): void {
    for (const [key, value] of this) visit.call(thisArg, value, key, this);
  }

  /** Writes the map to a file, which appears whole or not at all. Keys are stored by the default codec. */
  save(path: string | URL): void {
    saveMap(checkPath(path), this.#table);
  }

  /** Frees the memory and the disk. Any later use but `close` is an error. */
  close(): void {
    this.#openTable?.close();
    this.#openTable = undefined;
    this.#files.releaseAll();
  }

  [INSPECT](...context: InspectArguments): string {
    return printed('SwapMap', context, (most) => ({
      size: this.size,
      first: new Map(firstOf(this, most)),
      stats: this.stats,
    }));
  }

  get #table(): EntryTable<K, V> {
    if (!this.#openTable) throw closedError('SwapMap');
    return this.#openTable;
  }

  #iterate<T>(take: (cursor: EntryCursor<K, V>) => T): IterableIterator<T> {
    return new EntryIterator(new EntryCursor(() => this.#table), take);
  }

  #replace(table: EntryTable<K, V>): void {
    this.#table.states.successor = table.states;
    this.#table.close();
    this.#openTable = table;
    this.#leastWaste = LEAST_WASTE;
  }

  /** Rewrites the entries if enough of the log is waste. A failure loses nothing, and is not the caller's. */
  #reclaim(): void {
    const table = this.#table;
    if (table.waste < this.#leastWaste || table.waste < table.log.length / 2) return;
    const fresh = tolerate(() => compacted(table));
    if (fresh) this.#replace(fresh);
    else this.#leastWaste = Math.min(table.waste * 1.25, table.log.length);
  }
}
