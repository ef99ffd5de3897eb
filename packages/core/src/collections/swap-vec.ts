import { Readable, Writable } from 'node:stream';
import { closedError } from '../errors.js';
import { badOption, checkCount, checkPath } from '../options.js';
import type { Compare } from '../values/compare-sort.js';
import { checkSource, type Source } from '../values/source.js';
import { Cursor } from './cursor.js';
import { fingerprint } from './fingerprint.js';
import { type WriteJSONOptions, writeJSON } from './json-writer.js';
import { membership } from './membership.js';
import { type CollectionOptions, checkStorage } from './options.js';
import { openList, saveList } from './saved-list.js';
import { type CollectionStats, ValueList } from './value-list.js';
import { sortedBatches, type ToSortedOptions } from './vec-sort.js';

/** The options of a {@link SwapVec}. */
export interface SwapVecOptions<T> extends CollectionOptions<T> {
  /** How many items it may hold in memory, each counted by its weight. Default: no limit. */
  maxItems?: number;
}

/** It is registered, since tsx loads a second copy of this module. */
const LIST = Symbol.for('spillway.list');

/** These two let a vector cross threads. */
export const listOf = <T>(vec: SwapVec<T>): ValueList<T> => Reflect.get(vec, LIST);
export let vecOf: <T>(list: ValueList<T>) => SwapVec<T>;

/**
 * A list that spills to disk. Values are encoded as they are pushed, and each read gives a copy. Methods that
 * return a promise or a stream, and `for await`, keep disk I/O off the event loop.
 */
export class SwapVec<T = unknown> implements Iterable<T>, AsyncIterable<T>, Disposable {
  #openList: ValueList<T> | undefined;

  static {
    vecOf = (list) => new SwapVec<never>().#become(list as ValueList<never>) as never;
    Object.defineProperties(SwapVec.prototype, {
      [LIST]: {
        get: function (this: SwapVec) {
          return this.#list;
        },
      },
      [Symbol.toStringTag]: { value: 'SwapVec' },
    });
  }

  constructor(options: SwapVecOptions<T> = {}) {
    this.#openList = new ValueList(checkStorage('SwapVec', options, ['maxItems']), checkMaxItems(options));
  }

  /** Collects an iterable at once, and an async iterable or a stream into a promise. */
  static from<T>(source: Iterable<T>, options?: SwapVecOptions<T>): SwapVec<T>;
  static from<T>(source: AsyncIterable<T>, options?: SwapVecOptions<T>): Promise<SwapVec<T>>;
  static from<T>(source: Source<T>, options?: SwapVecOptions<T>): SwapVec<T> | Promise<SwapVec<T>> {
    checkSource('The source of SwapVec.from', source);
    const vec = new SwapVec(options);
    const fail = (error: unknown): never => {
      vec.close();
      throw error;
    };
    if (!(Symbol.iterator in source)) return vec.pushAll(source).then(() => vec, fail);
    try {
      for (const value of source) vec.push(value);
      return vec;
    } catch (error) {
      return fail(error);
    }
  }

  /** Opens a saved vector by reading its index. The file is never written to: what is pushed goes to a spill file. */
  static open<T = unknown>(path: string | URL, options: SwapVecOptions<T> = {}): SwapVec<T> {
    return vecOf(
      openList(
        checkPath(path),
        'SwapVec',
        checkStorage('SwapVec', options, ['maxItems']),
        checkMaxItems(options),
      ),
    );
  }

  /** Exact up to 2^53. */
  get length(): number {
    return this.#list.end;
  }

  get stats(): CollectionStats {
    return this.#list.stats;
  }

  /** Adds an item that counts `weight` times towards `maxItems`, and returns the new length. If it throws, nothing was added. */
  push(item: T, weight?: number, surplus?: never): number {
    const list = this.#list;
    if (weight !== undefined || surplus !== undefined) checkWeight(item, weight, surplus, this.#options);
    list.push(item, weight);
    return list.end;
  }

  /** Adds every item of an iterable, a stream or a vector, and resolves to the new length. */
  async pushAll(source: Source<T>): Promise<number> {
    checkSource('The source of pushAll', source);
    // A vector that is pushed onto itself ends where it ended before.
    let left = source instanceof SwapVec ? source.length : Infinity;
    const pushEach = async (items: Iterable<T>): Promise<void> => {
      for (const item of items) {
        const writing = left-- > 0 ? this.#list.pushAsync(item) : undefined;
        if (writing) await writing;
      }
    };
    if ('batches' in source && typeof source.batches === 'function') {
      for await (const batch of source.batches()) if (await pushEach(batch).then(() => left <= 0)) break;
    } else if (Symbol.iterator in source) {
      await pushEach(source);
    } else {
      for await (const item of source) await this.#list.pushAsync(item);
    }
    return this.length;
  }

  /** Adds a few items at the front, and returns the new length. Each call takes time in the number of blocks. */
  unshift(...items: T[]): number {
    if (items.length > 0) this.#list.prepend(items);
    return this.length;
  }

  /** The item at an index, which counts from the end if it is negative. It reads one block. */
  at(index: number): T | undefined {
    const place = (Math.trunc(index) || 0) + (index <= -1 ? this.length : 0);
    return place >= 0 && place < this.length ? this.#list.read(place, place + 1)[0] : undefined;
  }

  /** The items from `start` to before `end` as an Array. It reads only their blocks. */
  slice(start = 0, end = Infinity): T[] {
    const { length } = this;
    const place = (index: number): number =>
      Math.max(0, Math.min((Math.trunc(index) || 0) + (index <= -1 ? length : 0), length));
    const items: T[] = [];
    for (let from = place(start); from + items.length < place(end); ) {
      for (const item of this.#list.read(from + items.length, place(end))) items.push(item);
    }
    return items;
  }

  toArray(): T[] {
    return this.slice();
  }

  [Symbol.iterator](): IterableIterator<T> {
    return new Cursor(() => this.#list).values();
  }

  [Symbol.asyncIterator](): AsyncIterableIterator<T> {
    return new Cursor(() => this.#list).valuesAsync();
  }

  /** The items in arrays of one block each, for `for` or `for await`. It is the fastest way to read. */
  batches(): Iterable<T[]> & AsyncIterable<T[]> {
    const cursor = (): Cursor<T> => new Cursor(() => this.#list);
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
    const { length } = this;
    let index = 0;
    for (const item of this) {
      if (index === length) break;
      if (matches(item, index++)) return item;
    }
    return undefined;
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
  includes(item: T): boolean {
    const { codec } = this.#list.storage;
    const wanted = fingerprint(item, codec);
    let isFound = false;
    this.find((each) => (isFound = fingerprint(each, codec) === wanted));
    return isFound;
  }

  /** A new vector with the same options, of the items that match. */
  filter<Match extends T>(matches: (item: T, index: number) => item is Match): SwapVec<Match>;
  filter(matches: (item: T, index: number) => unknown): SwapVec<T>;
  filter(matches: (item: T, index: number) => unknown): SwapVec<T> {
    return build(this.#options, (vec) =>
      this.forEach((item, index) => void (matches(item, index) && vec.push(item))),
    );
  }

  /** A new vector of what `convert` returns. It has this one's options but for the codec, and then `options`. */
  map<Result>(
    convert: (item: T, index: number) => Result,
    options?: SwapVecOptions<Result>,
  ): SwapVec<Result> {
    return build({ ...this.#options, codec: undefined, ...options }, (vec) =>
      this.forEach((item, index) => void vec.push(convert(item, index))),
    );
  }

  /** A new vector with the same options, sorted stably on this thread. `sort(vec)` uses every core instead. */
  toSorted(order: ToSortedOptions<T> | Compare<T> = {}): SwapVec<T> {
    const batches = sortedBatches(
      this,
      typeof order === 'function' ? { compare: order } : order,
      this.#list.storage,
    );
    return build(this.#options, (vec) => {
      for (const batch of batches) for (const item of batch) vec.push(item);
    });
  }

  /** Removes the items that equal one of `others` by value, and returns how many. It rewrites the vector once. */
  removeAll(others: Iterable<T>): number {
    return this.#keep(others, false);
  }

  /** Removes the items that equal none of `others` by value, and returns how many. It rewrites the vector once. */
  retainAll(others: Iterable<T>): number {
    return this.#keep(others, true);
  }

  /** An object stream of the items. It fails at an item of `null`, which a stream cannot carry. */
  readable(): Readable {
    return Readable.from(this[Symbol.asyncIterator]());
  }

  /** An object stream that pushes what it is given. Ending it leaves the vector open. */
  writable(): Writable {
    const write = (item: T, _: unknown, done: (error?: Error) => void): void => {
      (async () => this.#list.pushAsync(item))().then(() => done(), done);
    };
    return new Writable({ objectMode: true, write });
  }

  /** Streams the items as `JSON.stringify` spells them. A path appears whole or not at all, and a stream is ended. */
  writeJSON(output: string | URL | Writable, options: WriteJSONOptions = {}): Promise<void> {
    return writeJSON(this.batches(), output, options);
  }

  /** Writes the vector to a file, which appears whole or not at all. Blocks are copied without being decoded. */
  save(path: string | URL): void {
    saveList(this.#list, checkPath(path), 'SwapVec');
  }

  /** Moves all that is in memory to the spill file. */
  flush(): void {
    this.#list.flush();
  }

  /** Removes every item, and frees the spill file. */
  clear(): void {
    this.#become(new SwapVec(this.#options).#list);
  }

  /** Frees the memory and the spill file. Any later use but `close` is an error. */
  close(): void {
    this.#become(undefined);
  }

  [Symbol.dispose](): void {
    this.close();
  }

  get #list(): ValueList<T> {
    if (!this.#openList) throw closedError('SwapVec');
    return this.#openList;
  }

  get #options(): SwapVecOptions<T> {
    return this.#list.storage.options;
  }

  #become(list: ValueList<T> | undefined): this {
    this.#openList?.shelf.close();
    this.#openList = list;
    return this;
  }

  #keep(others: Iterable<T>, keepsMembers: boolean): number {
    if (!(Symbol.iterator in checkSource('The other items', others)))
      throw badOption('The other items', 'an iterable', others);
    const { length } = this;
    const isMember = membership(this, others, this.#list.storage);
    return (
      length - this.#become(this.filter((item, index) => isMember(item, index) === keepsMembers).#list).length
    );
  }
}

/** `push(1, 2)` must not lose the 2. */
function checkWeight(
  item: unknown,
  weight: unknown,
  surplus: unknown,
  { maxItems }: { maxItems?: number },
): void {
  const looksLikeItem = surplus !== undefined || (typeof item === 'number' && maxItems === undefined);
  if (looksLikeItem || typeof weight !== 'number' || !(weight >= 0))
    throw badOption(
      'What follows the item in push',
      'one weight for maxItems, from 0 (pushAll takes several items)',
      weight,
    );
}

function checkMaxItems({ maxItems = Infinity }: { maxItems?: number }): number {
  return maxItems === Infinity ? maxItems : checkCount('maxItems', maxItems);
}

/** A vector that is not filled to the end is closed. */
function build<T>(options: SwapVecOptions<T> | undefined, fill: (vec: SwapVec<T>) => void): SwapVec<T> {
  const vec = new SwapVec(options);
  try {
    fill(vec);
    return vec;
  } catch (error) {
    vec.close();
    throw error;
  }
}
