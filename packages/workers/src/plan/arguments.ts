// Checks of the arguments that several steps take.

import { badOption, checkChoice, isReference, show } from '#core/base';
import { type By, parseBy } from '#core/keys';
import type { FieldType } from '#core/rows';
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

export const FIELD_TYPES: readonly FieldType[] = ['text', 'number', 'bigint', 'date', 'boolean'];

export function checkTypes(types: Readonly<Record<string, FieldType>>): DatasetSettings['types'] {
  if (typeof types !== 'object' || types === null || Array.isArray(types))
    throw badOption('types', "an object such as { amount: 'number' }", types);
  return Object.entries(types).map(([field, type]) => [
    field,
    checkChoice(`The type of ${show(field)}`, type, FIELD_TYPES),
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
