import { closedError } from '../base/errors.js';
import { badOption, checkPath } from '../base/options.js';
import { type CollectionOptions, checkStorage } from './options.js';
import { openList, saveList } from './saved/saved-list.js';
import { type CollectionStats, ValueList } from './value-list.js';

/**
 * A first-in, first-out queue whose middle spills to disk. Disk that has been read is freed, so its files stay
 * within twice its greatest length, however long it lives.
 */
export class SwapQueue<T = unknown> implements Disposable {
  #openList: ValueList<T> | undefined;
  /** The values of the block last taken from the list, reversed so that `pop` gives the next one. */
  #head: T[] = [];

  constructor(options: CollectionOptions<T> = {}) {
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

  /** The one block that is being shifted from is not counted. */
  get stats(): CollectionStats {
    return this.#list.stats;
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

  [Symbol.dispose](): void {
    this.close();
  }

  /** Keeps a queue from being stored as `{}` inside another value. */
  get [Symbol.toStringTag](): string {
    return 'SwapQueue';
  }

  get #list(): ValueList<T> {
    if (!this.#openList) throw closedError('SwapQueue');
    return this.#openList;
  }

  #filledHead(): T[] {
    const list = this.#list;
    if (this.#head.length === 0) {
      this.#head = list.read(list.start).reverse();
      list.dropBlock();
    }
    return this.#head;
  }
}
