import type { Placement } from '../execution/state/execution.js';
import type { Step } from '../plan/step.js';
import type { Calls } from '../results/calls.js';
import type { Operation } from '../runtime/operation.js';
import type { ThreadPool } from '../threads/thread-pool.js';

/** What a dataset runs on: a pool or a cluster. */
export interface DatasetHost {
  readonly calls: Calls;
  /** The defaults of the options of the same names. */
  readonly threads: number;
  readonly concurrency: number;
  /** Throws if the step cannot run here. It is asked as each step is added. */
  checkStep?(step: Step): void;
  /** Makes ready to run a plan within `operation`, on so many threads at most. */
  enter(operation: Operation, threads: number): Promise<Placement>;
}

export function poolHost(calls: Calls, pool: ThreadPool): DatasetHost {
  return {
    calls,
    threads: pool.size,
    concurrency: pool.concurrency,
    enter: async ({ executor }, threads) => ({ executor, threads }),
  };
}
