import type { ChannelReader } from './channel-reader.js';

/** A batch of jobs whose values the consumer expects, in input order, from one channel. */
export interface ExpectedBatch {
  readonly channelIndex: number;
  /** How many values the batch gave, once it has ended. Until then, all values in its channel belong to it. */
  count?: number;
  taken: number;
}

/**
 * Picks the channel to read next. Each channel gets its batches in input order, so the next value in that order is
 * always at the head of some channel, and a full channel never holds up the one that is waited for.
 */
export class Collector<T> {
  readonly #readers: readonly ChannelReader<T>[];
  readonly #expected: ExpectedBatch[] | undefined;
  #channelIndex = 0;

  constructor(readers: readonly ChannelReader<T>[], order: 'arrival' | 'input') {
    this.#readers = readers;
    this.#expected = order === 'input' ? [] : undefined;
  }

  get waitingBatches(): number {
    return this.#expected?.length ?? 0;
  }

  get bytes(): number {
    return this.#readers.reduce((total, { bytes }) => total + bytes, 0);
  }

  /** To be called for each batch, in the order of the inputs. */
  expect(channelIndex: number): ExpectedBatch {
    const awaited = { channelIndex, taken: 0 };
    this.#expected?.push(awaited);
    return awaited;
  }

  /** Returns undefined if nothing is ready. */
  poll(): T[] | undefined {
    return this.#expected ? this.#pollInOrder(this.#expected) : this.#pollAny();
  }

  #pollAny(): T[] | undefined {
    for (let tried = 0; tried < this.#readers.length; tried++) {
      this.#channelIndex = (this.#channelIndex + 1) % this.#readers.length;
      const values = this.#readers[this.#channelIndex]?.read();
      if (values) return values;
    }
    return undefined;
  }

  #pollInOrder(expected: ExpectedBatch[]): T[] | undefined {
    while (expected[0] && expected[0].taken === expected[0].count) expected.shift();
    const [awaited] = expected;
    if (!awaited) return undefined;
    const values = this.#readers[awaited.channelIndex]?.read((awaited.count ?? Infinity) - awaited.taken);
    awaited.taken += values?.length ?? 0;
    return values;
  }
}
