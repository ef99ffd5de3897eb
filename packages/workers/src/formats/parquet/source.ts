// Parquet files as the source of a dataset. The calling thread reads only their footers, and hands out row groups.

import { declaredField, schemaOf } from '#core/types';
import { VALUES } from '../../rows/encoding.js';
import { knownColumn } from '../../rows/fields.js';
import type { Input } from '../../storage/input/inputs.js';
import { type OpenSource, presentTypes, type SourceContext } from '../base/source.js';
import { openTable } from './files.js';
import { feedSplits, MOST_SPLIT_ROWS, surveySplits } from './splits.js';
import { toField } from './types.js';

/** The size of a split counts so many bytes for each value. Their size in the file says little of their cost. */
const VALUE_BYTES = 32;

export async function openParquet(inputs: readonly Input[], context: SourceContext): Promise<OpenSource> {
  const table = await openTable(context.operation, inputs, context.tmpDir, context.hasFolders);
  const all = [...table.stored.map(toField), ...table.partitions.fields];
  const names = all.map(({ name }) => name);
  const types = new Map(
    presentTypes(context.settings, (field) => knownColumn(names, field)).map(([field, type]) => [
      knownColumn(names, field),
      type,
    ]),
  );
  const schema = schemaOf(names, [...Array.from(types, ([name, type]) => declaredField(name, type)), ...all]);
  const rows = {
    schema: { ...schema, hints: schema.fields },
    encoding: VALUES,
    format: 'parquet',
    file: undefined,
  };
  return {
    description: { ...rows, count: table.rows, hasBounds: true, types: [...types] },
    survey: (condition) => surveySplits(table, condition),
    splits(needs, condition) {
      const needed = needs === 'all' ? names : needs;
      const unitsPerRow = Math.max(1, needed.length) * VALUE_BYTES;
      const scan = {
        table,
        condition,
        needed,
        asText: needed.filter((name) => types.get(name) === 'text'),
        unitsPerRow,
      };
      return {
        traits: { total: table.rows * unitsPerRow, unitsPerRow, mostUnits: MOST_SPLIT_ROWS * unitsPerRow },
        feed: (consumer) => feedSplits(scan, context, consumer),
      };
    },
  };
}
