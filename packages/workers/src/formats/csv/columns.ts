// Writes rows that are held as columns to a table, with no object for a row and no string for a text.

import { asBuffer } from '#core/base';
import type { TableFormat, TableWriter } from '#core/rows';
import { arrayOf, type Vector } from '#core/vectors';
import type { Batch } from '../../rows/batch.js';
import { fieldReader } from '../../rows/columns.js';
import { eachRow } from '../../rows/context.js';
import type { BatchColumn } from '../../rows/row-view.js';

/** Writes the cell of the row at `indexes[at]`, which is `row`. */
type CellWriter = (row: number, at: number) => void;

/** An integer whose upper half is smaller than this is exact as a number. */
const EXACT_UPPER = 2 ** 21;

/** Returns false, with nothing written, unless the batch holds just the table's columns. */
export function writeColumns(batch: Batch, table: TableFormat, writer: TableWriter): boolean {
  const { view: { columns } = {}, indexes = [] } = batch.viewed ?? {};
  if (!columns || columns.length !== table.columns?.length) return false;
  if (columns.some(({ name }, index) => name !== table.columns?.[index])) return false;
  const cells = columns.map((column) => cellWriter(column, indexes, writer));
  writer.startRow();
  eachRow(batch, (_, at) => {
    for (const cell of cells) cell(indexes[at] as number, at);
    writer.endRow();
  });
  return true;
}

function cellWriter(column: BatchColumn, indexes: readonly number[], writer: TableWriter): CellWriter {
  const { vector } = column;
  if (vector?.type.kind === 'text') return textWriter(vector, writer);
  const { present, read } = fieldReader(column, indexes);
  const write: CellWriter = (row, at) => writer.cell(present?.[row] === 0 ? null : read(row, at));
  if (vector?.type.kind !== 'integer' || !vector.type.isBigInt || vector.dictionary) return write;
  const halves = arrayOf(Uint32Array, vector);
  return (row, at) => {
    const upper = halves[2 * row + 1] as number;
    if (upper >= EXACT_UPPER || present?.[row] === 0) write(row, at);
    else writer.cell(upper * 2 ** 32 + (halves[2 * row] as number));
  };
}

function textWriter(vector: Vector, writer: TableWriter): CellWriter {
  const { present, dictionary } = vector;
  const { values, offsets } = dictionary ?? vector;
  const entries = dictionary && arrayOf(Uint32Array, vector);
  const [bytes, view] = [asBuffer(values), new DataView(values.buffer, values.byteOffset, values.length)];
  return (row) => {
    if (present?.[row] === 0) return writer.cell(null);
    const index = entries ? (entries[row] as number) : row;
    writer.utf8(bytes, view, offsets?.[index] as number, offsets?.[index + 1] as number);
  };
}
