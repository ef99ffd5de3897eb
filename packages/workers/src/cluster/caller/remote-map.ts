import type { Codec } from '#core/codec';
import { SwapQueue } from '#core/collections';
import type { DeliverySettings } from '../../produce/options.js';
import type { Feed } from '../../results/feed.js';
import type { Flow } from '../../results/results.js';
import { noStats } from '../../results/stats.js';
import type { Operation } from '../../runtime/operation.js';
import { runAhead } from './backlog.js';

/** How long a batch of jobs should take, to outweigh the few milliseconds of its trip through Redis. */
const BATCH_MS = 100;
const MOST_JOBS_AHEAD = 20_000;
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
  { memory, tmpDir, compression, order, maxDisk, retries, rate }: DeliverySettings,
  { threads, codec, run }: Jobs<T>,
): Flow<T> {
  operation.signal.throwIfAborted();
  const queue = new SwapQueue<T>({ memory, tmpDir, compression, codec });
  let [bytes, spilledBytes] = [0, 0];
  operation.defer(() => queue.close());
  return runAhead<T[], T>(operation, feed, order, {
    threads,
    // BullMQ tries a whole batch again, so jobs that may be retried go singly. So do those that a rate counts.
    batchMs: retries > 0 || rate ? 0 : BATCH_MS,
    run,
    keep(values) {
      const before = queue.stats;
      for (const value of values) queue.push(value);
      bytes += queue.stats.bytes - before.bytes;
      spilledBytes += queue.stats.spilledBytes - before.spilledBytes;
    },
    isFull: () => queue.length >= MOST_JOBS_AHEAD || queue.stats.spilledBytes > maxDisk,
    take() {
      const length = Math.min(queue.length, VALUES_AT_ONCE);
      return length > 0 ? [Array.from({ length }, () => queue.shift() as T)] : undefined;
    },
    stats: () => ({ ...noStats(), bytes, spilledBytes }),
  });
}
