// Finds the cells of rows, and leaves them where they are in the window. src/kernel/cell-index.ts has the layout.

import {
  HAS_QUOTES,
  IS_IRREGULAR,
  MAY_EXCEED_ASCII,
  ROW_BOUNDS,
  ROW_CELLS,
  ROW_END,
  ROW_FLAGS,
  ROW_LINE,
  ROW_WORDS,
} from '../../src/kernel/cell-index';
import { NO_QUOTE } from '../../src/kernel/protocol';
import { byteAt, CR, LF, QUOTE } from '../base/ascii';
import { countLines, lineCount, terminator, windowEnd, withoutLineEnd } from '../base/window';
import { checkRow } from '../formats/csv';
import { delimiter, fieldEnd, isPlain, openRow, quote, rowLines, skipQuoted } from '../formats/csv-fields';
import { afterBlankRecord } from '../formats/scan';
import { isAscii } from '../keys/cell';

export const BOUND: usize = 4;
const ENTRY: usize = ROW_WORDS * 4;
/** The bytes that are looked at in one step. A step may write as many bounds past the limit, into the padding. */
const STEP: usize = 32;

let entries: usize = 0;
let mostRows: u32 = 0;
let bounds: usize = 0;
let boundsLimit: usize = 0;
let rows: u32 = 0;
let isFull = false;
/** Where the next bound goes, and the flags of the current row. */
let nextBound: usize = 0;
let flags: u32 = 0;

export function openIndex(entryRegion: usize, rowCount: u32, boundRegion: usize, size: usize): void {
  entries = entryRegion;
  mostRows = rowCount;
  bounds = boundRegion;
  boundsLimit = boundRegion + size;
  rows = 0;
}

export function indexedRows(): u32 {
  return rows;
}

/** Whether `indexRows` stopped for want of room for bounds. */
export function isIndexFull(): bool {
  return isFull;
}

export function rowWord(row: u32, word: u32): u32 {
  return load<u32>(entries + row * ENTRY + word * 4);
}

/** Fills the index anew with the rows that start in the next `size` bytes. Returns the start of the first that it left. */
export function indexRows(start: usize, size: usize): usize {
  const stop = min(start + size, windowEnd);
  const isUsual = isPlain && delimiter !== QUOTE && (quote === QUOTE || quote === NO_QUOTE);
  nextBound = bounds;
  isFull = false;
  for (rows = 0; start < stop && rows < mostRows; ) {
    const afterBlank = afterBlankRecord(start);
    if (afterBlank) {
      start = afterBlank;
      continue;
    }
    const first = nextBound;
    openRow(start);
    addBound(start - 1);
    const end = isUsual ? boundUsualRow(start) : boundAnyRow(start);
    isFull = !end;
    if (isFull || end === windowEnd) break;
    addBound(withoutLineEnd(start, end));
    addEntry(first, end);
    start = end + 1;
  }
  return start;
}

function addBound(at: usize): void {
  store<u32>(nextBound, at);
  nextBound += BOUND;
}

function addEntry(first: usize, end: usize): void {
  const entry = entries + rows++ * ENTRY;
  const cells = <u32>((nextBound - first) / BOUND) - 1;
  store<u32>(entry, first / BOUND, ROW_BOUNDS * 4);
  store<u32>(entry, cells, ROW_CELLS * 4);
  store<u32>(entry, flags, ROW_FLAGS * 4);
  store<u32>(entry, lineCount(), ROW_LINE * 4);
  store<u32>(entry, end + 1, ROW_END * 4);
  checkRow(cells, end);
  countLines(rowLines);
}

/** Adds a bound for each delimiter. Returns the row's terminator, or zero if there is no room. */
function boundAnyRow(start: usize): usize {
  flags = IS_IRREGULAR | MAY_EXCEED_ASCII;
  for (let end = fieldEnd(start); nextBound < boundsLimit; end = fieldEnd(end + 1)) {
    if (byteAt(end) === terminator) return end;
    addBound(end);
  }
  return 0;
}

/** Does the same where only double quotes have a meaning. It goes from one quote or line end to the next. */
function boundUsualRow(at: usize): usize {
  const delimiters = i8x16.splat(<i8>delimiter);
  const terminators = i8x16.splat(<i8>terminator);
  let out = nextBound;
  let found: u32 = 0;
  while (out < boundsLimit) {
    const low = v128.load(at);
    const high = v128.load(at, 16);
    const stops = maskOf(stopsIn(low, terminators), stopsIn(high, terminators));
    const marks = maskOf(i8x16.eq(low, delimiters), i8x16.eq(high, delimiters));
    out = inline.always(putBounds(out, at, marks & (stops - 1) & ~stops));
    if (i8x16.bitmask(v128.or(low, high))) found |= MAY_EXCEED_ASCII;
    if (!stops) {
      at += STEP;
      continue;
    }
    at += ctz(stops);
    const byte = byteAt(at);
    if (byte === terminator) {
      nextBound = out;
      flags = found;
      return at;
    }
    if (byte === quote && load<u32>(out - BOUND) === at - 1) {
      const opening = at;
      at = skipQuoted(opening);
      found |= isAscii(opening, at) ? HAS_QUOTES : HAS_QUOTES | MAY_EXCEED_ASCII;
    } else if (byteAt(++at) !== terminator || byte !== CR) found |= IS_IRREGULAR;
  }
  return 0;
}

function stopsIn(bytes: v128, terminators: v128): v128 {
  const breaks = v128.or(i8x16.eq(bytes, i8x16.splat(<i8>LF)), i8x16.eq(bytes, i8x16.splat(<i8>CR)));
  return v128.or(breaks, v128.or(i8x16.eq(bytes, terminators), i8x16.eq(bytes, i8x16.splat(<i8>QUOTE))));
}

function maskOf(low: v128, high: v128): u32 {
  return i8x16.bitmask(low) | (i8x16.bitmask(high) << 16);
}

/** Writes a bound for each bit. A few too many cost less than a branch for each, which could not be predicted. */
function putBounds(out: usize, at: usize, marks: u32): usize {
  const end = out + popcnt(marks) * BOUND;
  do {
    marks = putTwo(out, at, marks);
    marks = putTwo(out + 2 * BOUND, at, marks);
    marks = putTwo(out + 4 * BOUND, at, marks);
    out += 6 * BOUND;
  } while (marks);
  return end;
}

function putTwo(out: usize, at: usize, marks: u32): u32 {
  const rest = marks & (marks - 1);
  store<u32>(out, at + ctz(marks));
  store<u32>(out, at + ctz(rest), BOUND);
  return rest & (rest - 1);
}
