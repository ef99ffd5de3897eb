// Rows that are held as columns. A row is made only when it is asked for, and only of the fields that are read.

import { objectMaker } from '#core/codec';
import type { FieldReads } from '#core/types';
import { type Vector, valuesOf } from '#core/vectors';
import type { Accessor } from './accessors.js';
import { Batch, type BatchColumn, type Decoded, type RowView } from './batch.js';

export function vectorColumn(name: string, vector: Vector): BatchColumn {
  return { name, vector, values: (rows) => valuesOf(vector, rows) };
}

/** A batch of the rows of `columns` at `indexes`, or else of all, with one origin for each. */
export function columnBatch(
  origins: readonly number[],
  columns: readonly BatchColumn[],
  indexes?: readonly number[],
): Batch {
  const view = new ColumnView(columns);
  return indexes ? new Batch(origins, { view, indexes }) : Batch.viewed(origins, view);
}

export class ColumnView implements RowView {
  readonly columns: readonly BatchColumn[];

  constructor(columns: readonly BatchColumn[]) {
    this.columns = columns;
  }

  rows(indexes: readonly number[], reads: FieldReads): Decoded {
    const names = reads === 'all' ? undefined : new Set(reads.map(([name]) => name));
    const read = names ? this.columns.filter(({ name }) => names.has(name)) : this.columns;
    const make = objectMaker(read.map(({ name }) => name));
    const values = read.map((column) => column.values(indexes));
    const fields = { row: 0, column: 0, next: (): unknown => values[fields.column++]?.[fields.row] };
    const rows: unknown[] = new Array(indexes.length);
    for (; fields.row < rows.length; fields.row++) {
      fields.column = 0;
      rows[fields.row] = make(fields);
    }
    return { rows };
  }
}

/** The index of the field whose values an accessor takes as they are, or -1. A name with dots may be a path into another. */
export function indexOfField(accessor: Accessor, fields: readonly { readonly name: string }[]): number {
  if (accessor.kind !== 'path') return -1;
  const [first, ...rest] = String(accessor.path).split('.');
  if (rest.length > 0 && fields.some(({ name }) => name === first)) return -1;
  return fields.findIndex(({ name }) => name === accessor.path);
}
