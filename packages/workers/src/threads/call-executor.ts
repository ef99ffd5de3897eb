// A pool's threads as one of its calls sees them: with that call's share of the memory, and with its turns.

import { type Budget, planBudget, type Workload } from '../runtime/budget.js';
import type { Dispatch, Executor } from '../runtime/executor.js';
import type { MemoryShare } from '../runtime/memory-shares.js';
import type { RequestCall } from '../runtime/request.js';
import type { SpareMemory } from '../runtime/shared-memory.js';
import type { ThreadPool } from './thread-pool.js';
import type { Turns } from './work.js';

export class CallExecutor implements Executor {
  readonly concurrency: number;
  readonly spareMemory: SpareMemory;
  readonly draining: AbortSignal;
  readonly #pool: ThreadPool;
  readonly #share: MemoryShare;
  readonly #turns: Turns = { usedMs: 0 };

  constructor(pool: ThreadPool) {
    this.concurrency = pool.concurrency;
    this.spareMemory = pool.spareMemory;
    this.draining = pool.draining;
    this.#pool = pool;
    this.#share = pool.memory.open();
  }

  takeMemory(wanted: number): number {
    return this.#pool.memory.take(this.#share, wanted);
  }

  planBudget(workload: Workload): Budget {
    return planBudget({ ...workload, memory: this.takeMemory(workload.memory) });
  }

  warm(count: number): void {
    this.#pool.warm(count);
  }

  run(call: RequestCall, signal: AbortSignal, dispatch: Dispatch): Promise<unknown> {
    return this.#pool.run(call, signal, dispatch, this.#turns);
  }

  /** For when the call has ended, and has freed its memory. */
  close(): void {
    this.#pool.memory.close(this.#share);
  }
}
