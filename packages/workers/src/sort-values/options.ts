import { checkNames, checkType, isReference } from '#core/base';
import type { DiskQuota } from '#core/blocks';
import { type Codec, checkCodec } from '#core/codec';
import { type By, type ParsedKey, parseBy } from '#core/keys';
import {
  type Compare,
  checkOrderOptions,
  directedCompare,
  type KeyFunction,
  ORDER_OPTIONS,
  type Order,
  type OrderOptions,
} from '#core/sort';
import type { SortProgress } from '../external-sort/progress.js';
import {
  checkSpillOptions,
  checkWorkOptions,
  SPILL_OPTIONS,
  type SpillOptions,
  type SpillSettings,
  WORK_OPTIONS,
  type WorkOptions,
  type WorkSettings,
} from '../runtime/options.js';
import { loadFunction } from '../tasks/load.js';
import { loadTask } from '../tasks/state.js';
import type { Task, TaskParts } from '../tasks/task.js';

/** A comparison that threads can load. If its task has options, it also gets the task's `data` and `state`. */
export type CompareTask<T> = Task<(a: T, b: T, task: { data: never; state: never }) => number>;

/** The options of {@link sort} and {@link merge}. */
export interface SortOptions<T> extends OrderOptions, SpillOptions, WorkOptions<[progress: SortProgress]> {
  /** The keys: fields, or functions that run on the calling thread. Default: the value itself. */
  by?: By<KeyFunction<T> | Task<KeyFunction<T>>> | undefined;
  /** Replaces `by` where bytes cannot express the order. It is much slower. A task sorts on all threads. */
  compare?: Compare<T> | CompareTask<T> | undefined;
  /** How values are stored. Default: so that they come back as `structuredClone` would give them. */
  codec?: Codec<T> | Task<Codec<T>> | undefined;
}

export interface ValueOrder<T> extends Order {
  readonly keys: readonly ParsedKey<KeyFunction<T> | Task<KeyFunction<T>>>[];
  readonly compare: SortOptions<T>['compare'];
}

export interface SortSettings<T>
  extends ValueOrder<T>,
    SpillSettings,
    WorkSettings<[progress: SortProgress]> {
  readonly codec: SortOptions<T>['codec'];
  readonly quota?: DiskQuota | undefined;
}

export function checkSortOptions<T>(
  owner: string,
  options: SortOptions<T>,
  poolSize: number,
): SortSettings<T> {
  checkNames(owner, options, [...ORDER_OPTIONS, 'compare', 'codec', ...SPILL_OPTIONS, ...WORK_OPTIONS]);
  const { codec } = options;
  return {
    ...checkValueOrder(options),
    ...checkSpillOptions(options),
    ...checkWorkOptions(options, poolSize),
    codec: isReference(codec) ? codec : checkCodec(codec as Codec<T> | undefined),
  };
}

export function checkValueOrder<T>(
  options: Pick<SortOptions<T>, 'by' | 'compare' | keyof OrderOptions>,
): ValueOrder<T> {
  const { by, compare } = options;
  const order = checkOrderOptions(options);
  const isField = (field: unknown): field is KeyFunction<T> | Task<KeyFunction<T>> =>
    typeof field === 'function' || isReference(field);
  return {
    ...order,
    keys: parseBy(by, order, isField),
    compare: isReference(compare) ? compare : checkType('compare', compare, 'function'),
  };
}

export function loadKeys<T>(keys: ValueOrder<T>['keys']): Promise<ParsedKey<KeyFunction<T>>[]> {
  const load = async ({ field, ...key }: (typeof keys)[number]): Promise<ParsedKey<KeyFunction<T>>> => ({
    ...key,
    field: typeof field === 'object' ? await loadFunction(field) : field,
  });
  return Promise.all(keys.map(load));
}

/** Returns the comparison, turned round if `reverse` is set. */
export async function loadCompare<T>(
  given: Compare<T> | CompareTask<T>,
  reverse: boolean,
): Promise<Compare<T>> {
  if (typeof given === 'function') return directedCompare(given, reverse);
  const { call, ...task } = await loadTask(given);
  const withTask: Compare<T> = (a, b) => call(a, b, task as never);
  return directedCompare((given as TaskParts).id ? withTask : (call as Compare<T>), reverse);
}
