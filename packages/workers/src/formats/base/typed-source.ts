// What the sources of formats whose columns have types do alike.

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
