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

  /** The result is made in one place, so that V8 can leave it out of a `for of` loop. */
  override next(): IteratorResult<K> {
    const keys = this.#keys;
    let value = keys !== undefined && this.#ordinal < keys.length ? keys[this.#ordinal++] : NO_KEY;
    let done: boolean | undefined = false;
    if (typeof value === 'symbol') ({ done, value } = this.#settle(value));
    return { done, value } as IteratorResult<K>;
  }

  /** Goes on from a symbol, which is a key, a deleted key or the end of the list. */
  #settle(symbol: K | typeof NO_KEY): IteratorResult<K> {
    const keys = this.#keys;
    if (!keys) return super.next();
    let value: K | typeof NO_KEY = symbol;
    while (value === NO_KEY && this.#ordinal < keys.length)
      value = keys[this.#ordinal++] as K | typeof NO_KEY;
    if (value !== NO_KEY) return { done: false, value };
    this.#cursor.skipTo(this.#ordinal);
    this.#keys = undefined;
    return super.next();
  }
}
