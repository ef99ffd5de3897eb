// Reads the cells of indexed rows as text and as numbers.

import {
  EXACT_DIGITS,
  POINT_BOTH_WAYS,
  POINT_ONE_WAY,
  ROW_BOUNDS,
  ROW_CELLS,
} from '../../src/kernel/cell-index';
import { byteAt, MINUS, POINT, skipDigits, ZERO } from '../base/ascii';
import { cellEnd, cellText, openRow } from '../formats/csv-fields';
import { NO_UNITS, unitsOfText, wholeEnd } from '../groups/units';
import { convert, converted, isLegacy } from '../keys/legacy';
import { BOUND, indexedRows, rowWord } from './cell-index';

const UNITS_IN_ONE: f64 = 1e8;

let textEnd: usize = 0;

/** Returns the start of a cell's text, in UTF-8 and without its quoting. It is valid until the next is read. */
export function readCell(row: u32, column: u32): usize {
  const start = unquoted(row, column);
  textEnd = cellEnd;
  if (!isLegacy(start, textEnd)) return start;
  textEnd = convert(start, textEnd);
  return converted;
}

export function readCellEnd(): usize {
  return textEnd;
}

/** Returns the start of a cell's text in its own charset, and sets `cellEnd`. */
export function unquoted(row: u32, column: u32): usize {
  const first = rowWord(row, ROW_BOUNDS) * BOUND;
  const bound = first + column * BOUND;
  openRow(load<u32>(first) + 1);
  return cellText(load<u32>(bound) + 1, load<u32>(bound, BOUND));
}

/**
 * Writes an f64 for each row: its cell in `column` if that is a plain number, and otherwise NaN. A row whose cell is
 * neither that nor empty gets a 1 in `unread`. `points` tells which kinds of number with a point count as plain.
 */
export function readNumbers(column: u32, points: u32, out: usize, unread: usize): void {
  for (let row: u32 = 0, count = indexedRows(); row < count; row++) {
    let number: f64 = NaN;
    if (column < rowWord(row, ROW_CELLS)) {
      const start = inline.always(unquoted(row, column));
      number = inline.always(plainNumber(start, cellEnd, points));
      if (Number.isNaN(number) && start < cellEnd) store<u8>(unread + row, 1);
    }
    store<f64>(out + row * 8, number);
  }
}

/** Reads digits, perhaps with a minus and with a point between them. */
export function plainNumber(start: usize, end: usize, points: u32): f64 {
  const first = start + <usize>(byteAt(start) === MINUS);
  if (first >= end || end - start > <usize>EXACT_DIGITS) return NaN;
  const units = inline.always(unitsOfText(first, end));
  // With at most 15 digits, the units are exact as a double, so the division rounds correctly.
  let size = <f64>units / UNITS_IN_ONE;
  let point = wholeEnd;
  if (units === NO_UNITS) {
    point = skipDigits(first, end);
    size = longNumber(first, point, end);
  } else if (byteAt(first) === MINUS) return NaN;
  if (point < end) {
    const readsBothWays = end - point === 4 && end - first <= 7 && byteAt(first) !== ZERO;
    if (end - point === 1 || !(points & (readsBothWays ? POINT_BOTH_WAYS : POINT_ONE_WAY))) return NaN;
  }
  return first > start ? -size : size;
}

/** For more digits on one side of the point than units hold. The whole digits end at `point`. */
function longNumber(first: usize, point: usize, end: usize): f64 {
  if (point === first || (point < end && (byteAt(point) !== POINT || skipDigits(point + 1, end) < end)))
    return NaN;
  let digits: i64 = 0;
  let scale: i64 = 1;
  for (let at = first; at < end; at++) {
    if (at !== point) digits = digits * 10 + byteAt(at) - ZERO;
    if (at > point) scale *= 10;
  }
  return <f64>digits / <f64>scale;
}
