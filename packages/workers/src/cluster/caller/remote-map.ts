import type { Codec } from '#core/codec';
import { SwapQueue } from '#core/collections';
import { dispatch } from '../../produce/dispatch.js';
import type { DeliverySettings } from '../../produce/options.js';
import type { Feed } from '../../results/feed.js';
import type { Flow } from '../../results/results.js';
import { onAbort } from '../../runtime/abort.js';
import { Notify } from '../../runtime/notify.js';
import type { Operation } from '../../runtime/operation.js';

/** How long a batch of jobs should take, to outweigh the few milliseconds of its trip through Redis. */
const BATCH_MS = 100;
const MOST_JOBS_AHEAD = 20_000;
/** Results that wait for an earlier batch stay in memory, so only so many batches for each thread may. */
const MOST_WAITING = 4;
const VALUES_AT_ONCE = 1000;

export interface Jobs<T> {
  readonly threads: number;
  readonly codec: Codec<T> | undefined;
  run(inputs: unknown[]): Promise<T[]>;
}

/** Sends inputs in batches, and keeps the results in a queue that spills. */
export function remoteMap<T>(
  operation: Operation,
  feed: Feed<unknown>,
  settings: DeliverySettings,
  ready: Promise<Jobs<T>>,
): Flow<T> {
  const { memory, tmpDir, compression, order, maxDisk, retries } = settings;
  const [produced, consumed] = [new Notify(), new Notify()];
  const { draining } = operation.executor;
  let queue: SwapQueue<T> | undefined;
  let [waiting, bytes, spilledBytes, hasEnded] = [0, 0, 0, false];
  operation.defer(() => queue?.close());
  operation.defer(onAbort(draining, () => consumed.notify()));

  const produce = async (): Promise<void> => {
    const { threads, codec, run } = await ready;
    operation.signal.throwIfAborted();
    const results = new SwapQueue<T>({ memory, tmpDir, compression, codec });
    queue = results;
    let earlier: Promise<unknown> = Promise.resolve();
    const isFarAhead = (): boolean =>
      !draining.aborted && (results.length >= MOST_JOBS_AHEAD || results.stats.spilledBytes > maxDisk);
    const admit = async (): Promise<void> => {
      while (isFarAhead() || waiting > threads * MOST_WAITING) await operation.until(consumed.wait());
    };
    const keep = (values: T[]): void => {
      const before = results.stats;
      for (const value of values) results.push(value);
      bytes += results.stats.bytes - before.bytes;
      spilledBytes += results.stats.spilledBytes - before.spilledBytes;
      waiting--;
      produced.notify();
      consumed.notify();
    };
    const runBatch = async (_: number, inputs: unknown[], onStart: () => void): Promise<void> => {
      onStart();
      waiting++;
      const batch = operation.watch(run(inputs));
      const kept = (order === 'input' ? earlier.then(() => batch) : batch).then(keep);
      earlier = operation.watch(Promise.all([earlier, kept]).then(() => {}));
      await batch;
    };
    // BullMQ tries a whole batch again, so jobs that may be retried go singly.
    await dispatch(feed, { count: threads, batchMs: retries > 0 ? 0 : BATCH_MS, admit, run: runBatch });
    await earlier;
    hasEnded = true;
    produced.notify();
  };

  async function* batches(): AsyncGenerator<T[]> {
    while (queue?.length || !hasEnded) {
      const length = Math.min(queue?.length ?? 0, VALUES_AT_ONCE);
      if (length === 0) await operation.until(produced.wait());
      else yield Array.from({ length }, () => queue?.shift() as T);
      consumed.notify();
    }
  }
  return {
    work: produce(),
    batches: batches(),
    stats: () => ({ bytes, runs: 0, spilledBytes, warnings: [] }),
  };
}
