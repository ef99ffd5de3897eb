// Sorts what producers give by `compare`. Each makes runs in its own thread, and the threads merge them.

import { diskQuota, type StoreHandle } from '#core/blocks';
import type { ValueRun } from '#core/sort';
import type { JobRunner } from '../jobs/job-runner.js';
import type { Feed } from '../results/feed.js';
import type { Flow } from '../results/results.js';
import type { Operation } from '../runtime/operation.js';
import { CompareRunSet } from '../sort-values/compare-run-set.js';
import type { CompareTask, ValueOrder } from '../sort-values/options.js';
import type { DeliverySettings } from './options.js';
import { produceToComparedRuns } from './produce-steps.js';
import { dispatchToRuns } from './sorted.js';

export function comparedItems(
  operation: Operation,
  runner: JobRunner,
  feed: Feed<unknown>,
  settings: DeliverySettings,
  order: ValueOrder<unknown>,
): Flow<unknown> {
  const compare = order.compare as CompareTask<unknown>;
  const quota = settings.maxDisk < Infinity ? diskQuota(settings.maxDisk) : undefined;
  const set = new CompareRunSet(operation, { ...settings, ...order, compare, quota, onProgress() {} });
  const input = { compare, plan: set.plan, runSize: set.runSize };

  const run = (_: number, inputs: unknown[], onStart: () => void): Promise<void> => {
    const write = (store: StoreHandle): Promise<ValueRun[]> =>
      runner.run(
        inputs,
        (attempt, batch, how) =>
          attempt.run(produceToComparedRuns, { ...input, batch, store }, { ...how, mayNeverEnd: () => true }),
        { onStart },
      );
    const made = set.startWriting(write).then(({ result }) => result);
    set.expect(operation.watch(made));
    return made.then(() => {});
  };
  return set.flow(dispatchToRuns(feed, runner, set.budget.threads, run));
}
