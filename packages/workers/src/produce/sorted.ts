// Sorts what producers give. Each makes runs in its own thread, and the threads merge them ahead of the consumer.

import { diskQuota, type StoreHandle } from '#core/blocks';
import type { Codec } from '#core/codec';
import type { MadeRuns } from '#core/runs';
import { arenaSize } from '../external-sort/budget.js';
import type { JobRunner } from '../jobs/job-runner.js';
import type { Feed } from '../results/feed.js';
import type { Flow } from '../results/results.js';
import type { Operation } from '../runtime/operation.js';
import { loadCodec } from '../runtime/options.js';
import type { ValueOrder } from '../sort-values/options.js';
import { ValueRuns } from '../sort-values/value-runs.js';
import { dispatch } from './dispatch.js';
import type { DeliverySettings } from './options.js';
import { produceToRuns } from './produce-steps.js';

/** Each batch ends a run, so batches are longer here than where the consumer is waiting. */
const BATCH_MS = 50;

export function sortedItems<T>(
  operation: Operation,
  runner: JobRunner,
  feed: Feed<unknown>,
  settings: DeliverySettings,
  order: ValueOrder<unknown>,
): Flow<T> {
  const { codec, maxDisk } = settings;
  const runs = new ValueRuns(operation, {
    ...settings,
    ...order,
    callsFunctions: true,
    quota: maxDisk < Infinity ? diskQuota(maxDisk) : undefined,
  });
  const { set } = runs;
  const input = {
    codec,
    shapes: runs.shapes.memory,
    keys: order.keys,
    plan: set.plan,
    arena: { size: arenaSize(set.budget, 0), maxRecords: Infinity },
  };

  const run = (_: number, inputs: unknown[], onStart: () => void): Promise<void> => {
    const write = (stores: readonly StoreHandle[]): Promise<MadeRuns> =>
      runner.run(
        inputs,
        (attempt, batch, how) =>
          attempt.run(produceToRuns, { ...input, batch, stores }, { ...how, mayNeverEnd: () => true }),
        { onStart },
      );
    const made = set.startWriting(write).then(({ result }) => result);
    runs.expect(operation.watch(made));
    return made.then(() => {});
  };
  const intake = async (): Promise<Codec<T> | undefined> => {
    const ownCodec = await loadCodec(codec);
    await dispatchToRuns(feed, runner, set.budget.threads, run);
    return ownCodec as Codec<T> | undefined;
  };
  return runs.flow(intake(), () => {});
}

/** Hands batches of inputs to `run`, up to `count` at once. Nothing holds them back, since runs spill. */
export function dispatchToRuns(
  feed: Feed<unknown>,
  runner: JobRunner,
  count: number,
  run: Parameters<typeof dispatch>[1]['run'],
): Promise<void> {
  return dispatch(feed, {
    count,
    batchMs: BATCH_MS,
    largest: () => runner.largestBatch,
    admit: () => undefined,
    run,
  });
}
