import { Readable } from 'node:stream';
import { SpillwayError } from '#core/base';
import { SwapVec, type SwapVecOptions } from '#core/collections';
import type { Operation } from '../runtime/operation.js';
import { Pacer } from './pacer.js';
import type { ResultStats } from './stats.js';

/** What `sort`, `merge`, `produce` and `map` return. It is read once; leaving early stops the work and frees everything. */
export interface Results<T> extends AsyncIterable<T>, AsyncDisposable {
  /** The figures so far. They are final once the last value has been read. */
  readonly stats: ResultStats;
  /** The values in arrays of up to a few thousand, which is the fastest way to read them. */
  batches(): AsyncIterableIterator<T[]>;
  /** An object stream. It fails at a value of `null`, which a stream cannot carry. */
  readable(): Readable;
  /** Reads all values into an array, which has to fit in memory. */
  toArray(): Promise<T[]>;
  /** Reads all values into a vector, which has the `tmpDir`, `compression` and `codec` of this call unless `options` differ. */
  toVec(options?: SwapVecOptions<T>): Promise<SwapVec<T>>;
  /** Stops the work. It settles within about half a second, when all threads have let go and all files are closed. */
  close(): Promise<void>;
}

/** The working side of {@link Results}. */
export interface Flow<T> {
  /** May yield empty batches. */
  readonly batches: AsyncGenerator<T[]>;
  /** Settles when the work that does not wait for the consumer is over. */
  readonly work?: Promise<unknown>;
  /** Values that were ready when the operation failed, and are delivered before its error. */
  readonly salvaged?: T[] | undefined;
  stats(): Omit<ResultStats, 'records'>;
}

const DONE = { done: true, value: undefined } as const;
const abandoned = new FinalizationRegistry<Operation>((operation) => operation.close());

export class FlowResults<T> implements Results<T> {
  readonly #operation: Operation;
  readonly #flow: Flow<T>;
  readonly #storage: SwapVecOptions<T>;
  readonly #pacer = new Pacer();
  #batch: T[] = [];
  #index = 0;
  #before = 0;
  #refill: Promise<void> | undefined;
  #isOver = false;

  constructor(operation: Operation, flow: Flow<T>, storage: SwapVecOptions<T>) {
    this.#operation = operation;
    this.#flow = flow;
    this.#storage = storage;
    abandoned.register(this, operation, operation);
    // The reason that ends an operation has these results in its stack, so the registry would keep both for ever.
    operation.defer(() => abandoned.unregister(operation));
    closeOnFailure(operation, flow);
  }

  get stats(): ResultStats {
    return { records: this.#before + this.#index, ...this.#flow.stats() };
  }

  // Written by hand, since a generator takes more than twice as long for each value.
  [Symbol.asyncIterator](): AsyncIterableIterator<T> {
    return this.#iterator(() => this.#batch[this.#index++] as T);
  }

  batches(): AsyncIterableIterator<T[]> {
    return this.#iterator(() => {
      const rest = this.#index === 0 ? this.#batch : this.#batch.slice(this.#index);
      // The array is the consumer's now, to change as it likes.
      this.#replaceBatch([], this.#batch.length);
      return rest;
    });
  }

  readable(): Readable {
    const stream = Readable.from(this);
    return stream.once('close', () => this.close());
  }

  async toArray(): Promise<T[]> {
    const all: T[] = [];
    for await (const batch of this.batches()) for (const value of batch) all.push(value);
    return all;
  }

  async toVec(options?: SwapVecOptions<T>): Promise<SwapVec<T>> {
    return SwapVec.from<T>(this, { ...this.#storage, ...options });
  }

  close(): Promise<void> {
    this.#replaceBatch([], this.#index);
    this.#flow.salvaged?.splice(0);
    return this.#operation.close();
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }

  #iterator<Item>(take: () => Item): AsyncIterableIterator<Item> {
    let hasEnded = false;
    const isLate = this.#isOver;
    const next = (): Promise<IteratorResult<Item>> => {
      if (this.#index < this.#batch.length && !this.#operation.wasAborted)
        return Promise.resolve({ done: false, value: take() });
      if (isLate)
        return Promise.reject(
          new SpillwayError(
            'SPILLWAY_CLOSED',
            'These results have been read already. To read them twice, keep them with toVec().',
          ),
        );
      if (hasEnded || this.#isOver) return Promise.resolve(DONE);
      this.#refill ??= this.#nextBatch().finally(() => (this.#refill = undefined));
      return this.#refill.then(next, (error) => (hasEnded ? DONE : Promise.reject(error)));
    };
    const iterator: AsyncIterableIterator<Item> = {
      next,
      return: async () => {
        hasEnded = true;
        await this.close();
        return DONE;
      },
      [Symbol.asyncIterator]: () => iterator,
    };
    return iterator;
  }

  async #nextBatch(): Promise<void> {
    const operation = this.#operation;
    this.#replaceBatch([], this.#index);
    try {
      await this.#pacer.pause();
      operation.signal.throwIfAborted();
      const { done, value } = await operation.until(this.#flow.batches.next());
      operation.signal.throwIfAborted();
      if (done) await operation.close();
      this.#isOver = Boolean(done);
      this.#replaceBatch(done ? [] : value, 0);
    } catch (error) {
      operation.fail(error);
      await operation.close();
      this.#replaceBatch(operation.wasAborted ? [] : (this.#flow.salvaged?.splice(0) ?? []), 0);
      if (this.#batch.length === 0) throw operation.signal.reason;
    }
  }

  #replaceBatch(batch: T[], delivered: number): void {
    this.#before += delivered;
    this.#batch = batch;
    this.#index = 0;
  }
}

/** Frees everything even if nobody is reading. It is apart from the class so as not to keep the results alive. */
function closeOnFailure(operation: Operation, { batches, work }: Flow<unknown>): void {
  if (work) operation.watch(operation.until(work));
  operation.defer(() => void batches.return(undefined).catch(() => {}));
  if (operation.signal.aborted) operation.close();
  else operation.signal.addEventListener('abort', () => queueMicrotask(() => operation.close()));
}
