import { Closable } from '../base/closable.js';
import { closedError } from '../base/errors.js';
import { badOption, checkPath } from '../base/options.js';
import { firstOf, INSPECT, type InspectArguments, printed } from '../base/printing.js';
import { openList, saveList } from './saved/saved-list.js';
import type { LastRead } from './storage/block-reader.js';
import { type CollectionOptions, checkStorage } from './storage/options.js';
import { type CollectionStats, ValueList } from './storage/value-list.js';

/**
 * A first-in, first-out queue whose middle spills to disk. Disk is freed as it is read.
 */
export class SwapQueue<T = unknown> extends Closable implements Iterable<T> {
  #openList: ValueList<T> | undefined;
  /** The values of the block last taken from the list, reversed so that `pop` gives the next one. */
  #head: T[] = [];
  /** The encoded size of that block. */
  #headBytes = 0;

  constructor(options: CollectionOptions<T> = {}) {
    super('SwapQueue');
    this.#openList = new ValueList(checkStorage('SwapQueue', options));
  }

  /** Opens a saved queue by reading its index. The file is never written to. */
  static open<T = unknown>(path: string | URL, options: CollectionOptions<T> = {}): SwapQueue<T> {
    const queue = new SwapQueue(options);
    queue.#openList = openList(checkPath(path), 'SwapQueue', queue.#list.storage);
    return queue;
  }

  get length(): number {
    return this.#list.end - this.#list.start + this.#head.length;
  }

  /** The block that is being shifted from counts in full, until its last item has gone. */
  get stats(): CollectionStats {
    const { bytes, memoryBytes, spilledBytes } = this.#list.stats;
    const head = this.#head.length > 0 ? this.#headBytes : 0;
    return { bytes: bytes + head, memoryBytes: memoryBytes + head, spilledBytes };
  }

  /** Adds an item at the end, and returns the new length. If it throws, nothing was added. */
  push(item: T, surplus?: never): number {
    if (surplus !== undefined)
      throw badOption('The second argument of push', 'absent, since it takes one item', surplus);
    this.#list.push(item);
    return this.length;
  }

  /** Removes and returns the first item, or undefined if there is none. */
  shift(): T | undefined {
    return this.#filledHead().pop();
  }

  /** Returns the item that `shift` would, and leaves it there. */
  peek(): T | undefined {
    return this.#filledHead().at(-1);
  }

  /** Gives copies of the items from first to last, and removes none. It follows pushes and shifts made meanwhile. */
  *[Symbol.iterator](): IterableIterator<T> {
    const list = this.#list;
    const lastRead: LastRead = {};
    for (let index = 0; this.#list === list; ) {
      index = Math.max(index, this.#front);
      const batch =
        index < list.start
          ? list.copies(this.#head.slice(0, list.start - index).reverse())
          : list.read(index, Infinity, lastRead);
      if (batch.length === 0) return;
      for (const item of batch) {
        if (this.#list !== list || index < this.#front) break;
        index++;
        yield item;
      }
    }
  }

  /** Writes the queued items to a file, which appears whole or not at all. */
  save(path: string | URL): void {
    saveList(this.#list, checkPath(path), 'SwapQueue', this.#head.toReversed());
  }

  /** Removes every item, and frees the spill files. */
  clear(): void {
    const { storage } = this.#list;
    this.close();
    this.#openList = new ValueList(storage);
  }

  /** Frees the memory and the spill files. Any later use but `close` is an error. */
  close(): void {
    this.#openList?.blockStore.close();
    this.#openList = undefined;
    this.#head = [];
  }

  [INSPECT](...context: InspectArguments): string {
    return printed('SwapQueue', context, (most) => ({
      length: this.length,
      first: firstOf(this, most),
      stats: this.stats,
    }));
  }

  /** The index in the list that the first item had. */
  get #front(): number {
    return this.#list.start - this.#head.length;
  }

  get #list(): ValueList<T> {
    if (!this.#openList) throw closedError('SwapQueue');
    return this.#openList;
  }

  #filledHead(): T[] {
    const list = this.#list;
    if (this.#head.length === 0) {
      this.#head = list.read(list.start, Infinity, {}).reverse();
      this.#headBytes = list.dropBlock();
    }
    return this.#head;
  }
}
