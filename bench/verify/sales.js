import { mix } from '../workloads/random.js';
import { sale, shards } from '../workloads/sales.js';
import { Tally } from './tally.js';

/** The checksum of the first `rows` sales, from a plain loop in which no contender has a part. */
export function expectedChecksum(rows) {
  const tally = new Tally();
  for (let id = 0; id < rows; id++) tally.add(hashSale(sale(id)));
  return tally.sum;
}

/** Takes each sale that a contender consumes, and throws unless they are the right ones in the right order. */
export class SalesCheck {
  #tally = new Tally();
  #expected;
  #isNext;

  /** `expected` is { rows, checksum }, and `isNext` is what one of the orders below returns. */
  constructor(expected, isNext) {
    this.#expected = expected;
    this.#isNext = isNext;
  }

  add(record) {
    if (!this.#isNext(record)) {
      throw new Error(`record ${this.#tally.count} is out of order: ${JSON.stringify(record)}`);
    }
    this.#tally.add(hashSale(record));
  }

  finish() {
    const { count, sum } = this.#tally;
    const { rows, checksum } = this.#expected;
    if (count !== rows) throw new Error(`got ${count} records, expected ${rows}`);
    if (sum !== checksum) throw new Error(`got the checksum ${sum}, expected ${checksum}`);
  }
}

export function inputOrder() {
  let next = 0;
  return ({ id }) => id === next++;
}

/** Producers may interleave, but each keeps its own order. */
export function producerOrder(rows, producers) {
  const ranges = shards(rows, producers);
  const length = ranges[0].end;
  const next = ranges.map(({ start }) => start);
  return ({ id }) => id === next[Math.floor(id / length)]++;
}

/** Ids rise through the input, so a stable sort has them rising among equal amounts. */
export function stableAmountOrder() {
  const last = { amount: -Infinity, id: -1 };
  return ({ amount, id }) => {
    const follows = amount > last.amount || (amount === last.amount && id > last.id);
    last.amount = amount;
    last.id = id;
    return follows;
  };
}

/** Cities in German order, and within each the order above. */
export function stableCityOrder() {
  let city = '';
  let isNextAmount;
  return (record) => {
    if (record.city !== city) {
      if (record.city.localeCompare(city, 'de') <= 0) return false;
      city = record.city;
      isNextAmount = stableAmountOrder();
    }
    return isNextAmount(record);
  };
}

function hashSale({ id, city, amount, ok }) {
  let hash = mix(id) ^ (Math.round(amount * 100) * 2 + Number(ok));
  for (let index = 0; index < city.length; index++) hash = (Math.imul(hash, 31) + city.charCodeAt(index)) | 0;
  return mix(hash);
}
