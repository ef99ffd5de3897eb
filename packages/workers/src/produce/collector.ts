import type { ChannelReader } from './channel-reader.js';

/** Values of one lane that come next in input order. */
export interface Turn {
  readonly lane: number;
  /** Known once the batch has ended. Until then, all that its lane has is its own. */
  count?: number;
  taken: number;
}

/**
 * Picks the channel to read next. In input order each lane gets its batches in that order too, so the next value
 * is always at the head of some channel, and a full channel never holds up the one that is waited for.
 */
export class Collector<T> {
  readonly #readers: readonly ChannelReader<T>[];
  readonly #turns: Turn[] | undefined;
  #lane = 0;

  constructor(readers: readonly ChannelReader<T>[], order: 'arrival' | 'input') {
    this.#readers = readers;
    this.#turns = order === 'input' ? [] : undefined;
  }

  get waitingTurns(): number {
    return this.#turns?.length ?? 0;
  }

  get bytes(): number {
    return this.#readers.reduce((total, { bytes }) => total + bytes, 0);
  }

  /** To be called for each batch, in the order of the inputs. */
  expect(lane: number): Turn {
    const turn = { lane, taken: 0 };
    this.#turns?.push(turn);
    return turn;
  }

  /** Returns undefined if nothing is ready. */
  poll(): T[] | undefined {
    return this.#turns ? this.#pollInTurn(this.#turns) : this.#pollAny();
  }

  #pollAny(): T[] | undefined {
    for (let tried = 0; tried < this.#readers.length; tried++) {
      this.#lane = (this.#lane + 1) % this.#readers.length;
      const values = this.#readers[this.#lane]?.read();
      if (values) return values;
    }
    return undefined;
  }

  #pollInTurn(turns: Turn[]): T[] | undefined {
    while (turns[0] && turns[0].taken === turns[0].count) turns.shift();
    const [turn] = turns;
    if (!turn) return undefined;
    const values = this.#readers[turn.lane]?.read((turn.count ?? Infinity) - turn.taken);
    turn.taken += values?.length ?? 0;
    return values;
  }
}
