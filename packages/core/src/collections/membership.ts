import { sortByKeys } from '../sort/key-sort.js';
import { NO_LIMIT } from '../sort/order.js';
import { fingerprint } from './fingerprint.js';
import type { CollectionStorage } from './storage/options.js';

/** What a fingerprint takes in a Set, beside its characters. */
const SET_ENTRY = 80;
/** In place of an index: the fingerprint belongs to one of `others`. */
const OTHER = -1;

type FingerprintAt = [fingerprint: string, index: number];

/**
 * Returns a test of whether each of `values`, given with its index, is among `others`. If the others' fingerprints
 * outgrow the budget, both sides are sorted together, and one bit for each value keeps the answer.
 */
export function membership<T>(
  values: Iterable<T> & { length: number },
  others: Iterable<T>,
  storage: CollectionStorage<T>,
): (value: T, index: number) => boolean {
  const { codec, memory } = storage;
  const known = new Set<string>();
  const rest = others[Symbol.iterator]();
  for (let size = 0; size <= memory; ) {
    const { done, value } = rest.next();
    if (done) return (each) => known.has(fingerprint(each, codec));
    const print = fingerprint(value, codec);
    if (!known.has(print)) size += SET_ENTRY + print.length;
    known.add(print);
  }

  // The sort is stable, so among equal fingerprints those of `others` come first.
  function* entries(): Generator<FingerprintAt> {
    for (const print of known) yield [print, OTHER];
    known.clear();
    for (const value of { [Symbol.iterator]: () => rest }) yield [fingerprint(value, codec), OTHER];
    let index = 0;
    for (const value of values) yield [fingerprint(value, codec), index++];
  }
  const keys = [{ field: 1, type: undefined, descending: false }];
  const isMember = new Uint8Array(Math.ceil(values.length / 8));
  let lastOther: string | undefined;
  for (const batch of sortByKeys(entries(), {
    ...storage,
    codec: undefined,
    keys,
    unique: false,
    strict: false,
    limit: NO_LIMIT,
  })) {
    for (const [print, index] of batch) {
      if (index === OTHER) lastOther = print;
      else if (print === lastOther) (isMember[Math.floor(index / 8)] as number) |= 1 << (index % 8);
    }
  }
  return (_, index) => ((isMember[Math.floor(index / 8)] as number) & (1 << (index % 8))) !== 0;
}
