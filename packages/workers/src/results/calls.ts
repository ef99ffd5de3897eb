import { checkNames, checkType, SpillwayError } from '#core/base';
import type { SwapVecOptions } from '#core/collections';
import { Operation } from '../runtime/operation.js';
import type { SpillSettings } from '../runtime/options.js';
import { callExecutor } from '../threads/call-executor.js';
import type { ThreadPool } from '../threads/thread-pool.js';
import { deferredFlow } from './deferred.js';
import { type Flow, FlowResults, type Results } from './results.js';

/** The calls that a pool or a cluster has been given, and their end. */
export class Calls {
  readonly #owner: string;
  readonly #threadPool: ThreadPool;
  readonly #cancel = new AbortController();
  readonly #work = new Set<Promise<unknown>>();
  #closed: Promise<void> | undefined;

  constructor(owner: 'pool' | 'cluster', threadPool: ThreadPool) {
    this.#owner = owner;
    this.#threadPool = threadPool;
  }

  /** For a call that has one result. */
  complete<T>(signal: AbortSignal | undefined, work: (operation: Operation) => Promise<T>): Promise<T> {
    const operation = this.#open(signal);
    const result = operation.complete(() => work(operation));
    this.#track(result);
    return result;
  }

  /** For a call whose results are read as they come. */
  results<T>(
    settings: SpillSettings & { signal: AbortSignal | undefined; codec: unknown },
    start: (operation: Operation) => Flow<T>,
  ): Results<T> {
    const { signal, tmpDir, compression, codec } = settings;
    const operation = this.#open(signal);
    try {
      const flow = this.#threadPool.memory.isLimited
        ? deferredFlow(operation, () => start(operation))
        : start(operation);
      const results = new FlowResults(operation, flow, { tmpDir, compression, codec } as SwapVecOptions<T>);
      if (flow.work) this.#track(operation.until(flow.work).catch(() => operation.close()));
      return results;
    } catch (error) {
      operation.close();
      throw error;
    }
  }

  async close(options: { cancel?: boolean | undefined }): Promise<void> {
    checkNames('close', options, ['cancel']);
    if (checkType('cancel', options.cancel, 'boolean')) {
      const reason = new SpillwayError(
        'SPILLWAY_CLOSED',
        `The ${this.#owner} was closed, and its work cancelled`,
      );
      this.#threadPool.scheduler.abortAll(reason);
      this.#cancel.abort(reason);
    }
    this.#threadPool.drain();
    this.#closed ??= Promise.allSettled(this.#work).then(() => this.#threadPool.stop());
    return this.#closed;
  }

  checkOpen(): void {
    if (this.#closed)
      throw new SpillwayError('SPILLWAY_CLOSED', `The ${this.#owner} has been closed. Make a new one.`);
  }

  #open(signal: AbortSignal | undefined): Operation {
    this.checkOpen();
    const { memory } = this.#threadPool;
    const share = memory.open();
    const operation = new Operation(callExecutor(this.#threadPool, share), [signal, this.#cancel.signal]);
    operation.defer(() => memory.close(share));
    return operation;
  }

  #track(work: Promise<unknown>): void {
    const settled: Promise<unknown> = Promise.allSettled([work]).then(() => this.#work.delete(settled));
    this.#work.add(settled);
  }
}
