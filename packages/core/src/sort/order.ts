// The options that every kind of sort has.

import { SpillwayError } from '../base/errors.js';
import { badOption, checkCount, checkType } from '../base/options.js';
import { checkLocale } from '../keys/locale.js';

/** Negative if `a` comes first, positive if `b` does, and zero for a tie. */
export type Compare<T> = (a: T, b: T) => number;

/** The options that shape a sorted result. */
export interface OrderOptions {
  /** Keep only the first of records with equal keys. Default: false. */
  unique?: boolean | undefined;
  /** Flip the direction of every key. Default: false. */
  reverse?: boolean | undefined;
  /** Give only the first so many records, without sorting the rest. Default: all. */
  limit?: number | undefined;
  /** Fail at a value that is not of its key's type, or whose reading is in doubt, instead of warning. Default: false. */
  strict?: boolean | undefined;
  /** A language tag such as `'de'`. Text takes the order of `Intl.Collator` for it. Default: code point order. */
  locale?: string | undefined;
}

/** The options once checked. */
export interface Order {
  readonly unique: boolean;
  readonly reverse: boolean;
  readonly limit: number;
  readonly strict: boolean;
  readonly locale?: string | undefined;
}

export const ORDER_OPTIONS = ['by', 'unique', 'reverse', 'limit', 'strict', 'locale'] as const;
export const NO_LIMIT = Number.MAX_SAFE_INTEGER;

export function checkOrderOptions(options: OrderOptions & { by?: unknown; compare?: unknown }): Order {
  const { by, compare, unique = false, reverse = false, limit = Infinity, strict = false } = options;
  if (by !== undefined && compare !== undefined)
    throw new SpillwayError('SPILLWAY_OPTION', 'compare replaces by. Give only one of them.');
  if (options.locale !== undefined && compare !== undefined)
    throw new SpillwayError('SPILLWAY_OPTION', 'compare replaces locale. Give only one of them.');
  return {
    unique: checkType('unique', unique, 'boolean'),
    reverse: checkType('reverse', reverse, 'boolean'),
    limit: limit === Infinity ? NO_LIMIT : checkCount('limit', limit),
    strict: checkType('strict', strict, 'boolean'),
    locale: checkLocale(options.locale),
  };
}

export function directedCompare<T>(compare: Compare<T>, reverse: boolean): Compare<T> {
  return (a, b) => {
    const order = reverse ? compare(b, a) : compare(a, b);
    // Refuse a comparator such as `a > b`: Array's own sort accepts the boolean, and gives a wrong order.
    if (typeof order !== 'number') throw badOption('What compare returns', 'a number', order);
    return order;
  };
}
