// What the sources of formats whose columns have types do alike.

import { messageOf, SpillwayError, show } from '#core/base';
import { declaredField, type Field, schemaOf } from '#core/types';
import { VALUES } from '../../rows/encoding.js';
import { knownColumn } from '../../rows/fields.js';
import { presentTypes, type SourceContext, type SourceDescription } from './source.js';

/** The size of a split counts so many bytes for each value. Their size in the file says little of their cost. */
export const VALUE_BYTES = 32;

/** The option `types` takes the place of a column's own type, and is left for the plan to apply. */
export function describeTyped(
  format: string,
  fields: readonly Field[],
  { settings }: SourceContext,
): SourceDescription {
  const names = fields.map(({ name }) => name);
  const types = presentTypes(settings, (field) => knownColumn(names, field)).map(
    ([field, type]) => [knownColumn(names, field), type] as const,
  );
  const declared = Array.from(new Map(types), ([name, type]) => declaredField(name, type));
  const schema = schemaOf(names, [...declared, ...fields]);
  return {
    schema: { ...schema, hints: schema.fields },
    encoding: VALUES,
    format,
    file: undefined,
    types: [...new Map(types)],
  };
}

export function damaged(name: string, cause: unknown, column?: string): SpillwayError {
  const place = column === undefined ? '' : ` in the column ${show(column)}`;
  const message = `${name} is damaged${place}: ${messageOf(cause)}. Get the file again, or write it again.`;
  return new SpillwayError('SPILLWAY_CORRUPT', message, { cause });
}

/** Fails unless two files have the same columns, in any order. */
export function uniteColumns<Column extends { name: string }>(
  ours: readonly Column[],
  ourFile: string,
  theirs: readonly Column[],
  theirFile: string,
  describeColumn: (column: Column) => string,
): Column[] {
  const differs = (name: string, what: string): SpillwayError =>
    new SpillwayError(
      'SPILLWAY_INPUT',
      `The column ${show(name)} ${what}. The files of a dataset need one schema: read them apart, or write them again alike.`,
    );
  const others = new Map(theirs.map((column) => [column.name, column]));
  if (others.size < theirs.length) {
    const { name } = theirs.find((column) => others.get(column.name) !== column) as Column;
    throw new SpillwayError(
      'SPILLWAY_INPUT',
      `${theirFile} has two columns named ${show(name)}. Write it again with other names.`,
    );
  }
  const united = ours.map((column) => {
    const other = others.get(column.name);
    if (!other) throw differs(column.name, `of ${ourFile} is not in ${theirFile}`);
    const [ourType, theirType] = [describeColumn(column), describeColumn(other)];
    if (ourType !== theirType)
      throw differs(column.name, `is ${theirType} in ${theirFile}, but ${ourType} in ${ourFile}`);
    others.delete(column.name);
    return column;
  });
  for (const name of others.keys()) throw differs(name, `of ${theirFile} is not in ${ourFile}`);
  return united;
}
