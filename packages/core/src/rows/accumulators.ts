// The state of one aggregate, for many groups at once. A thread adds rows to it and saves it with each group's key.
// After the sort, another merges the saved states of one group at a time, as group 0.

import type { ByteWriter } from '../base/byte-writer.js';
import { TAG_ABSENT } from '../kernel/tags.js';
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

export interface Accumulator {
  clear(group: number): void;
  /** Takes the next part, which is not missing. */
  add(group: number, parts: PartReader): void;
  save(group: number, out: ByteWriter): void;
  /** Takes what `save` wrote. */
  merge(parts: PartReader): void;
  /** For an aggregate that needs a group's values in order: takes the next value, which `count` rows have. */
  addSorted?(parts: PartReader, count: number, isRepeat: boolean): void;
  result(): unknown;
}

/** Seven bits a byte, the lowest first. */
export function writeCount(out: ByteWriter, count: number): void {
  for (; count >= 0x80; count = Math.floor(count / 0x80)) out.byte(0x80 + (count % 0x80));
  out.byte(count);
}

export function readCount(parts: PartReader): number {
  let count = 0;
  for (let weight = 1, byte = 0x80; byte >= 0x80; weight *= 0x80) {
    byte = parts.bytes[parts.at++] as number;
    count += (byte & 0x7f) * weight;
  }
  return count;
}

class Count implements Accumulator {
  protected readonly counts: number[] = [];

  clear(group: number): void {
    this.counts[group] = 0;
  }

  add(group: number, parts: PartReader): void {
    parts.skip();
    (this.counts[group] as number)++;
  }

  save(group: number, out: ByteWriter): void {
    writeCount(out, this.counts[group] as number);
  }

  merge(parts: PartReader): void {
    (this.counts[0] as number) += readCount(parts);
  }

  result(): unknown {
    return this.counts[0];
  }
}

/** Sums are exact, so they do not depend on how rows were shared out among threads. */
class Sum extends Count {
  readonly #units: (number | bigint)[] = [];
  readonly #exponents: number[] = [];
  readonly #total = new Decimal();
  readonly #isMean: boolean;

  constructor(isMean: boolean) {
    super();
    this.#isMean = isMean;
  }

  override clear(group: number): void {
    super.clear(group);
    this.#units[group] = 0;
    this.#exponents[group] = 0;
  }

  override add(group: number, parts: PartReader): void {
    const { units, exponent } = parts.number();
    this.#add(group, units, exponent);
    (this.counts[group] as number)++;
  }

  /** The count, the exponent negated and doubled plus one for a BigInt, and the units as an f64 or as text. */
  override save(group: number, out: ByteWriter): void {
    const units = this.#units[group] as number | bigint;
    super.save(group, out);
    writeCount(out, -2 * (this.#exponents[group] as number) + Number(typeof units === 'bigint'));
    if (typeof units === 'number') {
      const at = out.advance(8);
      out.view.setFloat64(at, units, true);
      return;
    }
    writeCount(out, String(units).length);
    out.text(String(units));
  }

  override merge(parts: PartReader): void {
    super.merge(parts);
    const mark = readCount(parts);
    const length = mark & 1 ? readCount(parts) : 8;
    const { bytes, at } = parts;
    this.#add(
      0,
      mark & 1 ? BigInt(bytes.toString('latin1', at, at + length)) : bytes.readDoubleLE(at),
      0 - (mark >> 1),
    );
    parts.at += length;
  }

  override result(): unknown {
    const count = this.counts[0] as number;
    if (count === 0) return null;
    return this.#isMean ? this.#totalOf(0).toNumber() / count : this.#totalOf(0).toValue();
  }

  #totalOf(group: number): Decimal {
    this.#total.units = this.#units[group] as number | bigint;
    this.#total.exponent = this.#exponents[group] as number;
    return this.#total;
  }

  #add(group: number, units: number | bigint, exponent: number): void {
    const total = this.#totalOf(group);
    total.add(units, exponent);
    this.#units[group] = total.units;
    this.#exponents[group] = total.exponent;
  }
}

/** Keeps one value, as the bytes of its part. Parts compare as their values do. */
class Choice implements Accumulator {
  readonly #chosen: string[] = [];
  readonly #name: AggregateName;

  constructor(name: AggregateName) {
    this.#name = name;
  }

  clear(group: number): void {
    this.#chosen[group] = '';
  }

  add(group: number, parts: PartReader): void {
    const { bytes, at: start } = parts;
    const chosen = this.#chosen[group] as string;
    parts.skip();
    if (chosen === '' || this.#replaces(chosen, bytes, start))
      this.#chosen[group] = bytes.toString('latin1', start, parts.at);
  }

  save(group: number, out: ByteWriter): void {
    const chosen = this.#chosen[group] || String.fromCharCode(TAG_ABSENT);
    const start = out.advance(chosen.length);
    for (let index = 0; index < chosen.length; index++) out.bytes[start + index] = chosen.charCodeAt(index);
  }

  merge(parts: PartReader): void {
    if (parts.isMissing) parts.skip();
    else this.add(0, parts);
  }

  result(): unknown {
    const [chosen] = this.#chosen;
    return chosen ? new PartReader().open(Buffer.from(chosen, 'latin1'), 0).next() : null;
  }

  #replaces(chosen: string, bytes: Buffer, start: number): boolean {
    if (this.#name === 'first' || this.#name === 'last') return this.#name === 'last';
    for (let index = 0; index < chosen.length; index++) {
      const order = (bytes[start + index] as number) - chosen.charCodeAt(index);
      if (order !== 0) return order < 0 === (this.#name === 'min');
    }
    return false;
  }
}

class CountDistinct extends Count {
  #distinct = 0;

  override clear(group: number): void {
    super.clear(group);
    this.#distinct = 0;
  }

  addSorted(_: PartReader, __: number, isRepeat: boolean): void {
    if (!isRepeat) this.#distinct++;
  }

  override result(): unknown {
    return this.#distinct;
  }
}

/** The count of a group's values is known before they come, so only the two in the middle are kept. */
class Median extends Count {
  readonly #middles = new Decimal();
  #passed = 0;

  override clear(group: number): void {
    super.clear(group);
    this.#passed = this.#middles.units = this.#middles.exponent = 0;
  }

  addSorted(parts: PartReader, count: number): void {
    const total = this.counts[0] as number;
    const holds = (rank: number): number => Number(rank >= this.#passed && rank < this.#passed + count);
    const times = holds(Math.floor((total - 1) / 2)) + holds(Math.floor(total / 2));
    this.#passed += count;
    if (times === 0) return;
    // Half of a number is five tenths of it.
    const { units, exponent } = parts.number();
    for (let left = 5 * times; left > 0; left--) this.#middles.add(units, exponent - 1);
  }

  override result(): unknown {
    return this.counts[0] === 0 ? null : this.#middles.toValue();
  }
}

export function createAccumulator(name: AggregateName): Accumulator {
  if (name === 'count') return new Count();
  if (name === 'sum' || name === 'mean') return new Sum(name === 'mean');
  if (name === 'countDistinct') return new CountDistinct();
  return name === 'median' ? new Median() : new Choice(name);
}
