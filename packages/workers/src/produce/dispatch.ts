import { clamp } from '#core/base';
import type { Feed } from '../results/feed.js';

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
  let size = 1;
  let pulling: Promise<unknown> = Promise.resolve();

  /** Returns the batch's work in a list, which is empty at the end of the inputs. */
  const startBatch = async (thread: number): Promise<Promise<void>[]> => {
    await batching.admit();
    // The last inputs are spread over all threads.
    const inputs = await feed.take(
      clamp(feed.left / batching.count / 2, 1, Math.min(size, batching.largest?.() ?? size)),
    );
    if (inputs.length === 0) return [];
    let startedAt = 0;
    const work = batching
      .run(thread, inputs, () => (startedAt = performance.now()))
      .then(() => {
        const fitting = (inputs.length * batching.batchMs) / (performance.now() - startedAt);
        size = clamp(fitting, 1, Math.min(inputs.length * GROWTH, LARGEST_BATCH));
      });
    return [work];
  };

  const drive = async (thread: number): Promise<void> => {
    for (;;) {
      const started = pulling.then(() => startBatch(thread));
      pulling = started;
      const [work] = await started;
      if (!work) return;
      await work;
    }
  };
  await Promise.all(Array.from({ length: batching.count }, (_, thread) => drive(thread)));
}
