// Checks the arguments of `dataset` and of its steps, and turns them into the parts of a plan.

import {
  badOption,
  checkChoice,
  checkCount,
  checkNames,
  checkSource,
  isReference,
  type Source,
  SpillwayError,
  show,
} from '#core/base';
import { type By, type KeyType, parseBy } from '#core/keys';
import { AGGREGATES, type AggregateName } from '#core/rows';
import { checkOrderOptions, NO_LIMIT, ORDER_OPTIONS, type OrderOptions } from '#core/sort';
import { DirectInput } from '../files/input/inflow.js';
import type { AnyInput } from '../files/input/inputs.js';
import type { FunctionTransform } from '../rows/splits.js';
import { type Task, toTask } from '../tasks/task.js';
import {
  type BatchOptions,
  type DatasetSettings,
  type DatasetSource,
  JOIN_TYPES,
  type JoinOptions,
} from './options.js';
import type { Plan, PlanAggregate, PlanKey, PlanSource, PlanStep } from './plan.js';

/** The key types whose values can be read back from a key. */
const AGGREGATE_TYPES: readonly (KeyType | undefined)[] = [undefined, 'text', 'number', 'date', 'duration'];
const MOST_AGGREGATES = 10_000;

export function checkDatasetSource(
  source: DatasetSource | AnyInput | readonly AnyInput[],
  settings: DatasetSettings,
): PlanSource {
  const isPlain =
    typeof source === 'object' && source !== null && Object.getPrototypeOf(source) === Object.prototype;
  if (isPlain && 'values' in source) {
    checkNames('The source', source, ['values']);
    return { kind: 'values', values: checkSource('values', source.values as Source<unknown>), settings };
  }
  if (isPlain && 'produce' in source) {
    checkNames('The source', source, ['produce', 'inputs']);
    return {
      kind: 'produce',
      task: toTask(source.produce as Task),
      inputs: checkSource('inputs', source.inputs),
      settings,
    };
  }
  const inputs: unknown[] = Array.isArray(source) ? [...source] : [source];
  const isInput = (input: unknown): boolean =>
    typeof input === 'string' ||
    input instanceof URL ||
    input instanceof DirectInput ||
    Symbol.asyncIterator in Object(input);
  if (inputs.length > 0 && inputs.every(isInput))
    return { kind: 'files', inputs: inputs as AnyInput[], settings };
  throw badOption(
    'The source of a dataset',
    'a path, a glob, a Readable, an array of those, { values } or { produce, inputs }',
    source,
  );
}

export function functionStep(
  kind: FunctionTransform['kind'],
  call: unknown,
  options: BatchOptions,
  settings: DatasetSettings,
): PlanStep {
  checkNames(kind, options, kind === 'mapBatches' ? ['size', 'concurrency'] : ['concurrency']);
  const { size = kind === 'mapBatches' ? 1000 : 1, concurrency = settings.concurrency } = options;
  return {
    kind,
    task: toTask(call as Task),
    size: checkCount('size', size, 1),
    concurrency: checkCount('concurrency', concurrency, 1),
    dropsUndefined: settings.dropsUndefined,
  };
}

/** `by: []` gives no key at all, and no `by` the whole row. */
export function checkKeys(by: unknown, order: { reverse?: boolean; locale?: string | undefined }): PlanKey[] {
  if (Array.isArray(by) && by.length === 0) return [];
  const isField = (field: unknown): field is Task => typeof field === 'function' || isReference(field);
  const keys = parseBy(by as By<Task>, { reverse: false, ...order }, isField);
  return keys.map((key) => (isField(key.field) ? { ...key, field: toTask(key.field) } : key));
}

export function sortSteps(by: unknown, options: OrderOptions, settings: DatasetSettings): PlanStep[] {
  if (typeof options === 'object' && options !== null && 'compare' in options)
    throw new SpillwayError(
      'SPILLWAY_OPTION',
      'A dataset is sorted by keys. Give a function of one row as by, or use sort() with compare.',
    );
  checkNames(
    'sort',
    options,
    ORDER_OPTIONS.filter((name) => name !== 'by'),
  );
  const { unique, reverse, limit, strict, locale = settings.locale } = checkOrderOptions(options);
  const keys = checkKeys(Array.isArray(by) && by.length === 0 ? undefined : by, { reverse, locale });
  const sort = { kind: 'sort', keys, unique, strict: strict || settings.strict } as const;
  return limit === NO_LIMIT ? [sort] : [sort, { kind: 'limit', count: limit }];
}

export function shuffleStep(options: { seed?: number | bigint | string | undefined }): PlanStep {
  checkNames('shuffle', options, ['seed']);
  const { seed } = options;
  if (!['undefined', 'number', 'bigint', 'string'].includes(typeof seed))
    throw badOption('seed', 'a number or text', seed);
  return { kind: 'shuffle', seed };
}

export function checkAggregates(
  aggregates: Readonly<Record<string, string>>,
  locale: string | undefined,
): PlanAggregate[] {
  if (
    typeof aggregates !== 'object' ||
    aggregates === null ||
    Array.isArray(aggregates) ||
    Object.keys(aggregates).length > MOST_AGGREGATES
  )
    throw badOption(
      'The aggregates of group',
      "an object such as { orders: 'count', total: 'sum:amount' }",
      aggregates,
    );
  return Object.entries(aggregates).map(([name, text]) => {
    const [, aggregate, field] = /^(\w+)(?::(.+))?$/s.exec(String(text)) ?? [];
    if (!AGGREGATES.includes(aggregate as AggregateName) || (field === undefined && aggregate !== 'count'))
      throw badOption(
        `The aggregate ${show(name)}`,
        `'count', or one of ${AGGREGATES.join(', ')} with a field, as in 'sum:amount'`,
        text,
      );
    const [input] = field === undefined ? [] : checkKeys(field, { locale });
    if (input && (input.descending || !AGGREGATE_TYPES.includes(input.type)))
      throw badOption(
        `The field of the aggregate ${show(name)}`,
        'a name, which :text, :number, :date or :duration may follow',
        field,
      );
    return { name, aggregate: aggregate as AggregateName, input };
  });
}

export function joinStep(right: Plan, options: JoinOptions, locale: string | undefined): PlanStep {
  checkNames('join', options, ['on', 'type']);
  const { on, type = 'inner' } = options;
  const isPair = typeof on === 'object' && on !== null && ('left' in on || 'right' in on);
  const sides = isPair ? (on as { left: unknown; right: unknown }) : { left: on, right: on };
  if (isPair) checkNames('on', sides, ['left', 'right']);
  const [keys = [], rightKeys = []] = [sides.left, sides.right].map((by) =>
    by === undefined ? [] : checkKeys(by, { locale }),
  );
  if (keys.length === 0 || keys.length !== rightKeys.length)
    throw badOption('on', 'one or more keys, or { left, right } with as many keys on each side', on);
  // A type or a direction that one side gives holds for both.
  const alike = (ours: PlanKey[], theirs: PlanKey[]): PlanKey[] =>
    ours.map((key, index) => ({
      ...key,
      type: key.type ?? theirs[index]?.type,
      descending: key.descending || Boolean(theirs[index]?.descending),
    }));
  const step = {
    kind: 'join',
    type: checkChoice('type', type, JOIN_TYPES),
    right,
    keys: alike(keys, rightKeys),
    rightKeys: alike(rightKeys, keys),
  } as const;
  if (step.keys.some((key, index) => key.type !== step.rightKeys[index]?.type))
    throw badOption('on', 'keys of the same types on both sides', on);
  return step;
}
