// The aggregates of one group. Threads have saved a state for each stretch of its rows, and those are added up here.

import { ByteWriter } from '../../base/byte-writer.js';
import { KiB } from '../../base/options.js';
import {
  COMBINE_COUNT,
  COMBINE_FIRST,
  COMBINE_LAST,
  COMBINE_MAX,
  COMBINE_MIN,
  COMBINE_SORTED,
  COMBINE_SUM,
} from '../../kernel/protocol.js';
import { Decimal } from './decimal.js';
import { PartReader } from './parts.js';

export const AGGREGATES = [
  'count',
  'sum',
  'mean',
  'min',
  'max',
  'first',
  'last',
  'countDistinct',
  'median',
] as const;
export type AggregateName = (typeof AGGREGATES)[number];

/** What the kernel keeps of the values of each aggregate. */
export const OPERATIONS: Readonly<Record<AggregateName, number>> = {
  count: COMBINE_COUNT,
  sum: COMBINE_SUM,
  mean: COMBINE_SUM,
  min: COMBINE_MIN,
  max: COMBINE_MAX,
  first: COMBINE_FIRST,
  last: COMBINE_LAST,
  countDistinct: COMBINE_SORTED,
  median: COMBINE_SORTED,
};

/** Counts the values of a group. Its subclasses do more with them. */
export class Accumulator {
  protected count = 0;

  clear(): void {
    this.count = 0;
  }

  /** Takes the next saved state. */
  merge(parts: PartReader): void {
    const count = parts.count();
    if (count > 0) this.add(parts);
    this.count += count;
  }

  /** Takes the part that a state has kept. */
  protected add(_parts: PartReader): void {}

  /** For an aggregate that needs a group's values in order: takes the next value, which `count` rows have. */
  addSorted(_parts: PartReader, _count: number, _isRepeat: boolean): void {}

  result(): unknown {
    return this.count;
  }

  /** If the result is an instant that a Date cuts to milliseconds, this has it in ISO 8601. */
  get fineInstant(): string | undefined {
    return undefined;
  }
}

/** Sums are exact, so they do not depend on how rows were shared out among threads. */
class Sum extends Accumulator {
  protected readonly total = new Decimal();

  protected override add(parts: PartReader): void {
    const { units, exponent } = parts.number();
    if (this.count > 0) this.total.add(units, exponent);
    else this.total.set(units, exponent);
  }

  override result(): unknown {
    return this.count === 0 ? null : this.total.toValue();
  }
}

class Mean extends Sum {
  override result(): unknown {
    return this.count === 0 ? null : this.total.toNumber() / this.count;
  }
}

/** Keeps one value, as the bytes of its part. Parts compare as their values do. */
class Choice extends Accumulator {
  readonly #name: AggregateName;
  readonly #chosen = new ByteWriter(KiB);
  readonly #reader = new PartReader();

  constructor(name: AggregateName) {
    super();
    this.#name = name;
  }

  protected override add(parts: PartReader): void {
    const { bytes, at: start } = parts;
    parts.skip();
    if (this.count > 0 && !this.#replaces(bytes, start, parts.at)) return;
    this.#chosen.clear();
    this.#chosen.part(bytes, start, parts.at);
  }

  override result(): unknown {
    return this.count === 0 ? null : this.#reader.open(this.#chosen.bytes, 0).next();
  }

  override get fineInstant(): string | undefined {
    return this.count === 0 ? undefined : this.#reader.open(this.#chosen.bytes, 0).fineInstant;
  }

  #replaces(bytes: Buffer, start: number, end: number): boolean {
    if (this.#name === 'first' || this.#name === 'last') return this.#name === 'last';
    return (
      bytes.compare(this.#chosen.bytes, 0, this.#chosen.length, start, end) < 0 === (this.#name === 'min')
    );
  }
}

class CountDistinct extends Accumulator {
  #distinct = 0;

  override clear(): void {
    super.clear();
    this.#distinct = 0;
  }

  override addSorted(_parts: PartReader, _count: number, isRepeat: boolean): void {
    if (!isRepeat) this.#distinct++;
  }

  override result(): unknown {
    return this.#distinct;
  }
}

/** The count of a group's values is known before they come, so only the two in the middle are kept. */
class Median extends Accumulator {
  readonly #middles = new Decimal();
  #passed = 0;

  override clear(): void {
    super.clear();
    this.#passed = 0;
    this.#middles.set(0, 0);
  }

  override addSorted(parts: PartReader, count: number): void {
    const holds = (rank: number): number => Number(rank >= this.#passed && rank < this.#passed + count);
    const times = holds(Math.floor((this.count - 1) / 2)) + holds(Math.floor(this.count / 2));
    this.#passed += count;
    if (times === 0) return;
    // Half of a number is five tenths of it.
    const { units, exponent } = parts.number();
    for (let left = 5 * times; left > 0; left--) this.#middles.add(units, exponent - 1);
  }

  override result(): unknown {
    return this.count === 0 ? null : this.#middles.toValue();
  }
}

export function createAccumulator(name: AggregateName): Accumulator {
  if (name === 'count') return new Accumulator();
  if (name === 'sum' || name === 'mean') return name === 'sum' ? new Sum() : new Mean();
  if (name === 'countDistinct') return new CountDistinct();
  return name === 'median' ? new Median() : new Choice(name);
}
