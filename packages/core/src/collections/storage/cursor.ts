import type { LastRead } from './block-reader.js';
import type { ValueList } from './value-list.js';

const DONE = { done: true, value: undefined } as const;
/** Values that are handed out one by one are decoded this many at a time, so that few are alive when V8 collects. */
const FEW = 256;

/** Walks a vector by index, as an Array's iterator does, so it sees what is pushed meanwhile. It holds no resource. */
export class ListCursor<T> {
  readonly #current: () => ValueList<T>;
  readonly #lastRead: LastRead = {};
  #list: ValueList<T> | undefined;
  #version = 0;
  #index: number;
  #batch: T[] = [];
  #offset = 0;

  /** `current` gives the vector's list, and throws if the vector has been closed. */
  constructor(current: () => ValueList<T>, from = 0) {
    this.#current = current;
    this.#index = from;
  }

  values(): IterableIterator<T> {
    const iterator: IterableIterator<T> = {
      next: () => (this.#isReady() || this.#refillFew() ? { done: false, value: this.#take() } : DONE),
      [Symbol.iterator]: () => iterator,
    };
    return iterator;
  }

  valuesAsync(): AsyncIterableIterator<T> {
    const iterator: AsyncIterableIterator<T> = {
      next: async () => {
        if (!this.#isReady()) await this.#fetch();
        return this.#isReady() || this.#refillFew() ? { done: false, value: this.#take() } : DONE;
      },
      [Symbol.asyncIterator]: () => iterator,
    };
    return iterator;
  }

  *batches(): Generator<T[]> {
    while (this.#refill()) yield this.#takeAll();
  }

  async *batchesAsync(): AsyncGenerator<T[]> {
    for (await this.#fetch(); this.#refill(); await this.#fetch()) yield this.#takeAll();
  }

  #isReady(): boolean {
    const list = this.#current();
    return this.#offset < this.#batch.length && list === this.#list && list.version === this.#version;
  }

  #fetch(): Promise<void> {
    return this.#current().fetch(this.#index, this.#lastRead);
  }

  /** A loop that changes the vector at each step would throw away all but the first of the values. */
  #refillFew(): boolean {
    return this.#refill(this.#list && this.#list.version !== this.#version ? 1 : FEW);
  }

  #refill(most = Infinity): boolean {
    this.#list = this.#current();
    this.#version = this.#list.version;
    this.#batch = this.#list.read(this.#index, this.#index + most, this.#lastRead);
    this.#offset = 0;
    return this.#batch.length > 0;
  }

  #take(): T {
    this.#index++;
    return this.#batch[this.#offset++] as T;
  }

  #takeAll(): T[] {
    this.#index += this.#batch.length;
    return this.#batch;
  }
}
