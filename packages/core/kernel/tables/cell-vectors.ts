// Reads one column of the indexed rows as a vector.

import { ROW_BOUNDS, ROW_CELLS, ROW_FLAGS } from '../../src/kernel/cell-index';
import { spells } from '../base/ascii';
import { copy } from '../base/bytes';
import { cellEnd } from '../formats/csv-fields';
import { BOUND, indexedRows, rowWord } from './cell-index';
import { readCell, readCellEnd, unquoted } from './cell-values';

/** A row that is too short has null. Returns the end of the values. */
export function readTexts(column: u32, present: usize, offsets: usize, values: usize): usize {
  let out = values;
  store<u32>(offsets, 0);
  for (let row: u32 = 0, count = indexedRows(); row < count; row++) {
    const isThere = column < rowWord(row, ROW_CELLS);
    if (isThere) {
      const bound = (rowWord(row, ROW_BOUNDS) + column) * BOUND;
      const isBare = rowWord(row, ROW_FLAGS) === 0;
      const start = isBare ? <usize>load<u32>(bound) + 1 : readCell(row, column);
      const length = (isBare ? <usize>load<u32>(bound, BOUND) : readCellEnd()) - start;
      inline.always(copy(out, start, length));
      out += length;
    }
    store<u8>(present + row, <u32>isThere);
    store<u32>(offsets + row * 4, out - values, 4);
  }
  return out;
}

/** Like `readNumbers`, with 1 for `true` and 0 for `false`. */
export function readBooleans(column: u32, out: usize, unread: usize): void {
  for (let row: u32 = 0, count = indexedRows(); row < count; row++) {
    let number: f64 = NaN;
    if (column < rowWord(row, ROW_CELLS)) {
      const start = unquoted(row, column);
      if (spells('true', start, cellEnd)) number = 1;
      else if (spells('false', start, cellEnd)) number = 0;
      else if (start < cellEnd) store<u8>(unread + row, 1);
    }
    store<f64>(out + row * 8, number);
  }
}

/** Makes a vector of the f64 that were read for a column, with null for NaN. Its values are f64, i64 or bytes. */
export function narrowNumbers(
  numbers: usize,
  isFloat: bool,
  width: u32,
  present: usize,
  values: usize,
): usize {
  for (let row: u32 = 0, count = indexedRows(); row < count; row++, values += width) {
    const number = load<f64>(numbers + row * 8);
    store<u8>(present + row, <u32>!Number.isNaN(number));
    store<i64>(values, isFloat ? reinterpret<i64>(number) : <i64>number);
  }
  return values;
}
