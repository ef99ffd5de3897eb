import { checkNames, checkType } from '../base/options.js';
import { type By, parseBy } from '../keys/by.js';
import { CompareSort } from '../sort/compare-sort.js';
import type { KeyFunction } from '../sort/fields.js';
import { sortByKeys } from '../sort/key-sort.js';
import {
  type Compare,
  checkOrderOptions,
  directedCompare,
  ORDER_OPTIONS,
  type OrderOptions,
} from '../sort/order.js';
import type { CollectionStorage } from './storage/options.js';

/** The options of {@link SwapVec.toSorted}. */
export interface ToSortedOptions<T> extends OrderOptions {
  /** The keys: fields or functions. Default: the value itself. */
  by?: By<KeyFunction<T>> | undefined;
  /** Replaces `by` where bytes cannot express the order. It is much slower. */
  compare?: Compare<T> | undefined;
}

/** Sorts on this thread, within the storage's budget. */
export function* sortedBatches<T>(
  values: Iterable<T>,
  options: ToSortedOptions<T>,
  storage: CollectionStorage<T>,
): Generator<T[]> {
  checkNames('toSorted', options, [...ORDER_OPTIONS, 'compare']);
  const order = checkOrderOptions(options);
  const compare = checkType('compare', options.compare, 'function');
  if (!compare) {
    const keys = parseBy(options.by, order, (field): field is KeyFunction<T> => typeof field === 'function');
    return yield* sortByKeys(values, { ...storage, ...order, keys });
  }
  const sorter = new CompareSort({ ...storage, ...order, compare: directedCompare(compare, order.reverse) });
  try {
    for (const value of values) sorter.add(value);
    yield* sorter.sorted();
  } finally {
    sorter.close();
  }
}
