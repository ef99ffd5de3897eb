import type { ChannelReader } from './channel-reader.js';
import type { Settled } from './options.js';

/** A batch of jobs whose values the consumer expects, in input order, from one channel. */
interface ExpectedBatch {
  readonly channelIndex: number;
  /** How many values the batch gives. Until that is known, all values in its channel belong to it. */
  count?: number;
  taken: number;
  /**
   * What stands at some places of a `map` in place of a value from the channel: a failure, or a result that came as a
   * message. Each is added before the thread goes on, and so before any later value is in the channel.
   */
  readonly asides: { readonly index: number; readonly value: unknown; readonly bytes: number }[];
  /** Set if each value is to be given with its input, as `settle` does. */
  inputs?: readonly unknown[];
}

/**
 * Picks the channel to read next. Each channel gets its batches in input order, so the next value in that order is
 * always at the head of some channel, and a full channel never holds up the one that is waited for.
 */
export class Collector<T> {
  waitingBatches = 0;
  /** The size of the unread values that came as messages, and so cannot spill. */
  asideBytes = 0;
  readonly #readers: readonly ChannelReader<T>[];
  /** One queue in input order, or else one for each channel. The items of producers in arrival order need none. */
  readonly #queues: ExpectedBatch[][];
  readonly #isInOrder: boolean;
  #channelIndex = 0;

  constructor(readers: readonly ChannelReader<T>[], order: 'arrival' | 'input', areProducers: boolean) {
    this.#readers = readers;
    this.#isInOrder = order === 'input';
    this.#queues = this.#isInOrder ? [[]] : areProducers ? [] : readers.map(() => []);
  }

  get bytes(): number {
    return this.#readers.reduce((total, { bytes }) => total + bytes, 0);
  }

  /** To be called for each batch, in the order of the inputs. */
  expect(channelIndex: number): ExpectedBatch {
    const batch = { channelIndex, taken: 0, asides: [] };
    if (this.#queues[this.#isInOrder ? 0 : channelIndex]?.push(batch)) this.waitingBatches++;
    return batch;
  }

  setAside(batch: ExpectedBatch, index: number, value: unknown, bytes: number): void {
    batch.asides.push({ index, value, bytes });
    this.asideBytes += bytes;
  }

  /** Returns undefined if nothing is ready. */
  poll(): T[] | undefined {
    const choices = this.#isInOrder ? 1 : this.#readers.length;
    for (let tried = 0; tried < choices; tried++) {
      this.#channelIndex = (this.#channelIndex + 1) % choices;
      const queue = this.#queues[this.#channelIndex];
      const values = queue ? this.#pollQueue(queue) : this.#readers[this.#channelIndex]?.read();
      if (values) return values;
    }
    return undefined;
  }

  #pollQueue(queue: ExpectedBatch[]): T[] | undefined {
    for (; queue[0] && queue[0].taken === queue[0].count; this.waitingBatches--) queue.shift();
    const [batch] = queue;
    if (!batch) return undefined;
    const { asides, taken, inputs } = batch;
    if (asides[0]?.index === taken) {
      batch.taken++;
      this.asideBytes -= asides[0].bytes;
      return [asides.shift()?.value as T];
    }
    const values = this.#readers[batch.channelIndex]?.read(
      (asides[0]?.index ?? batch.count ?? Infinity) - taken,
    );
    batch.taken += values?.length ?? 0;
    return inputs ? values?.map((value, index) => fulfilled(value, inputs[taken + index]) as T) : values;
  }
}

export function fulfilled(value: unknown, input: unknown): Settled<unknown, unknown> {
  return { status: 'fulfilled', value, input };
}
