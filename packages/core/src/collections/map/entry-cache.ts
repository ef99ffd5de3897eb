import { MiB } from '../../base/options.js';
import { tolerate } from '../../io/file.js';
import { reserveIds, ValueCache } from '../storage/value-cache.js';
import { type EntryLog, INLINE, SAVED } from './entry-log.js';
import { EntryReader } from './entry-reader.js';
import type { EntryValues } from './entry-values.js';

/** Keys for the cache are reserved for this much of the log at a time. */
const ID_RANGE = MiB;

/** Reads the records of one log at random, through a cache. It keeps each with the raw body of its block. */
export class EntryCache<V> {
  /** The reader that is at the record of the latest move. */
  readonly entry: EntryReader;
  readonly #values: EntryValues<V>;
  readonly #cache: ValueCache;
  readonly #firstIds = new Map<number, number>();

  constructor(log: EntryLog, values: EntryValues<V>, defaultSize: number) {
    this.entry = new EntryReader(log);
    this.#values = values;
    this.#cache = new ValueCache(values.storage, defaultSize);
  }

  get memoryBytes(): number {
    return this.#cache.memoryBytes;
  }

  moveTo(position: number): void {
    const cached = this.#firstIds.size > 0 ? this.#cache.get(this.#idOf(position)) : undefined;
    if (cached) this.entry.moveToCached(position, cached);
    else this.entry.moveTo(position);
  }

  /** The value of the record that is shown. It is kept if it came from the disk. */
  value(): V {
    const { entry } = this;
    const isInMemory = entry.form !== SAVED && entry.position + entry.logSize <= entry.log.inMemory.length;
    if (isInMemory || entry.isCached || !this.#cache.takes(entry.valueSize))
      return this.#values.decode(entry);
    const record = entry.bytes.subarray(entry.start, entry.end);
    const raw = entry.form === INLINE ? undefined : this.#values.raw(entry);
    this.#cache.set(this.#idOf(entry.position), raw ? Buffer.concat([record, raw]) : record);
    return this.#values.decode(entry, raw);
  }

  forget(position: number): void {
    if (this.#cache.isShared && this.#firstIds.size > 0) this.#cache.forget(this.#idOf(position));
  }

  /** Takes this log's records out of a user's cache, which means reading the log. */
  close(): void {
    const { entry } = this;
    if (!this.#cache.isShared || this.#firstIds.size === 0) return;
    tolerate(() => {
      for (let position = 0; position < entry.log.length; position += entry.logSize) {
        entry.moveTo(position);
        this.forget(position);
      }
    });
  }

  #idOf(position: number): number {
    const range = Math.floor(position / ID_RANGE);
    let first = this.#firstIds.get(range);
    if (first === undefined) {
      first = reserveIds(ID_RANGE);
      this.#firstIds.set(range, first);
    }
    return first + position - range * ID_RANGE;
  }
}
