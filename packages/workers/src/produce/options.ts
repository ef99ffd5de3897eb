import {
  checkChoice,
  checkNames,
  checkSize,
  checkType,
  closureError,
  type Size,
  SpillwayError,
} from '#core/base';
import type { Codec } from '#core/codec';
import type { By } from '#core/keys';
import { type Compare, type KeyFunction, ORDER_OPTIONS, type OrderOptions } from '#core/sort';
import { checkJobOptions, JOB_OPTIONS, type JobOptions, type JobSettings } from '../jobs/options.js';
import type { TryOptions } from '../jobs/tries.js';
import { JOB_HOMES } from '../runtime/option-homes.js';
import {
  checkSpillOptions,
  SPILL_OPTIONS,
  type SpillOptions,
  type SpillSettings,
  WORK_OPTIONS,
  type WorkOptions,
} from '../runtime/options.js';
import { type CompareTask, checkValueOrder, type ValueOrder } from '../sort-values/options.js';
import { type Task, toTask } from '../tasks/task.js';

/** The options for values on their way from threads to one consumer. */
interface DeliveryOptions<T> extends SpillOptions, Pick<TryOptions, 'rate'> {
  /** `'arrival'` gives values as they come, `'input'` input after input. Default: `'arrival'` for `produce`, `'input'` for `map`. */
  order?: 'arrival' | 'input' | undefined;
  /** A bound on the spill files. At the bound, threads wait for the consumer; a sort fails instead. Default: none. */
  maxDisk?: Size | undefined;
  /** How values travel. Default: so that they arrive as `structuredClone` would give them. */
  codec?: Task<Codec<T>> | undefined;
}

/** The options of {@link produce}. `onProgress` gets what producers pass to `job.progress`. */
export interface ProduceOptions<Input, T>
  extends DeliveryOptions<T>,
    OrderOptions,
    WorkOptions<[value: unknown, input: Input]> {
  /** Sorts the items, with ties in input order. The keys are taken in the producers' threads. */
  by?: By<KeyFunction<T> | Task<KeyFunction<T>>> | undefined;
  /** Replaces `by` where bytes cannot express the order. It runs in the threads, and is much slower. */
  compare?: Compare<T> | CompareTask<T> | undefined;
}

/** The options of {@link map}. */
export interface MapOptions<Input, T> extends DeliveryOptions<T>, JobOptions<Input> {
  /** Goes on past a failed input, and gives a {@link Settled} for each input. Default: false. */
  settle?: boolean | undefined;
}

/** What a `map` gives for each input, by its option `settle`. */
export type Mapped<Input, Output, Settle> = Settle extends true
  ? Settled<Input, Awaited<Output>>
  : Awaited<Output>;

/** What became of one input of a `map` with `settle`. */
export type Settled<Input, T> =
  | { status: 'fulfilled'; value: T; reason?: undefined; input: Input }
  | { status: 'rejected'; value?: undefined; reason: unknown; input: Input };

export interface DeliverySettings extends JobSettings, SpillSettings {
  readonly order: 'arrival' | 'input';
  readonly settle?: boolean;
  readonly maxDisk: number;
  readonly codec: Task<Codec<unknown>> | undefined;
}

const DELIVERY_OPTIONS = ['order', 'maxDisk', 'codec', 'rate', ...SPILL_OPTIONS];

function checkDelivery<Input, T>(
  options: MapOptions<Input, T>,
  usualOrder: DeliverySettings['order'],
  poolSize: number,
): DeliverySettings {
  const { order = usualOrder, maxDisk = Infinity, codec } = options;
  if (typeof codec === 'function' || 'encode' in Object(codec)) throw closureError('A codec');
  return {
    ...checkJobOptions(options, poolSize),
    ...checkSpillOptions(options),
    order: checkChoice('order', order, ['arrival', 'input']),
    maxDisk: maxDisk === Infinity ? maxDisk : checkSize('maxDisk', maxDisk, 0),
    codec: codec === undefined ? undefined : (toTask(codec) as Task<Codec<unknown>>),
  };
}

export function checkMapOptions<Input, T>(options: MapOptions<Input, T>, poolSize: number): DeliverySettings {
  checkNames('map', options, [...DELIVERY_OPTIONS, ...JOB_OPTIONS, 'settle'], JOB_HOMES);
  const settle = checkType('settle', options.settle, 'boolean') ?? false;
  return { ...checkDelivery(options, 'input', poolSize), settle };
}

/** `sorting` is set if the items are to be sorted. */
export function checkProduceOptions<Input, T>(
  options: ProduceOptions<Input, T>,
  poolSize: number,
): DeliverySettings & { sorting?: ValueOrder<unknown> } {
  checkNames(
    'produce',
    options,
    [...DELIVERY_OPTIONS, ...ORDER_OPTIONS, 'compare', ...WORK_OPTIONS],
    JOB_HOMES,
  );
  const delivery = checkDelivery(options, 'arrival', poolSize);
  const { keys, compare, ...order } = checkValueOrder(options as ProduceOptions<Input, unknown>);
  const sorting = {
    ...order,
    keys: keys.map((key) => (typeof key.field === 'function' ? { ...key, field: toTask(key.field) } : key)),
    compare: compare && toTask(compare),
  };
  if (options.by === undefined && options.compare === undefined) {
    const needless = ORDER_OPTIONS.find((name) => options[name] !== undefined && options[name] !== false);
    if (needless)
      throw new SpillwayError(
        'SPILLWAY_OPTION',
        `${needless} applies to sorted items. Give by too, or by: [] to sort by the items themselves.`,
      );
    return delivery;
  }
  if (options.order !== undefined)
    throw new SpillwayError(
      'SPILLWAY_OPTION',
      'Sorted items have no other order. Give only one of order and by.',
    );
  return { ...delivery, sorting };
}
