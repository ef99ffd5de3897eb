// Plans `group`. Threads combine rows in a hash table, the tables leave as sorted runs, and their merge adds them up.

import { SpillwayError, show } from '#core/base';
import { LARGEST_GROUP_TABLE } from '#core/formats';
import type { KeyType } from '#core/keys';
import { OPERATIONS } from '#core/rows';
import { aggregateField, type Field, loosened, optionalField, typedFieldAt, usualKeyType } from '#core/types';
import { checkFieldNames } from '../../dataset/options.js';
import { type PlanAggregate, type PlanKey, type PlanStep, usualType } from '../../dataset/plan.js';
import type { NextStage, OpenStage } from '../../dataset/stages/next-stage.js';
import { groupingUse, runsOf } from '../../dataset/stages/reorder.js';
import { addTransform, lastingFields, type Stage, withValues } from '../../dataset/stages/stage.js';
import { SortedRows } from '../../execution/pipelines/sorted-rows.js';
import { findKeys, findMatchingKeys, keyTypeOf } from '../../rows/fields.js';
import type { GroupField, RowKey } from '../../rows/splits.js';

/** The share of a thread's memory that its table of groups gets. */
const TABLE_SHARE = 1 / 2;
const READABLE_TYPES: readonly (KeyType | undefined)[] = [undefined, 'text', 'number', 'date'];

export async function group(
  next: NextStage,
  open: OpenStage,
  step: PlanStep & { kind: 'group' },
): Promise<Stage> {
  const sorted = new SortedRows(next);
  const stage = await sorted.open(open);
  const keys = findMatchingKeys(stage, step.keys);
  const labels = labelsOf(stage, keys);
  const withInput = step.aggregates.filter(({ input }) => input);
  const inputs = withInput.map((each) => ({
    ...inputOfAggregate(stage, each),
    isScalar: each.aggregate !== 'countDistinct',
  }));
  const fields: GroupField[] = [
    ...keys.map(({ name, fieldType }) => ({ name, type: fieldType })),
    ...step.aggregates.map((each) => {
      const index = withInput.indexOf(each);
      const keepsType = !['count', 'countDistinct', 'mean', 'median'].includes(each.aggregate);
      return index < 0
        ? { name: each.name }
        : {
            name: each.name,
            aggregate: index,
            type: keepsType ? inputs[index]?.fieldType : undefined,
            dataType: inputs[index]?.isWholeNumber ? inputs[index].dataType : undefined,
          };
    }),
  ];
  const columns = checkFieldNames(
    'The keys and aggregates of group',
    fields.map(({ name }) => name),
  );

  const shape = { labels: labels.length, aggregates: withInput.map(({ aggregate }) => aggregate) };
  const parts = [...labels, ...inputs, ...keys];
  const memory = Math.min(sorted.set.budget.threadMemory * TABLE_SHARE, LARGEST_GROUP_TABLE);
  const grouping = {
    labels: shape.labels,
    operations: shape.aggregates.map((name) => OPERATIONS[name]),
    memory,
  };
  const results = [...labels, ...withInput, ...keys].map(({ name }) => name);
  const use = { ...groupingUse(next.execution), results };
  await sorted.gather(stage, runsOf(stage, parts, undefined, { grouping }), use);
  const typed = [
    ...keptFields(stage, keys, step.aggregates),
    ...withInput.flatMap((each, index) => resultField(stage, each, inputs[index] as RowKey) ?? []),
  ];
  const merged = await sorted.merged(stage, { kind: 'group', ...shape, keyCount: keys.length, fields });
  // A whole row that is an object shows as its fields, as a table's row does.
  const [key] = keys;
  const mayBeObject = keys.length === 1 && key?.accessor.kind === 'row' && !key.place;
  return mayBeObject
    ? addTransform(withValues(merged), { kind: 'spread', field: key.name })
    : withValues(merged, columns, typed);
}

function resultField(stage: Stage, { name, aggregate }: PlanAggregate, input: RowKey): Field | undefined {
  const field =
    typedFieldAt(lastingFields(stage), input.name) ??
    (input.fieldType === 'number' ? optionalField(input.name, 'number') : undefined);
  return aggregateField(
    name,
    aggregate,
    field,
    field && input.isWholeNumber ? usualKeyType(field.type) : input.type,
  );
}

/** The fields of the result that hold values of the input as they are. */
function keptFields(stage: Stage, keys: readonly RowKey[], aggregates: readonly PlanAggregate[]): Field[] {
  const copies = aggregates.flatMap(({ name, aggregate, input }) =>
    input && (aggregate === 'first' || aggregate === 'last')
      ? [[name, findKeys(stage, [input])[0] as RowKey] as const]
      : [],
  );
  return [...keys.map((key) => [key.name, key] as const), ...copies].flatMap(([name, key]) => {
    const field = key.accessor.kind === 'path' && typedFieldAt(lastingFields(stage), key.name);
    return field && (shown(key).isCell || key.type === keyTypeOf(key.fieldType))
      ? [{ ...loosened(field), name }]
      : [];
  });
}

/** The result shows each key as its first row has it. Most keys of a file can be read back, and need no copy for that. */
function labelsOf({ form }: Stage, keys: readonly RowKey[]): RowKey[] {
  const isReadable = ({ type, descending, locale }: RowKey): boolean =>
    READABLE_TYPES.includes(type) && !descending && !locale;
  if (form.kind === 'text' && keys.every((key) => key.place && isReadable(key))) return [];
  return keys.map((key) => shown(key));
}

/** A field as the result shows it: by its value if it is read as a number or a date, and otherwise as it stands. */
function shown(key: RowKey): RowKey {
  const isCell = key.dataType !== undefined || (key.type !== 'number' && key.type !== 'date');
  return { ...key, descending: false, locale: isCell ? undefined : key.locale, isCell };
}

function inputOfAggregate(stage: Stage, { name, aggregate, input }: PlanAggregate): RowKey {
  const [key] = findKeys(stage, [input as PlanKey]) as [RowKey];
  if (aggregate === 'count' || aggregate === 'first' || aggregate === 'last') return shown(key);
  const type = key.type ?? usualType(aggregate);
  const needsNumbers = aggregate === 'sum' || aggregate === 'mean' || aggregate === 'median';
  if (needsNumbers && type !== 'number' && type !== 'duration')
    throw new SpillwayError(
      'SPILLWAY_OPTION',
      `The aggregate ${show(name)} needs numbers, but ${show(key.name)} has the type ${type}. Use '${aggregate}:${key.name}:number', or min or max.`,
    );
  if (key.dataType && key.type && ['min', 'max', 'sum'].includes(aggregate))
    return { ...key, type: 'number', locale: undefined, isWholeNumber: true };
  // Text in a locale's order cannot be read back from its key.
  return {
    ...key,
    type,
    locale: type === 'date' ? key.locale : undefined,
    takesDates: aggregate === 'min' || aggregate === 'max',
  };
}
