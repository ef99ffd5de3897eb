import { clamp } from '#core/base';
import type { Feed } from '../results/feed.js';

const LARGEST_BATCH = 4096;
/** A batch grows at most this much at a time, in case the inputs so far were quick by chance. */
const GROWTH = 4;

export interface Lanes {
  readonly count: number;
  /** How long a batch should take. */
  readonly batchMs: number;
  /** Settles when more inputs may be pulled. */
  admit(): Promise<void> | undefined;
  /** Is called in the order of the inputs. It calls `onStart` when the batch has got a thread. */
  run(lane: number, inputs: unknown[], onStart: () => void): Promise<void>;
}

/** Pulls inputs as lanes fall free. Inputs go one by one until they prove so quick that the trip would outweigh them. */
export async function dispatch(feed: Feed<unknown>, lanes: Lanes): Promise<void> {
  let size = 1;
  let turn: Promise<unknown> = Promise.resolve();

  /** Returns the batch's work in a list, which is empty at the end of the inputs. */
  const startBatch = async (lane: number): Promise<Promise<void>[]> => {
    await lanes.admit();
    // The last inputs are spread over all lanes.
    const inputs = await feed.take(clamp(feed.left / lanes.count / 2, 1, size));
    if (inputs.length === 0) return [];
    let startedAt = 0;
    const work = lanes
      .run(lane, inputs, () => (startedAt = performance.now()))
      .then(() => {
        const fitting = (inputs.length * lanes.batchMs) / (performance.now() - startedAt);
        size = clamp(fitting, 1, Math.min(inputs.length * GROWTH, LARGEST_BATCH));
      });
    return [work];
  };

  const drive = async (lane: number): Promise<void> => {
    for (;;) {
      const started = turn.then(() => startBatch(lane));
      turn = started;
      const [work] = await started;
      if (!work) return;
      await work;
    }
  };
  await Promise.all(Array.from({ length: lanes.count }, (_, lane) => drive(lane)));
}
