// Hashes the cells of a column, tells their kinds, and finds the first and the last in byte order.
// src/kernel/cell-kinds.ts has the layout of the result.

import { POINT_BOTH_WAYS, POINT_ONE_WAY, ROW_CELLS } from '../../src/kernel/cell-index';
import {
  FOUND_HASH,
  FOUND_KIND,
  FOUND_LONG,
  FOUND_NUMBER,
  FOUND_WORDS,
  KIND_DAY,
  KIND_FRACTION,
  KIND_INTEGER,
  KIND_TEXT,
  KIND_UNZONED,
  KIND_ZONED,
} from '../../src/kernel/cell-kinds';
import { byteAt, isDigit, MINUS, skipDigits, ZERO } from '../base/ascii';
import { DAY_LENGTH, instant, LETTER_Z } from './cell-dates';
import { rowWord } from './cell-index';
import { plainNumber, readCell, readCellEnd } from './cell-values';

const ENTRY: usize = FOUND_WORDS * 4;
const LONGEST_COMPARED: usize = 1024;
const MULTIPLIER: u64 = ((<u64>0x9e3779b9) << 32) | 0x7f4a7c15;

/** The first and the last cell so far, each a u32 length and then its bytes. A cell's own place may be reused. */
const least = memory.data(LONGEST_COMPARED + 4);
const greatest = memory.data(LONGEST_COMPARED + 4);

/** For the cells in `column` of the indexed rows whose numbers are listed. Without `tellsKinds`, each is text. */
export function examineCells(rows: usize, count: u32, column: u32, tellsKinds: bool, out: usize): void {
  store<i64>(out, -1);
  for (let index: u32 = 0; index < count; index++) {
    const row = load<u32>(rows + index * 4);
    const start = column < rowWord(row, ROW_CELLS) ? readCell(row, column) : 0;
    examine(out, index, start, start ? readCellEnd() : 0, tellsKinds);
  }
}

/** The same for texts in UTF-8, each of which lies between two neighbours in a list of addresses. */
export function examineTexts(bounds: usize, count: u32, tellsKinds: bool, out: usize): void {
  store<i64>(out, -1);
  for (let index: u32 = 0; index < count; index++)
    examine(out, index, load<u32>(bounds + index * 4), load<u32>(bounds + index * 4, 4), tellsKinds);
}

function examine(out: usize, index: u32, start: usize, end: usize, tellsKinds: bool): void {
  const entry = out + (index + 1) * ENTRY;
  const length = end - start;
  store<u32>(entry, length === 0 ? 0 : tellsKinds ? kindOf(entry, start, end) : KIND_TEXT, FOUND_KIND * 4);
  if (length === 0) return;
  store<u64>(entry, hashOf(start, end), FOUND_HASH * 4);
  store<u32>(entry, length > LONGEST_COMPARED, FOUND_LONG * 4);
  if (length > LONGEST_COMPARED) return;
  const isFirst = load<i32>(out) < 0;
  if (isFirst || compareWith(least, start, length) < 0) keep(least, start, length, out, index);
  if (isFirst || compareWith(greatest, start, length) > 0) keep(greatest, start, length, out + 4, index);
}

function compareWith(kept: usize, start: usize, length: usize): i32 {
  const keptLength = load<u32>(kept);
  for (let at: usize = 0, shorter = min<usize>(length, keptLength); at < shorter; at++) {
    const difference = <i32>byteAt(start + at) - <i32>byteAt(kept + 4 + at);
    if (difference) return difference;
  }
  return <i32>length - <i32>keptLength;
}

function keep(kept: usize, start: usize, length: usize, indexOut: usize, index: u32): void {
  store<u32>(kept, length);
  memory.copy(kept + 4, start, length);
  store<u32>(indexOut, index);
}

function kindOf(entry: usize, start: usize, end: usize): u32 {
  const first = start + <usize>(byteAt(start) === MINUS);
  const wholeEnd = skipDigits(first, end);
  if (wholeEnd === first) return KIND_TEXT;
  if (wholeEnd < end && byteAt(wholeEnd) === MINUS) return dateKindOf(entry, start, end);
  if (byteAt(first) === ZERO && first + 1 < end && isDigit(byteAt(first + 1))) return KIND_TEXT;
  const number = plainNumber(start, end, POINT_ONE_WAY | POINT_BOTH_WAYS);
  store<f64>(entry, number, FOUND_NUMBER * 4);
  if (Number.isNaN(number)) return KIND_TEXT;
  // No integer is minus zero.
  return wholeEnd < end || (number === 0 && first > start) ? KIND_FRACTION : KIND_INTEGER;
}

function dateKindOf(entry: usize, start: usize, end: usize): u32 {
  const hasZone = end - start > DAY_LENGTH + 1 && byteAt(end - 1) === LETTER_Z;
  const time = instant(start, end - <usize>hasZone);
  store<f64>(entry, time, FOUND_NUMBER * 4);
  if (Number.isNaN(time)) return KIND_TEXT;
  return hasZone ? KIND_ZONED : end - start === DAY_LENGTH ? KIND_DAY : KIND_UNZONED;
}

/** Takes eight bytes at a time. The last step reads past `end`, and shifts those bytes out. */
function hashOf(at: usize, end: usize): u64 {
  let hash = mix(<u64>(end - at));
  for (; end - at > 8; at += 8) hash = mix(hash ^ load<u64>(at));
  return mix(mix(hash ^ (load<u64>(at) << (<u64>(8 - (end - at)) * 8))));
}

function mix(word: u64): u64 {
  const product = (word ^ (word >> 32)) * MULTIPLIER;
  return (product ^ (product >> 29)) * MULTIPLIER;
}
