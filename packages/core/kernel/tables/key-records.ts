// Lays out cells of indexed rows as the keys of records with no payload, just as the host would lay out their values.
// src/kernel/protocol.ts has that layout.

import { ROW_CELLS } from '../../src/kernel/cell-index';
import {
  FIELD_BLANK,
  FIELD_NUMBER,
  FIELD_TEXT,
  FIELD_UNDEFINED,
  VALUE_HEADER,
} from '../../src/kernel/protocol';
import { copy, putByte } from '../base/bytes';
import { rowWord } from './cell-index';
import { readCell, readCellEnd } from './cell-values';

/** Two u32: the column, and where `readNumbers` has put its numbers, or zero for text. */
const KEY_SIZE: usize = 8;
/** The most that a field takes beside its text. */
const FIELD_ROOM: usize = 9;

/**
 * Writes a record for each row whose u32 number stands at `rows`, and returns their end. Returns zero if they would pass
 * `limit`, or if a number has more than six decimals, which the host spells out.
 */
export function putKeyRecords(
  rows: usize,
  count: usize,
  keys: usize,
  keyCount: usize,
  out: usize,
  limit: usize,
): usize {
  for (const last = rows + count * 4; rows < last; rows += 4) {
    const row = load<u32>(rows);
    const record = out;
    out += VALUE_HEADER;
    for (let key = keys; key < keys + keyCount * KEY_SIZE; key += KEY_SIZE) {
      const column = load<u32>(key);
      const numbers = load<u32>(key, 4);
      if (out + FIELD_ROOM > limit) return 0;
      if (column >= rowWord(row, ROW_CELLS)) out = putByte(out, FIELD_UNDEFINED);
      else out = numbers ? putNumber(out, load<f64>(numbers + row * 8)) : putText(out, row, column, limit);
      if (!out) return 0;
    }
    // The length of the fields, and a zero for that of the payload.
    store<u64>(record, out - record - VALUE_HEADER);
  }
  return out;
}

function putNumber(out: usize, number: f64): usize {
  if (Number.isNaN(number)) return putByte(out, FIELD_BLANK);
  const millionths = nearest(abs(number) * 1e6);
  if (floor(number) !== number && !(millionths < 1e15 && millionths / 1e6 === abs(number))) return 0;
  store<f64>(putByte(out, FIELD_NUMBER), number);
  return out + 9;
}

function putText(out: usize, row: u32, column: u32, limit: usize): usize {
  const start = inline.always(readCell(row, column));
  const length = readCellEnd() - start;
  if (length > limit - out - FIELD_ROOM) return 0;
  store<u32>(putByte(out, FIELD_TEXT), length);
  copy(out + 5, start, length);
  return out + 5 + length;
}
