// Coordinates `produce`, on the calling thread.
//
// 1. Pull inputs as threads fall free, and send them in batches.
// 2. Each thread runs the producers of its batch, and encodes their items.
// 3. Unsorted items go into the thread's channel, a ring of shared memory that overflows into a spill file.
//    Items with keys go into sorted runs instead, which threads merge once the last producer has ended.
// 4. The calling thread decodes the items, a block at a time, as the consumer asks for them.

import { diskQuota } from '#core/blocks';
import type { JobRunner } from '../jobs/job-runner.js';
import type { Feed } from '../results/feed.js';
import type { Flow } from '../results/results.js';
import type { Operation } from '../runtime/operation.js';
import type { ValueOrder } from '../sort-values/options.js';
import { sortValues } from '../sort-values/sort.js';
import type { DeliverySettings } from './options.js';
import { type Producers, sortedItems } from './sorted.js';
import { Stream } from './stream.js';

/** Each batch ends a run, so batches are longer in a sort than where the consumer is waiting. */
const SORTED_BATCH_MS = 50;

/** Picks the way that the producers' items take to the consumer. */
export function producedItems(
  operation: Operation,
  runner: JobRunner,
  feed: Feed<unknown>,
  settings: DeliverySettings & { sorting?: ValueOrder<unknown> },
): Flow<unknown> {
  const { sorting } = settings;
  if (!sorting) return new Stream(operation, runner, feed, settings, true);
  // A thread makes the runs of one producer at a time.
  if (runner.concurrency === 1) return sortedItems(operation, producersOf(runner), feed, settings, sorting);

  return sortedOnCaller(
    operation,
    (half) => new Stream(operation, runner, feed, half, true),
    settings,
    sorting,
  );
}

function producersOf(runner: JobRunner): Producers {
  return {
    batchMs: SORTED_BATCH_MS,
    largest: () => runner.largestBatch,
    run: (request, input, { inputs, onStart }) =>
      runner.run(
        inputs,
        (attempt, batch, how) =>
          attempt.run(request, { ...input, batch }, { ...how, mayNeverEnd: () => true }),
        { onStart },
      ),
  };
}

/** Has the items come to the calling thread in input order, and sorts them like any others. */
export function sortedOnCaller(
  operation: Operation,
  open: (settings: DeliverySettings) => Flow<unknown>,
  settings: DeliverySettings,
  sorting: ValueOrder<unknown>,
): Flow<unknown> {
  const half = { ...settings, memory: settings.memory / 2, maxDisk: 0 };
  const stream = open({ ...half, order: 'input' });
  if (stream.work) operation.watch(operation.until(stream.work));
  async function* items(): AsyncGenerator<unknown> {
    for await (const batch of stream.batches) yield* batch;
  }
  const quota = settings.maxDisk < Infinity ? diskQuota(settings.maxDisk) : undefined;
  return sortValues(operation, items(), { ...half, ...sorting, quota, onProgress: () => {} });
}
