// Takes cells of the rows that a TableReader stands at straight into the keys of records, so that none becomes a value.

import { SPLICE_ROOM, type TableReader } from './table-reader.js';

/** A key that is one field of a row, by its name or by its column from 1. */
export interface PlainKey {
  readonly field: string | number;
  /** Whether a number is taken as a number, and not as a date or as text. */
  readonly takesNumbers: boolean;
}

/**
 * Gives a record with no payload for each of these rows, as a FieldWriter would write it. The bytes are valid until the
 * reader is used again. Returns undefined if the values have to be looked at.
 */
export function keyRecords(
  reader: TableReader,
  numbers: readonly number[],
  keys: readonly PlainKey[],
): Uint8Array | undefined {
  const { kernel, room } = reader;
  const words: number[] = [];
  for (const { field, takesNumbers } of keys) {
    const column = columnOf(reader, field);
    const place = reader.typedColumns.placeOfNumbers(column);
    if (column < 0 || place === undefined || (place > 0 && !takesNumbers)) return undefined;
    words.push(column, place);
  }
  // The reader's room holds, in turn: the keys, the rows' numbers, the records.
  const rowsAt = room + words.length * 4;
  const start = rowsAt + numbers.length * 4;
  if (keys.length === 0 || start >= room + SPLICE_ROOM || !reader.isWellFormed) return undefined;
  const memory = new Int32Array(kernel.bytes.buffer, room, words.length + numbers.length);
  memory.set(words);
  memory.set(numbers, words.length);
  const end = kernel.call.putKeyRecords(rowsAt, numbers.length, room, keys.length, start, room + SPLICE_ROOM);
  return end === 0 ? undefined : kernel.bytes.subarray(start, end);
}

/** Returns -1 unless only a cell can give the field its value. A name with dots may be a path, and a short row inherits some. */
function columnOf({ format: { names } }: TableReader, field: string | number): number {
  if (typeof field === 'number') return names ? -1 : field - 1;
  return !names || field.includes('.') || field in Object.prototype ? -1 : names.indexOf(field);
}
