import type { Calls } from '../results/calls.js';
import type { Executor } from '../runtime/executor.js';
import type { Operation } from '../runtime/operation.js';
import type { ThreadPool } from '../runtime/thread-pool.js';
import type { Plan } from './plan.js';

/** What a dataset runs on: a pool or a cluster. */
export interface DatasetHost {
  readonly calls: Calls;
  /** The defaults of the options of the same names. */
  readonly threads: number;
  readonly concurrency: number;
  /** Throws if the plan cannot run here. It is asked as each step is added. */
  checkPlan?(plan: Plan): void;
  /** Makes ready to run `plan` within `operation`. */
  enter(operation: Operation, plan: Plan): Promise<Placement>;
}

/** Where the steps of a plan run. */
export interface Placement {
  readonly executor: Executor;
  readonly threads: number;
}

export function poolHost(calls: Calls, pool: ThreadPool): DatasetHost {
  const enter: DatasetHost['enter'] = async (_, { source }) => ({
    executor: pool,
    threads: source.settings.threads,
  });
  return { calls, threads: pool.size, concurrency: pool.concurrency, enter };
}
