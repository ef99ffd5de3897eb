// A field that `types` names, and setting its value in a row.

import { SpillwayError } from '../../base/errors.js';
import { show } from '../../base/options.js';
import type { Spelling } from '../../formats/layout.js';
import type { FieldType } from '../../types/data-type.js';
import { type RowFields, setAt } from './nested-fields.js';
import type { DecodedRows } from './text-rows.js';

export interface TypedField {
  /** A property of the rows or a path such as `meta.score`, or an index if they are arrays. */
  readonly property: string | number;
  readonly type: FieldType;
  /** For the names of months. */
  readonly locale?: string | undefined;
  readonly spelling?: Spelling | undefined;
  /** The texts that stand for null. */
  readonly nulls?: readonly string[] | undefined;
  /** Whether the usual words, such as `NA`, do so too in place of a number or a date. */
  readonly takesNullWords?: boolean | undefined;
  /** Set if a step gives the type. Otherwise a row with no origin is a stored one, whose values have been read before. */
  readonly isCast?: boolean;
}

/** `typed` is undefined if the field's `value` is not of its type. */
export function setField(
  { rows, faults }: DecodedRows,
  index: number,
  field: TypedField,
  typed: unknown,
  value: unknown,
): void {
  const row = rows[index] as RowFields;
  if (typed === undefined) faults.set(index, faults.get(index) ?? mistyped(field, value));
  else if (Object.hasOwn(row, field.property)) row[field.property] = typed;
  else setAt(row, String(field.property).split('.'), typed);
}

const WORDS: Partial<Record<FieldType, string>> = {
  bigint: 'whole number',
  integer: "whole number below 2^53 (a larger one needs 'bigint')",
  day: 'day of the calendar without a time',
};

function mistyped({ property, type }: TypedField, value: unknown): SpillwayError {
  const field = typeof property === 'number' ? `column ${property + 1}` : `the field ${show(property)}`;
  const kind = WORDS[type] ?? type;
  const hint =
    typeof value === 'string' && !/\d/.test(value)
      ? ' If it means that there is no value, give it in nulls (--null).'
      : '';
  return new SpillwayError(
    'SPILLWAY_INPUT',
    `${show(value)} in ${field} is not a ${kind}. Mend it, or change types (--types).${hint}`,
  );
}
