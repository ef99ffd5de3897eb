// What `map` and `produce` on a cluster share: batches of inputs run ahead of the consumer, and their outputs wait for it.

import { dispatch } from '../../produce/dispatch.js';
import type { DeliverySettings } from '../../produce/options.js';
import type { Feed } from '../../results/feed.js';
import type { Flow } from '../../results/results.js';
import { onAbort } from '../../runtime/abort.js';
import { Notify } from '../../runtime/notify.js';
import type { Operation } from '../../runtime/operation.js';
import { loadPQueue } from '../../runtime/p-queue.js';

/** Where the outputs of batches wait. `Output` is what a worker answers. */
export interface Backlog<Output, T> {
  readonly threads: number;
  /** How long a batch should take. */
  readonly batchMs: number;
  run(inputs: unknown[]): Promise<Output>;
  /** Takes outputs in the order in which they are to be read. */
  keep(output: Output): void;
  /** Whether no further batch should start until some have been read. */
  isFull(): boolean;
  /** Removes the next values, and gives them in arrays. Returns undefined if none wait. */
  take(): Iterable<T[]> | undefined;
  stats: Flow<T>['stats'];
}

/** So many batches for each thread may be at work, or wait for an earlier one. */
export const MOST_BATCHES = 4;

export function runAhead<Output, T>(
  operation: Operation,
  feed: Feed<unknown>,
  order: DeliverySettings['order'],
  { threads, batchMs, run, keep, isFull, take, stats }: Backlog<Output, T>,
): Flow<T> {
  const [produced, consumed] = [new Notify(), new Notify()];
  const { draining } = operation.executor;
  let earlier: Promise<unknown> = Promise.resolve();
  let hasEnded = false;
  const unkept = loadPQueue().then((PQueue) => new PQueue({ concurrency: threads * MOST_BATCHES }));
  operation.defer(onAbort(draining, () => consumed.notify()));

  // A cluster that is closing has to finish, whether anyone reads or not.
  const admit = async (): Promise<void> => {
    await operation.until((await unkept).onEmpty());
    while (isFull() && !draining.aborted) await operation.until(consumed.wait());
  };

  const runBatch = async (_: number, inputs: unknown[], onStart: () => void): Promise<void> => {
    onStart();

    const batch = operation.watch(run(inputs));
    const kept = (order === 'input' ? earlier.then(() => batch) : batch).then((output) => {
      keep(output);

      produced.notify();
    });
    earlier = operation.watch(Promise.all([earlier, kept]).then(() => {}));
    operation.watch((await unkept).add(() => kept));
    await batch;
  };

  const work = unkept.then(async () => {
    await dispatch(feed, { count: threads, batchMs, admit, run: runBatch });
    await earlier;
    hasEnded = true;
    produced.notify();
  });

  async function* batches(): AsyncGenerator<T[]> {
    for (let values = take(); values || !hasEnded; values = take()) {
      if (values) yield* values;
      else await operation.until(produced.wait());
      consumed.notify();
    }
  }
  return { work, batches: batches(), stats };
}
