// Reads the cells of indexed rows that are dates in the usual forms of ISO 8601: `2021-03-04`, perhaps followed by
// `T10:20:30`, up to three decimals and `Z`. These say nothing about the order of day and month.

import { DATE_WITH_ZONE, DATE_WITHOUT_ZONE, ROW_CELLS } from '../../src/kernel/cell-index';
import { byteAt, COLON, MINUS, POINT, SPACE, skipDigits } from '../base/ascii';
import { cellEnd } from '../formats/csv-fields';
import { billionths, daysSinceEpoch, isRealDay, valueOfDigits } from '../keys/instant';
import { indexedRows, rowWord } from './cell-index';
import { unquoted } from './cell-values';

const LETTER_T: u32 = 0x54;
export const LETTER_Z: u32 = 0x5a;
export const DAY_LENGTH: usize = 10;
const CLOCK_LENGTH: usize = 8;

/**
 * Writes an f64 for each row: the milliseconds since 1970 if its cell in `column` has one of `forms`, and otherwise NaN.
 * A row whose cell is neither that nor empty gets a 1 in `unread`. Returns the forms that the cells have.
 */
export function readDates(column: u32, forms: u32, out: usize, unread: usize): u32 {
  let found: u32 = 0;
  for (let row: u32 = 0, count = indexedRows(); row < count; row++) {
    store<f64>(out + row * 8, NaN);
    if (column >= rowWord(row, ROW_CELLS)) continue;
    const start = unquoted(row, column);
    if (start === cellEnd) continue;
    const hasZone = cellEnd - start > DAY_LENGTH + 1 && byteAt(cellEnd - 1) === LETTER_Z;
    const time = instant(start, cellEnd - <usize>hasZone);
    const form: u32 = Number.isNaN(time) ? 0 : hasZone ? DATE_WITH_ZONE : DATE_WITHOUT_ZONE;
    found |= form;
    if (form & forms) store<f64>(out + row * 8, time);
    else store<u8>(unread + row, 1);
  }
  return found;
}

/** The milliseconds since 1970 of a day or a time without its zone, or NaN. */
export function instant(start: usize, end: usize): f64 {
  const dayEnd = start + DAY_LENGTH;
  if (end < dayEnd || byteAt(start + 4) !== MINUS || byteAt(start + 7) !== MINUS) return NaN;
  const year = digitsAt(start, 4);
  const month = digitsAt(start + 5, 2);
  const day = digitsAt(start + 8, 2);
  if (year < 1000 || !isRealDay(year, month, day)) return NaN;
  const midnight = <f64>daysSinceEpoch(year, month, day) * 86_400_000;
  if (end === dayEnd) return midnight;
  return byteAt(dayEnd) === LETTER_T || byteAt(dayEnd) === SPACE ? midnight + clock(dayEnd + 1, end) : NaN;
}

function clock(start: usize, end: usize): f64 {
  const point = start + CLOCK_LENGTH;
  if (end < point || byteAt(start + 2) !== COLON || byteAt(start + 5) !== COLON) return NaN;
  const hours: u32 = digitsAt(start, 2);
  const minutes: u32 = digitsAt(start + 3, 2);
  const seconds: u32 = digitsAt(start + 6, 2);
  if (hours > 23 || minutes > 59 || seconds > 59) return NaN;
  const whole = <f64>((hours * 3600 + minutes * 60 + seconds) * 1000);
  if (end === point) return whole;
  const decimals = end - point - 1;
  if (byteAt(point) !== POINT || decimals < 1 || decimals > 3 || skipDigits(point + 1, end) < end) return NaN;
  return whole + <f64>(billionths(point + 1, end) / 1_000_000);
}

/** Returns -1 unless all are digits. */
function digitsAt(at: usize, count: usize): i32 {
  return skipDigits(at, at + count) < at + count ? -1 : <i32>valueOfDigits(at, at + count);
}
