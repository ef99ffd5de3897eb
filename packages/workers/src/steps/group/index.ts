// `group`. Threads combine rows in a hash table, the tables leave as sorted runs, and their merge adds them up.

import { SpillwayError, show } from '#core/base';
import { LARGEST_GROUP_TABLE } from '#core/formats';
import type { KeyType } from '#core/keys';
import { OPERATIONS } from '#core/rows';
import { aggregateField, type Field, loosened, optionalField, typedFieldAt, usualKeyType } from '#core/types';
import { checkFieldNames, checkKeys, describeKeys } from '../../plan/arguments.js';
import type { NodeBuilder } from '../../plan/builder.js';
import type { PlanNode } from '../../plan/nodes.js';
import type { DatasetSettings } from '../../plan/settings.js';
import type { StepKey, StepTraits } from '../../plan/step.js';
import type { StepKind } from '../../plan/step-kind.js';
import { Batch, type Batches } from '../../rows/batch.js';
import { lastingFields, madeRows, type RowShape, sourceTextOf, VALUES } from '../../rows/encoding.js';
import { findKeys, findMatchingKeys, keyTypeOf } from '../../rows/fields.js';
import type { RowKey } from '../../rows/keys.js';
import type { Operator } from '../../rows/splits.js';
import { checkAggregates, type PlanAggregate, usualType } from './aggregates.js';
import { type GroupReducer, groupRows } from './reducer.js';
import type { GroupField } from './row-builders.js';

const READABLE_TYPES: readonly (KeyType | undefined)[] = [undefined, 'text', 'number', 'date'];

interface GroupStep extends StepTraits {
  readonly keys: readonly StepKey[];
  readonly aggregates: readonly PlanAggregate[];
}

export function groupStep(
  by: unknown,
  given: Readonly<Record<string, string>>,
  { locale }: DatasetSettings,
): GroupStep {
  const [keys, aggregates] = [checkKeys(by, { locale }), checkAggregates(given, locale)];
  const inputs = aggregates.flatMap(({ aggregate, input }) =>
    input ? { ...input, type: input.type ?? usualType(aggregate) } : [],
  );
  const text = `by ${describeKeys(keys) || 'nothing'}: ${Object.values(given).join(', ')}`;
  return { kind: 'group', text, sorts: 1, named: [[...keys, ...inputs]], keys, aggregates };
}

export const group: StepKind<GroupStep, SpreadOperator, GroupReducer> = {
  bind: bindGroup,
  operate: spread,
  reduce: groupRows,
};

function bindGroup(
  step: GroupStep,
  [rows]: readonly [PlanNode, ...PlanNode[]],
  build: NodeBuilder,
): PlanNode {
  const keys = findMatchingKeys(rows, step.keys);
  const labels = labelsOf(rows, keys);
  const withInput = step.aggregates.filter(({ input }) => input);
  const inputs = withInput.map((each) => ({
    ...inputOfAggregate(rows, each),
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
  const grouping = {
    labels: shape.labels,
    operations: shape.aggregates.map((name) => OPERATIONS[name]),
    memory: LARGEST_GROUP_TABLE,
  };
  const results = [...labels, ...withInput, ...keys].map(({ name }) => name);
  const input = build.byKeys(
    rows,
    parts,
    { ...build.matching, results },
    { scan: { grouping }, payload: { encoding: VALUES, hasOrigins: false } },
  );
  const typed = [
    ...keptFields(rows, keys, step.aggregates),
    ...step.aggregates.flatMap(({ name, aggregate }) =>
      aggregate.startsWith('count') ? optionalField(name, 'integer') : [],
    ),
    ...withInput.flatMap((each, index) => resultField(rows, each, inputs[index] as RowKey) ?? []),
  ];
  const reducer: GroupReducer = { kind: 'group', writesCells: true, ...shape, keyCount: keys.length, fields };
  // A whole row that is an object shows as its fields, as a table's row does.
  const [key] = keys;
  const mayBeObject = keys.length === 1 && key?.accessor.kind === 'row' && !key.place;
  const node = build.sort(
    [{ ...input, passes: false }],
    { reducer },
    mayBeObject ? madeRows(rows) : madeRows(rows, columns, typed),
  );
  if (!mayBeObject) return node;
  const operator: SpreadOperator = { kind: 'group', field: key.name };
  return build.apply({ node, reads: 'all', passes: false }, operator, true);
}

function resultField(rows: RowShape, { name, aggregate }: PlanAggregate, input: RowKey): Field | undefined {
  const field =
    typedFieldAt(lastingFields(rows), input.name) ??
    (input.fieldType === 'number' ? optionalField(input.name, 'number') : undefined);
  return aggregateField(
    name,
    aggregate,
    field,
    field && input.isWholeNumber ? usualKeyType(field.type) : input.type,
  );
}

/** The fields of the result that hold values of the input as they are. */
function keptFields(rows: RowShape, keys: readonly RowKey[], aggregates: readonly PlanAggregate[]): Field[] {
  const copies = aggregates.flatMap(({ name, aggregate, input }) =>
    input && (aggregate === 'first' || aggregate === 'last')
      ? [[name, findKeys(rows, [input])[0] as RowKey] as const]
      : [],
  );
  return [...keys.map((key) => [key.name, key] as const), ...copies].flatMap(([name, key]) => {
    const field = key.accessor.kind === 'path' && typedFieldAt(lastingFields(rows), key.name);
    return field && (shown(key).isCell || key.type === keyTypeOf(key.fieldType))
      ? [{ ...loosened(field), name }]
      : [];
  });
}

/** The result shows each key as its first row has it. Most keys of a file can be read back, and need no copy for that. */
function labelsOf({ encoding }: RowShape, keys: readonly RowKey[]): RowKey[] {
  const isReadable = ({ type, descending, locale, dataType }: RowKey): boolean =>
    READABLE_TYPES.includes(type) && !dataType && !descending && !locale;
  if (sourceTextOf(encoding) && keys.every((key) => key.place && isReadable(key))) return [];
  return keys.map((key) => shown(key));
}

/** A field as the result shows it: by its value if it is read as a number or a date, and otherwise as it stands. */
function shown(key: RowKey): RowKey {
  const isCell = key.dataType !== undefined || (key.type !== 'number' && key.type !== 'date');
  return { ...key, descending: false, locale: isCell ? undefined : key.locale, isCell };
}

function inputOfAggregate(rows: RowShape, { name, aggregate, input }: PlanAggregate): RowKey {
  const [key] = findKeys(rows, [input as StepKey]) as [RowKey];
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

interface SpreadOperator extends Operator {
  readonly field: string;
}

/** Replaces a field of each row by its own fields, if it is a plain object. */
async function* spread({ field }: SpreadOperator, batches: Batches): AsyncGenerator<Batch> {
  const spreadRow = (row: unknown): unknown => {
    const { [field]: inner, ...rest } = row as Record<string, object>;
    if (Object.prototype.toString.call(inner) !== '[object Object]') return row;
    const clash = Object.keys(rest).find((name) => Object.hasOwn(inner as object, name));
    if (clash === undefined) return { ...inner, ...rest };
    const message = `A row has the field ${show(clash)}, and so has the result of group. Give the aggregate another name, as in { rows: 'count' } (--agg rows=count).`;
    throw new SpillwayError('SPILLWAY_INPUT', message);
  };
  for await (const { exactRows, origins } of batches)
    yield new Batch(origins, { rows: exactRows.map(spreadRow) });
}
