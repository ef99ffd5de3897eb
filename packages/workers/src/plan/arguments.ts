// Checks of the arguments that several steps take.

import { badOption, isReference, show } from '#core/base';
import { type By, parseBy } from '#core/keys';
import type { FieldType } from '#core/rows';
import { decimalNamed, typeName } from '#core/types';
import { describeTask, type Task, toTask } from '../tasks/task.js';
import type { DatasetSettings } from './settings.js';
import type { StepKey } from './step.js';

/** `by: []` gives no key at all, and no `by` the whole row. */
export function checkKeys(by: unknown, order: { reverse?: boolean; locale?: string | undefined }): StepKey[] {
  if (Array.isArray(by) && by.length === 0) return [];
  const isField = (field: unknown): field is Task => typeof field === 'function' || isReference(field);
  const keys = parseBy(by as By<Task>, { reverse: false, ...order }, isField);
  return keys.map((key) => (isField(key.field) ? { ...key, field: toTask(key.field) } : key));
}

export function checkFieldNames<Name>(
  option: string,
  names: readonly Name[],
  mayBeNumbers = false,
): readonly Name[] {
  const isName = (name: unknown): boolean =>
    typeof name === 'string' || (mayBeNumbers && Number.isInteger(name) && (name as number) > 0);
  if (!Array.isArray(names) || names.length === 0 || !names.every(isName))
    throw badOption(option, 'an array of one or more names', names);
  if (new Set(names).size < names.length) throw badOption(option, 'names that differ from each other', names);
  return [...names];
}

const FIELD_TYPES = ['text', 'number', 'integer', 'bigint', 'date', 'day', 'timestamp', 'boolean'];

/** `subject` is what a message calls the type. */
export function checkFieldType(subject: string, type: unknown): FieldType {
  const decimal = typeof type === 'string' && decimalNamed(type);
  if (decimal) return typeName(decimal) as FieldType;
  if (FIELD_TYPES.includes(type as string)) return type as FieldType;
  const decimals = "'decimal(18,2)', which has 18 digits (38 at most), 2 of them after the point";
  throw badOption(subject, `one of ${FIELD_TYPES.map(show).join(', ')}, or like ${decimals}`, type);
}

export function checkNulls(nulls: readonly string[]): readonly string[] {
  if (!Array.isArray(nulls) || !nulls.every((text) => typeof text === 'string'))
    throw badOption('nulls', "an array of texts, such as ['NA']", nulls);
  return [...nulls];
}

export function checkTypes(types: Readonly<Record<string, FieldType>>): DatasetSettings['types'] {
  if (typeof types !== 'object' || types === null || Array.isArray(types))
    throw badOption('types', "an object such as { amount: 'number' }", types);
  return Object.entries(types).map(([field, type]) => [
    field,
    checkFieldType(`The type of ${show(field)}`, type),
  ]);
}

/** Keys as the user would write them. */
export function describeKeys(keys: readonly StepKey[]): string {
  const describe = ({ field = 'the whole row', type, descending }: StepKey): string =>
    [typeof field === 'object' ? describeTask(field) : field, type, descending && 'desc']
      .filter((part) => part || part === 0)
      .join(':');
  return keys.map(describe).join(', ');
}
