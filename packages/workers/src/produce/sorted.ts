// Sorts what producers give. Each makes runs in its own thread, and the threads merge them ahead of the consumer.

import { diskQuota, type StoreHandle } from '#core/blocks';
import type { RunsReport } from '../external-sort/run-set.js';
import { arenaSize } from '../external-sort/sizes.js';
import type { JobBatch } from '../jobs/batch.js';
import type { Feed } from '../results/feed.js';
import type { Flow } from '../results/results.js';
import type { Operation } from '../runtime/operation.js';
import { loadCodec } from '../runtime/options.js';
import type { RequestKind } from '../runtime/request.js';
import { ComparedRuns } from '../sort-values/compared-runs.js';
import type { CompareTask, ValueOrder } from '../sort-values/options.js';
import { KeyedRuns, type ValueRuns } from '../sort-values/value-runs.js';
import { dispatch } from './dispatch.js';
import type { DeliverySettings } from './options.js';
import { produceToComparedRuns, produceToRuns } from './produce-requests.js';

/** Some of the inputs of `produce`, which are one split. */
export interface InputBatch {
  readonly inputs: unknown[];
  onStart(): void;
}

/** Calls the producers: on a pool's threads, or on a cluster. */
export interface Producers {
  /** How long a batch should take, and how many inputs it may have now. */
  readonly batchMs: number;
  largest?(): number;
  /** Runs a request, whose input it completes with the batch. */
  run<Input extends { stores: readonly StoreHandle[] }, Report extends RunsReport>(
    request: RequestKind<Input & { batch: JobBatch }, Report>,
    input: Input,
    batch: InputBatch,
  ): Promise<Report>;
}

export function sortedItems(
  operation: Operation,
  producers: Producers,
  feed: Feed<unknown>,
  delivery: DeliverySettings,
  order: ValueOrder<unknown>,
): Flow<unknown> {
  const { codec, maxDisk } = delivery;
  const quota = maxDisk < Infinity ? diskQuota(maxDisk) : undefined;
  const settings = { ...delivery, ...order, quota, callsFunctions: true, onProgress() {} };

  const flow = <Input, Report extends RunsReport>(
    runs: ValueRuns<Report>,
    request: RequestKind<NoInfer<Input> & { stores: readonly StoreHandle[]; batch: JobBatch }, Report>,
    input: Input,
  ): Flow<unknown> =>
    runs.flow<unknown, InputBatch>(loadCodec(codec), {
      // Nothing holds the inputs back, since runs spill.
      source: (start) =>
        dispatch(feed, {
          ...producers,
          count: runs.set.budget.threads,
          admit: () => undefined,
          run: async (_, inputs, onStart) => void (await (await start({ inputs, onStart })).report),
        }),
      run: (batch, { handles }) => producers.run(request, { ...input, stores: handles }, batch),
    });

  if (order.compare) {
    const compare = order.compare as CompareTask<unknown>;
    const runs = new ComparedRuns(operation, { ...settings, compare });
    return flow(runs, produceToComparedRuns, { compare, plan: runs.plan, runSize: runs.runSize });
  }
  const runs = new KeyedRuns(operation, settings);
  const { plan, budget } = runs.set;
  const arena = { size: arenaSize(budget, 0), maxRecords: Infinity };
  return flow(runs, produceToRuns, { codec, shapes: runs.shapes.memory, keys: order.keys, plan, arena });
}
