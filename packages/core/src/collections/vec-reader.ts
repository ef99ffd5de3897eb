import { Readable, type Writable } from 'node:stream';
import { Closable } from '../base/closable.js';
import { checkPath } from '../base/options.js';
import { INSPECT, type InspectArguments, printed } from '../base/printing.js';
import { fingerprint } from './fingerprint.js';
import { type WriteJSONOptions, writeJSON } from './json-writer.js';
import { saveList } from './saved/saved-list.js';
import { ListCursor } from './storage/cursor.js';
import type { CollectionStats, ValueList } from './storage/value-list.js';

/** The key of a vector's list. It is registered, since tsx loads a second copy of this module. */
export const LIST = Symbol.for('spillway.list');

/** Throws if the vector has been closed. */
export const listOf = <T>(vec: VecReader<T>): ValueList<T> =>
  (vec as unknown as { [LIST]: ValueList<T> })[LIST];

/** The methods of a `SwapVec` that only read it. */
export abstract class VecReader<T> extends Closable implements Iterable<T>, AsyncIterable<T> {
  /** Exact up to 2^53. */
  get length(): number {
    return listOf(this).end;
  }

  get stats(): CollectionStats {
    return listOf(this).stats;
  }

  /** The item at an index, which counts from the end if it is negative. It reads one block. */
  at(index: number): T | undefined {
    const place = (Math.trunc(index) || 0) + (index <= -1 ? this.length : 0);
    return place >= 0 && place < this.length ? listOf(this).read(place, place + 1)[0] : undefined;
  }

  /** The items from `start` to before `end` as an Array. It reads only their blocks. */
  slice(start = 0, end = Infinity): T[] {
    const [from, to] = [clamp(start, this.length), clamp(end, this.length)];
    const items: T[] = [];
    while (from + items.length < to) {
      for (const item of listOf(this).read(from + items.length, to)) items.push(item);
    }
    return items;
  }

  toArray(): T[] {
    return this.slice();
  }

  [Symbol.iterator](): IterableIterator<T> {
    return new ListCursor(() => listOf(this)).values();
  }

  [Symbol.asyncIterator](): AsyncIterableIterator<T> {
    return new ListCursor(() => listOf(this)).valuesAsync();
  }

  /** The items in arrays of one block each, for `for` or `for await`. It is the fastest way to read. */
  batches(): Iterable<T[]> & AsyncIterable<T[]> {
    const cursor = (): ListCursor<T> => new ListCursor(() => listOf(this));
    return {
      [Symbol.iterator]: () => cursor().batches(),
      [Symbol.asyncIterator]: () => cursor().batchesAsync(),
    };
  }

  /** Calls `visit` for each item that the vector has now. */
  forEach(visit: (item: T, index: number) => void): void {
    this.find((item, index) => {
      visit(item, index);
      return false;
    });
  }

  /** The first item that matches. */
  find<Match extends T>(matches: (item: T, index: number) => item is Match): Match | undefined;
  find(matches: (item: T, index: number) => unknown): T | undefined;
  find(matches: (item: T, index: number) => unknown): T | undefined {
    return this.#search(matches, 0)?.item;
  }

  /** The index of the first item that matches, or -1. */
  findIndex(matches: (item: T, index: number) => unknown): number {
    return this.#search(matches, 0)?.index ?? -1;
  }

  some(matches: (item: T, index: number) => unknown): boolean {
    return this.findIndex(matches) >= 0;
  }

  every(matches: (item: T, index: number) => unknown): boolean {
    return !this.some((item, index) => !matches(item, index));
  }

  reduce(combine: (total: T, item: T, index: number) => T): T;
  reduce<Total>(combine: (total: Total, item: T, index: number) => Total, initial: Total): Total;
  reduce<Total>(combine: (total: Total, item: T, index: number) => Total, ...initial: Total[]): Total {
    if (initial.length + this.length === 0)
      throw new TypeError('Reduce of an empty SwapVec with no initial value');
    let [total] = initial;
    this.forEach((item, index) => {
      total = index + initial.length > 0 ? combine(total as Total, item, index) : (item as unknown as Total);
    });
    return total as Total;
  }

  /** Whether an item equals `item` by value. It reads until it finds one. */
  includes(item: T, from = 0): boolean {
    return this.indexOf(item, from) >= 0;
  }

  /** The index of the first item from `from` on that equals `item` by value, or -1. */
  indexOf(item: T, from = 0): number {
    const { codec } = listOf(this).storage;
    const wanted = fingerprint(item, codec);
    const isWanted = (each: T): boolean => fingerprint(each, codec) === wanted;
    return this.#search(isWanted, clamp(from, this.length))?.index ?? -1;
  }

  /** An object stream of the items. It fails at an item of `null`, which a stream cannot carry. */
  readable(): Readable {
    return Readable.from(this[Symbol.asyncIterator]());
  }

  /** Streams the items as `JSON.stringify` writes them. A path appears whole or not at all, and a stream is ended. */
  writeJSON(output: string | URL | Writable, options: WriteJSONOptions = {}): Promise<void> {
    return writeJSON(this.batches(), output, options);
  }

  /** Writes the vector to a file, which appears whole or not at all. Blocks are copied without being decoded. */
  save(path: string | URL): void {
    saveList(listOf(this), checkPath(path), 'SwapVec');
  }

  [INSPECT](...context: InspectArguments): string {
    return printed('SwapVec', context, (most) => ({
      length: this.length,
      first: this.slice(0, most),
      stats: this.stats,
    }));
  }

  /** Like an Array's methods, it leaves out the items that are pushed meanwhile. */
  #search(
    matches: (item: T, index: number) => unknown,
    from: number,
  ): { item: T; index: number } | undefined {
    const { length } = this;
    let index = from;
    for (const item of new ListCursor(() => listOf(this), from).values()) {
      if (index === length) break;
      if (matches(item, index)) return { item, index };
      index++;
    }
    return undefined;
  }
}

/** Reads an index as an Array's `slice` does. */
function clamp(index: number, length: number): number {
  return Math.max(0, Math.min((Math.trunc(index) || 0) + (index <= -1 ? length : 0), length));
}
