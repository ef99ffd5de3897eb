import { planBudget } from '../runtime/budget.js';
import type { Executor } from '../runtime/executor.js';
import type { MemoryShare } from '../runtime/memory-shares.js';
import type { ThreadPool } from './thread-pool.js';
import type { Turns } from './work.js';

/** A pool's threads as one of its calls sees them: with that call's share of the memory, and with its turns. */
export function callExecutor(pool: ThreadPool, share: MemoryShare): Executor {
  const turns: Turns = { usedMs: 0 };
  const takeMemory = (wanted: number): number => pool.memory.take(share, wanted);
  return {
    concurrency: pool.concurrency,
    borrowsThreads: pool.borrowsThreads,
    spareMemory: pool.spareMemory,
    draining: pool.draining,
    takeMemory,
    planBudget: (workload) => planBudget({ ...workload, memory: takeMemory(workload.memory) }),
    warm: (count) => pool.warm(count),
    run: (call, signal, dispatch) => pool.run(call, signal, dispatch, turns),
  };
}
