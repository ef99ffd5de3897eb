import { SpillwayError } from '#core/base';
import { onAbort } from '../runtime/abort.js';
import type { Scheduler } from '../threads/scheduler.js';
import type { JobStats } from './stats.js';

/** Keeps the calls of `run` that wait within `maxQueue`. `map` and `produce` pull inputs only as threads fall free. */
export class Admission {
  readonly scheduler: Scheduler;
  readonly stats: JobStats;
  readonly #maxQueue: number;
  readonly #waiters = new Set<() => void>();
  #waiting = 0;
  #isWaking = false;

  constructor(scheduler: Scheduler, stats: JobStats, maxQueue: number) {
    this.scheduler = scheduler;
    this.stats = stats;
    this.#maxQueue = maxQueue;
    scheduler.onProgress = () => this.#wake();
  }

  get #isFree(): boolean {
    return this.#waiting < this.#maxQueue || this.scheduler.hasRoom;
  }

  check(): void {
    if (this.#isFree) return;
    const message = `The pool is busy: its threads are at work, and its maxQueue of ${this.#maxQueue} is reached. Try again later, or await pool.whenFree() first.`;
    throw new SpillwayError('SPILLWAY_BUSY', message);
  }

  countWaiting(change: 1 | -1): void {
    this.#waiting += change;
    this.stats.queued += change;
  }

  whenFree(signal: AbortSignal | undefined): Promise<void> {
    return new Promise((resolve, reject) => {
      signal?.throwIfAborted();
      const waiter = (): void => {
        stopListening?.();
        resolve();
      };
      const leave = (): void => {
        this.#waiters.delete(waiter);
        reject(signal?.reason);
      };
      const stopListening = signal && onAbort(signal, leave);
      this.#waiters.add(waiter);
      this.#wake();
    });
  }

  /** Wakes one waiter in each turn of the event loop, so that it has taken its place before the next is told of one. */
  #wake(): void {
    if (this.#waiters.size === 0 || this.#isWaking || !this.#isFree) return;
    this.#isWaking = true;
    setImmediate(() => {
      const [first] = this.#waiters;
      this.#isWaking = false;
      if (!first || !this.#isFree) return;
      this.#waiters.delete(first);
      first();
      this.#wake();
    });
  }
}
