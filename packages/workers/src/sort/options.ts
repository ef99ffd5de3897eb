// The options that every kind of sort has.

import { checkCount, checkType } from '#core';
import { NO_LIMIT } from './run-plan.js';

/** How far a sort has come. */
export interface SortProgress {
  /** `read` makes sorted runs, `merge` is an extra pass over too many runs, `write` delivers the result. */
  readonly phase: 'read' | 'merge' | 'write';
  /** The bytes done in this phase. */
  readonly bytes: number;
  /** The bytes that the phase has in all. Unknown while a stream or an iterable is read. */
  readonly total: number | undefined;
}

/** The options that shape a sorted result. */
export interface OrderOptions {
  /** Keep only the first of records with equal keys. Default: false. */
  unique?: boolean;
  /** Flip the direction of every key. Default: false. */
  reverse?: boolean;
  /** Give only the first so many records, without sorting the rest. Default: all. */
  limit?: number;
  /** Fail at a value that is not of its key's type, instead of sorting it last with a warning. Default: false. */
  strict?: boolean;
}

export const ORDER_OPTIONS = ['by', 'unique', 'reverse', 'limit', 'strict'] as const;

export function checkOrderOptions(options: OrderOptions): Required<OrderOptions> {
  const { unique = false, reverse = false, limit = Infinity, strict = false } = options;
  return {
    unique: checkType('unique', unique, 'boolean'),
    reverse: checkType('reverse', reverse, 'boolean'),
    limit: limit === Infinity ? NO_LIMIT : checkCount('limit', limit),
    strict: checkType('strict', strict, 'boolean'),
  };
}
