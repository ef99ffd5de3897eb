import { Writable } from 'node:stream';
import { closedError } from '../base/errors.js';
import { badOption, checkCount, checkPath } from '../base/options.js';
import { checkSource, type Source } from '../base/source.js';
import type { Compare } from '../sort/order.js';
import { membership } from './membership.js';
import { openList } from './saved/saved-list.js';
import { type CollectionOptions, checkStorage } from './storage/options.js';
import { ValueList } from './storage/value-list.js';
import { LIST, VecReader } from './vec-reader.js';
import { sortedBatches, type ToSortedOptions } from './vec-sort.js';

/** The options of a {@link SwapVec}. */
export interface SwapVecOptions<T> extends CollectionOptions<T> {
  /** How many items it may hold in memory, each counted by its weight. Default: no limit. */
  maxItems?: number | undefined;
}

/** Wraps a list in a SwapVec. Together with its inverse, `listOf`, it lets a vector cross threads. */
export let vecOf: <T>(list: ValueList<T>) => SwapVec<T>;

/**
 * A list that spills to disk. Values are encoded as they are pushed, and each read gives a copy. Methods that
 * return a promise or a stream, and `for await`, keep disk I/O off the event loop.
 */
export class SwapVec<T = unknown> extends VecReader<T> {
  #openList: ValueList<T> | undefined;

  static {
    vecOf = (list) => new SwapVec<never>().#become(list as ValueList<never>) as never;
    Object.defineProperty(SwapVec.prototype, LIST, {
      get: function (this: SwapVec) {
        return this.#list;
      },
    });
  }

  constructor(options: SwapVecOptions<T> = {}) {
    super('SwapVec');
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

  /**
   * Adds an item that counts `weight` times towards `maxItems`, and returns the new length. If it throws, nothing was
   * added.
   */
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

  /**
   * Replaces the item at an index, which counts from the end if it is negative. If it throws, nothing has changed.
   * Changes to one block are gathered, so going through the indices in order is far faster than jumping about.
   */
  set(index: number, item: T): this {
    const { length } = this;
    if (!Number.isInteger(index) || index < -length || index >= length)
      throw badOption('The index', `that of one of the ${length} items (push adds one)`, index);
    this.#list.set(index < 0 ? index + length : index, item);
    return this;
  }

  /** Removes and returns the last item, or undefined if there is none. */
  pop(): T | undefined {
    return this.#list.pop();
  }

  /** Adds a few items at the front, and returns the new length. Each call takes time in the number of blocks. */
  unshift(...items: T[]): number {
    if (items.length > 0) this.#list.prepend(items);
    return this.length;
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

  /** An object stream that pushes what it is given. Ending it leaves the vector open. */
  writable(): Writable {
    const write = (item: T, _: unknown, done: (error?: Error) => void): void => {
      (async () => this.#list.pushAsync(item))().then(() => done(), done);
    };
    return new Writable({ objectMode: true, write });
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

  get #list(): ValueList<T> {
    if (!this.#openList) throw closedError('SwapVec');
    return this.#openList;
  }

  get #options(): SwapVecOptions<T> {
    return this.#list.storage.options;
  }

  #become(list: ValueList<T> | undefined): this {
    this.#openList?.blockStore.close();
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
