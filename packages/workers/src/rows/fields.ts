// Finds the fields that a step names in the rows of a stage, and refuses those that cannot be there.

import { SpillwayError, show } from '#core/base';
import { questionOf } from '#core/formats';
import { type KeyType, kernelType } from '#core/keys';
import type { FieldType, TypedField } from '#core/rows';
import { type DataType, namesOf, needsConversion, typedFieldAt, usualKeyType } from '#core/types';
import type { PlanKey } from '../dataset/plan.js';
import type { FileOrigin, Stage, ValueFormats } from '../dataset/stages/stage.js';
import { findColumn, listColumns } from '../files/input/columns.js';
import { nameOfField, type RowKey } from './splits.js';

type FoundField = Pick<RowKey, 'name' | 'accessor' | 'place' | 'fieldType' | 'dataType'> & {
  /** The type of a key that names none. */
  readonly usualType?: KeyType | undefined;
};

const KEY_TYPE_OF: Record<FieldType, KeyType | undefined> = {
  text: 'text',
  number: 'number',
  bigint: 'number',
  date: 'date',
  boolean: undefined,
};

export function keyTypeOf(type: FieldType | undefined): KeyType | undefined {
  return type && KEY_TYPE_OF[type];
}

export function withSpelling(field: TypedField, formats: Pick<ValueFormats, 'spellingOf'>): TypedField {
  const question = questionOf(kernelType(keyTypeOf(field.type)));
  return question === undefined
    ? field
    : { ...field, spelling: formats.spellingOf(nameOfField(field), question) };
}

/** What a key takes from the type of its field. */
function keyTraitsOf(
  type: DataType = { kind: 'any' },
): Pick<FoundField, 'fieldType' | 'dataType' | 'usualType'> {
  return {
    fieldType: type.kind === 'integer' && type.isBigInt ? 'bigint' : undefined,
    dataType: needsConversion(type) ? type : undefined,
    usualType: usualKeyType(type),
  };
}

export function findField(
  { form, input, schema }: Pick<Stage, 'form' | 'input' | 'schema'>,
  field: string | number,
): FoundField {
  if (form.kind === 'values' || !input) {
    const columns = namesOf(schema);
    const name = columns ? knownColumn(columns, field) : field;
    return {
      name: String(name),
      accessor: { kind: 'path', path: name },
      place: undefined,
      ...keyTraitsOf(typedFieldAt(schema.fields, String(name))?.type),
    };
  }
  const typeOf = (property: string | number): FieldType | undefined =>
    form.types.find((typed) => typed.property === property)?.type;
  const { layout, names } = form;
  if (layout.format === 'json') {
    const path = typeof field === 'number' ? String(field - 1) : field;
    return {
      name: String(field),
      accessor: { kind: 'path', path: field },
      place: { path },
      fieldType: typeOf(path),
    };
  }
  const column = columnOf(input, field);
  const name = names?.[column];
  if (layout.format === 'lines')
    return {
      name: String(field),
      accessor: { kind: 'word', column, delimiter: layout.delimiter },
      place: { column },
      fieldType: undefined,
    };
  return {
    name: name ?? String(field),
    accessor: { kind: 'path', path: name ?? column + 1 },
    place: { column },
    fieldType: typeOf(name ?? column),
  };
}

export function columnOf(
  { names, head, name }: Pick<FileOrigin, 'names' | 'head' | 'name'>,
  field: string | number,
): number {
  const exact = typeof field === 'string' ? (names?.indexOf(field) ?? -1) : -1;
  return exact >= 0 ? exact : findColumn(field, head, name);
}

function knownColumn(columns: readonly string[], field: string | number): string {
  if (
    typeof field === 'string' &&
    (columns.includes(field) || columns.includes(field.split('.')[0] as string))
  )
    return field;
  const numbered = /^[1-9]\d*$/.test(String(field)) ? columns[Number(field) - 1] : undefined;
  if (numbered !== undefined) return numbered;
  throw new SpillwayError(
    'SPILLWAY_OPTION',
    `There is no column ${show(field)}. At this step the columns are: ${listColumns(columns)}`,
  );
}

/** The whole row of a table stands for each of its columns. */
export function findKeys(stage: Stage, keys: readonly PlanKey[]): RowKey[] {
  const { form } = stage;
  const columns = namesOf(stage.schema);
  return keys.flatMap(({ field, ...key }, index): RowKey[] => {
    const withType = ({ usualType, dataType, ...found }: FoundField): RowKey => ({
      ...key,
      ...found,
      type: key.type ?? usualType ?? keyTypeOf(found.fieldType),
      dataType: (key.type ?? usualType) === usualType ? dataType : undefined,
    });
    if (typeof field === 'string' || typeof field === 'number') return [withType(findField(stage, field))];
    const unplaced = { place: undefined, fieldType: undefined };
    if (field)
      return [
        withType({
          ...unplaced,
          name: keys.length > 1 ? `key${index + 1}` : 'key',
          accessor: { kind: 'task', task: field },
        }),
      ];
    if (columns) return columns.map((column) => withType(findField(stage, column)));
    if (form.kind === 'text' && form.layout.format === 'lines')
      return [withType({ ...unplaced, name: 'line', accessor: { kind: 'row' }, place: {} })];
    return [withType({ ...unplaced, name: 'value', accessor: { kind: 'row' } })];
  });
}

/** A decimal is text to a function, and a field that still has its name goes on sorting as a number. */
export function findSortKeys(stage: Stage, keys: readonly PlanKey[]): RowKey[] {
  return findKeys(stage, keys).map((key) => {
    if (key.type || key.accessor.kind !== 'path' || typedFieldAt(stage.schema.fields, key.name)) return key;
    return typedFieldAt(stage.schema.hints, key.name)?.type.kind === 'decimal'
      ? { ...key, type: 'number' }
      : key;
  });
}

/** The keys of a step that brings equal keys together. The whole row, or what a function returns, may be an object. */
export function findMatchingKeys(stage: Stage, keys: readonly PlanKey[]): RowKey[] {
  return findKeys(stage, keys).map((key) => ({
    ...key,
    takesObjects: !key.type && (key.accessor.kind === 'row' || key.accessor.kind === 'task'),
  }));
}

/** The keys under which only equal rows are equal. */
export function identityKeys(stage: Stage, isBytewise = false): RowKey[] {
  const { form } = stage;
  const whole = { field: undefined, type: undefined, descending: false };
  if (form.kind === 'text' && form.layout.format === 'lines')
    return findKeys(stage, [whole]).map((key) => ({ ...key, isBytes: isBytewise }));
  if (form.kind === 'text' && form.names) return findKeys(stage, [whole]);
  return [
    { ...whole, name: 'value', accessor: { kind: 'identity' }, place: undefined, fieldType: undefined },
  ];
}

/** Whether the kernel can take these keys from the stage's chunks, and would notice every cell that is not of its type. */
export function canScan({ form, transforms, pieces }: Stage, keys: readonly RowKey[]): boolean {
  if (form.kind !== 'text' || transforms.length > 0 || !pieces.areChunks || keys.some(({ place }) => !place))
    return false;
  const isChecked = ({ property, type }: TypedField): boolean =>
    type === 'text'
      ? form.layout.format !== 'json'
      : (type === 'number' || type === 'date') &&
        keys.some((key) => key.name === property && key.type === type && !key.isCell);
  return (
    form.types.every(isChecked) &&
    keys.every(
      ({ fieldType, type, isCell }) =>
        fieldType === undefined || (!isCell && type === keyTypeOf(fieldType)) || fieldType === 'text',
    )
  );
}
