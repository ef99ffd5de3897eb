// What the outputs of formats whose columns have types do alike: choosing those types, and holding rows to them.

import { SpillwayError } from '#core/base';
import { type Field, isTyped, loosened, namesOf, optionalField, typedFieldAt } from '#core/types';
import { unknownField } from '../../rows/misfits.js';
import type { Sample } from '../../rows/report.js';
import type { WriteTarget } from './file-format.js';

/** Without a sample, it returns undefined if only the first rows can tell. */
export function outputFields(
  { rows: { schema }, areSourceRows, partitions: omitted }: WriteTarget,
  sample: Sample | undefined,
): Field[] | undefined {
  const known = [...schema.fields.filter(isTyped), ...(areSourceRows ? schema.hints : [])];
  const named = (fields: readonly Field[], name: string): Field | undefined =>
    fields.find((field) => field.name === name);
  const hints = schema.hints.map(loosened);
  if (!sample && !namesOf(schema)?.every((name) => named(known, name))) return undefined;
  const found = sample?.fields ?? [];
  // If a function has made no row, the source's columns are the best guess at its fields.
  const likely = found.length + known.length > 0 ? [...found, ...known] : sample?.fields ? [] : hints;
  const names = namesOf(schema) ?? [...new Set(likely.map(({ name }) => name))];
  // Other readers refuse a file with no column.
  const kept = (names.length > 0 ? names : ['value']).filter((name) => !omitted.includes(name));
  if (kept.length === 0)
    throw new SpillwayError(
      'SPILLWAY_OPTION',
      'partitionBy names every column, and such a file needs one. Leave one out.',
    );
  return kept.map(
    (name) =>
      named(known, name) ?? named(found, name) ?? typedFieldAt(hints, name) ?? optionalField(name, 'text'),
  );
}

type Putter<Extra> = (value: unknown, extra: Extra) => void;

/** Puts the fields of a row or, within the column `top`, those of a struct. */
export function fieldsPutter<Extra>(
  columns: readonly { name: string }[],
  puts: readonly Putter<Extra>[],
  omitted: readonly string[],
  top: string | undefined,
): Putter<Extra> {
  const names = columns.map(({ name }) => name);
  const known = new Set([...names, ...omitted]);
  return (value, extra) => {
    const object = value as Record<string, unknown>;
    let count = 0;
    let isInOrder = true;
    for (const name in object) {
      if (name === names[count++]) continue;
      isInOrder = false;
      if (known.has(name) || object[name] === undefined || object[name] === null) continue;
      throw unknownField(name, top);
    }
    const hasAll = isInOrder && count === names.length;
    for (let index = 0; index < names.length; index++) {
      const name = names[index] as string;
      (puts[index] as Putter<Extra>)(hasAll || Object.hasOwn(object, name) ? object[name] : null, extra);
    }
  };
}
