import { clamp } from '#core/base';
import type { Feed } from '../results/feed.js';
import { loadPQueue } from '../runtime/p-queue.js';

const LARGEST_BATCH = 4096;
/** A batch grows at most this much at a time, in case the inputs so far were quick by chance. */
const GROWTH = 4;

interface Batching {
  readonly count: number;
  /** How long a batch should take. */
  readonly batchMs: number;
  /** The most inputs that a batch may have now. Default: no limit but that of time. */
  largest?(): number;
  /** Settles when more inputs may be pulled. */
  admit(): Promise<void> | undefined;
  /** Is called in the order of the inputs. It calls `onStart` when the batch has got a thread. */
  run(thread: number, inputs: unknown[], onStart: () => void): Promise<void>;
}

/**
 * Pulls inputs as threads fall free. Inputs go one by one until they prove so quick that the trip to a thread would
 * outweigh them, and then in batches.
 */
export async function dispatch(feed: Feed<unknown>, batching: Batching): Promise<void> {
  const PQueue = await loadPQueue();
  const atWork = new PQueue({ concurrency: batching.count });
  const freeThreads = Array.from({ length: batching.count }, (_, thread) => thread);
  let size = 1;

  /** Each batch queues the next once it has its inputs, so that they are pulled in order. A failure comes through `onError`. */
  const queueNext = (): void => void atWork.add(runBatch).catch(() => {});
  const runBatch = async (): Promise<void> => {
    await batching.admit();
    // The last inputs are spread over all threads.
    const inputs = await feed.take(
      clamp(feed.left / batching.count / 2, 1, Math.min(size, batching.largest?.() ?? size)),
    );
    if (inputs.length === 0) return;
    const thread = freeThreads.shift() as number;
    let startedAt = 0;
    const work = batching.run(thread, inputs, () => (startedAt = performance.now()));
    queueNext();
    await work.finally(() => freeThreads.push(thread));
    const fitting = (inputs.length * batching.batchMs) / (performance.now() - startedAt);
    size = clamp(fitting, 1, Math.min(inputs.length * GROWTH, LARGEST_BATCH));
  };
  const failed = atWork.onError();
  queueNext();
  await Promise.race([failed, atWork.onIdle()]);
}
