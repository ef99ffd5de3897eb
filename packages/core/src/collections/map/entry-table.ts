// The entries of a SwapMap: a log in the order of insertion, and an index of its keys. Nothing on disk is overwritten.
// An update is a new record with the old ordinal, and a deletion only marks the ordinal, so a failed write loses nothing.

import { SpillwayError } from '../../base/errors.js';
import { GiB, KiB } from '../../base/options.js';
import type { CollectionStats } from '../storage/value-list.js';
import { EntryCache } from './entry-cache.js';
import { EntryLog, SAVED, type StoredValue } from './entry-log.js';
import type { EntryReader } from './entry-reader.js';
import { DELETED, EntryStates, UPDATED } from './entry-states.js';
import type { EntryValues } from './entry-values.js';
import type { KeyCodec } from './key-codec.js';
import { KeyIndex } from './key-index.js';

/** The shares of the budget. */
const LOG_SHARE = 1 / 4;
const CACHE_SHARE = 1 / 8;
const INDEX_SHARE = 5 / 8;
/** With any budget, the first keys are in a Map. */
const LEAST_INDEX = 16 * KiB;
/** The position of every so many entries is kept, for a loop that has to find its place. */
const MARK_EVERY = 4096;
const MOST_ENTRIES = 2 ** 32;

export class EntryTable<K, V> {
  readonly keys: KeyCodec<K>;
  readonly values: EntryValues<V>;
  readonly log: EntryLog;
  readonly states = new EntryStates();
  size = 0;
  /** The bytes of the log that belong to deleted or replaced values. */
  waste = 0;
  /** Every entry before this position has been deleted. */
  firstPosition = 0;
  readonly #records: EntryCache<V>;
  readonly #index: KeyIndex<K>;
  readonly #marks: number[] = [];
  #nextOrdinal = 0;
  /** The size of the values, and of those among them that lie in a saved file. */
  #valueBytes = 0;
  #savedBytes = 0;

  constructor(keys: KeyCodec<K>, values: EntryValues<V>) {
    const { memory, tmpDir } = values.storage;
    this.keys = keys;
    this.values = values;
    this.log = new EntryLog(Math.min(Math.floor(memory * LOG_SHARE), GiB), tmpDir);
    this.#records = new EntryCache(this.log, values, Math.floor(memory * CACHE_SHARE));
    const indexMemory = Math.max(memory * INDEX_SHARE, LEAST_INDEX);
    this.#index = new KeyIndex(indexMemory, tmpDir, keys, this.#records as EntryCache<unknown>, this.states);
  }

  get stats(): CollectionStats {
    const parts = [this.log, this.#index, this.#records, this.states, this.keys];
    return {
      bytes: this.#valueBytes,
      memoryBytes: parts.reduce((total, { memoryBytes }) => total + memoryBytes, 0),
      spilledBytes: this.log.diskBytes + this.#index.diskBytes + this.#savedBytes,
    };
  }

  /** The keys while they are in memory. */
  get keyList(): Readonly<Pick<KeyIndex<K>, 'ordered' | 'firstOrdinal'>> {
    return this.#index;
  }

  has(key: K): boolean {
    return this.#index.knows(key) ?? this.find(key) !== undefined;
  }

  get(key: K): V | undefined {
    return this.find(key) && this.#records.value();
  }

  keyOf(entry: EntryReader): K {
    return this.#index.keyOf(entry);
  }

  /** Shows the key's latest record, until the table is used again. */
  find(key: K): EntryReader | undefined {
    return this.#shown(this.#index.find(key));
  }

  /** With `isNew` the caller vouches that the key has never been in the table. If it fails, the table is as it was. */
  set(key: K, value: StoredValue, isNew = false): void {
    this.#index.makeRoom();
    const hash = this.keys.encode(key);
    const previous = isNew ? -1 : this.#index.find(key, hash);
    const old = this.#shown(previous);
    if (!old && this.#nextOrdinal === MOST_ENTRIES)
      throw new SpillwayError(
        'SPILLWAY_LIMIT',
        'A SwapMap holds at most 2^32 keys. Spread them over several maps.',
      );
    const position = this.log.add(old?.ordinal ?? this.#nextOrdinal, old !== undefined, this.keys.out, value);
    this.#index.put(key, hash, position, previous);
    this.#count(value.form, value.size);
    if (old) this.#discard(old, UPDATED);
    else {
      if (this.#nextOrdinal++ % MARK_EVERY === 0) this.#marks.push(position);
      this.keys.remember(key);
      this.size++;
    }
  }

  delete(key: K): boolean {
    const old = this.find(key);
    if (!old) return false;
    this.#index.delete(key, old);
    this.keys.forget(key);
    this.size--;
    this.#discard(old, DELETED);
    return true;
  }

  /** A position at or not far before the first record of an ordinal. */
  positionNear(ordinal: number): number {
    if (ordinal >= this.#nextOrdinal) return this.log.length;
    return Math.max(this.#marks[Math.floor(ordinal / MARK_EVERY)] as number, this.firstPosition);
  }

  close(): void {
    this.#records.close();
    this.#index.close();
    this.log.close();
  }

  #shown(position: number): EntryReader | undefined {
    const { entry } = this.#records;
    return position >= 0 && this.states.get(entry.ordinal) !== DELETED ? entry : undefined;
  }

  #discard(entry: EntryReader, state: number): void {
    this.states.raise(entry.ordinal, state);
    this.waste += entry.logSize;
    this.#count(entry.form, -entry.valueSize);
    this.#records.forget(entry.position);
  }

  #count(form: number, size: number): void {
    this.#valueBytes += size;
    if (form === SAVED) this.#savedBytes += size;
  }
}
