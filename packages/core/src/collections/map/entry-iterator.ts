import type { EntryCursor } from './entry-cursor.js';
import type { EntryTable } from './entry-table.js';
import { NO_KEY } from './key-index.js';

export class EntryIterator<K, V, T> implements IterableIterator<T> {
  /** Dropped at the end, since an iterator that has ended stays so. */
  #cursor: EntryCursor<K, V> | undefined;
  readonly #take: (cursor: EntryCursor<K, V>) => T;

  static {
    // This gives it the iterator helpers of the Node that it runs on, as a Map's iterator has.
    Object.setPrototypeOf(EntryIterator.prototype, Object.getPrototypeOf(Object.getPrototypeOf([].values())));
  }

  constructor(cursor: EntryCursor<K, V>, take: (cursor: EntryCursor<K, V>) => T) {
    this.#cursor = cursor;
    this.#take = take;
  }

  next(): IteratorResult<T> {
    if (this.#cursor?.next()) return { done: false, value: this.#take(this.#cursor) };
    this.#cursor = undefined;
    return { done: true, value: undefined };
  }

  [Symbol.iterator](): this {
    return this;
  }
}

/** Reads the list of keys that a small map has in memory. When that ends or is emptied, a cursor goes on in the log. */
export class KeyIterator<K, V> extends EntryIterator<K, V, K> {
  readonly #cursor: EntryCursor<K, V>;
  #keys: readonly (K | typeof NO_KEY)[] | undefined;
  #ordinal: number;

  constructor(cursor: EntryCursor<K, V>, { keyList }: EntryTable<K, V>) {
    super(cursor, (each) => each.key());
    this.#cursor = cursor;
    this.#keys = keyList.ordered;
    this.#ordinal = keyList.firstOrdinal;
  }

  override next(): IteratorResult<K> {
    const keys = this.#keys;
    if (keys) {
      while (this.#ordinal < keys.length) {
        const key = keys[this.#ordinal++];
        if (key !== NO_KEY) return { done: false, value: key as K };
      }
      this.#cursor.skipTo(this.#ordinal);
      this.#keys = undefined;
    }
    return super.next();
  }
}
