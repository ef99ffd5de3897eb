// Makes vectors of the cells that a TableReader has indexed.

import { optionalField } from '../../types/data-type.js';
import { toRaw } from '../../types/raw-values.js';
import { type Vector, widthOf } from '../../vectors/vector.js';
import { putRaw } from '../../vectors/vector-builder.js';
import type { TableReader } from './table-reader.js';

const TEXT = optionalField('', 'text').type;
/** A byte of a legacy charset takes up to so many in UTF-8. */
const GROWTH = 3;

/**
 * A vector for each field of the rows that the reader stands at. One is missing if it would not hold a value exactly, and
 * all are if the rows are very long.
 */
export function cellVectors(reader: TableReader): (Vector | undefined)[] {
  const { fields, vectors: room, kernel } = reader;
  const count = kernel.call.indexedRows();
  if (!room.open(fields.length, count, reader.size * GROWTH)) return [];
  return fields.map(({ column, typed }) => {
    if (typed >= 0) return typedVector(reader, typed, count);
    if (!reader.isWellFormed) return undefined;
    return room.add(TEXT, count, (present, offsets, values) =>
      kernel.call.readTexts(column, present, offsets, values),
    );
  });
}

function typedVector(
  { typedColumns, vectors: room, kernel }: TableReader,
  index: number,
  count: number,
): Vector | undefined {
  const { type: name, numbers, hasOthers } = typedColumns.plainCells(index);
  const { type } = optionalField('', name);
  if (type.kind === 'decimal' || name === 'day' || name === 'timestamp') return undefined;
  const width = widthOf(type) as number;
  const vector = room.add(type, count, (present, _, values) =>
    kernel.call.narrowNumbers(numbers, type.kind === 'float', width, present, values),
  );
  const { present, values } = vector;
  if (!present || !hasOthers) return vector;
  const [rawOf, view] = [toRaw(type), new DataView(values.buffer, values.byteOffset)];
  for (let row = 0; row < count; row++) {
    const value = present[row] ? null : typedColumns.value(row, index);
    if (value === null) continue;
    const raw = rawOf(value);
    if (raw === undefined) return undefined;
    putRaw(view, row * width, width, type, raw);
    present[row] = 1;
  }
  return vector;
}
