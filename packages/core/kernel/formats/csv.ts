// Rows of delimited fields, quoted as in RFC 4180. A quote opens a field only as its first byte; anywhere
// else it is text, as in `5" pipe`. src/formats/boundaries.ts relies on exactly this rule.

import {
  FAULT_CSV_STRAY_QUOTE,
  FORMAT_CSV,
  KEY_NUMBER,
  KEY_VERSION,
  WHOLE_RECORD,
} from '../../src/kernel/protocol';
import { appendRecord, reserve } from '../arena';
import { byteAt, CR, QUOTE, SPACE } from '../ascii';
import { copy, findBefore, findEither } from '../bytes';
import { fail } from '../host';
import { partRoom, putAbsent, putField, takeFlags } from '../keys/field';
import { firstKey, Key, NO_KEY } from '../keys/key';
import { allocate } from '../regions';
import { countLines, scratch, setFormat, terminator, windowEnd } from './window';

let delimiter: u32 = 0;
/** How many leading columns the keys look at. */
let keyColumns: u32 = 0;
/** Where each of the first `keyColumns` fields ends in the current row. */
let fieldEnds: usize = 0;
let rowStart: usize = 0;
let lineBreaks: u32 = 0;

export function useCsv(rowTerminator: u32, fieldDelimiter: u32, columnsWithKeys: u32): void {
  setFormat(FORMAT_CSV, rowTerminator);
  delimiter = fieldDelimiter;
  keyColumns = columnsWithKeys;
  fieldEnds = allocate(columnsWithKeys * 4);
}

export function scanRow(start: usize): usize {
  rowStart = start;
  lineBreaks = 1;
  let columns: u32 = 0;
  let end = start - 1;
  do {
    end = fieldEnd(end + 1);
    store<u32>(fieldEnds + columns++ * 4, <u32>end);
  } while (columns < keyColumns && byteAt(end) !== terminator);
  if (byteAt(end) !== terminator) end = rowEnd(end + 1);
  if (end === windowEnd) return 0;

  const breaks = lineBreaks;
  const textEnd = end > start && byteAt(end - 1) === CR ? end - 1 : end;
  let room = <f64>(end + 1 - start);
  for (let key = firstKey; key !== NO_KEY; key = key.next) room += locate(key, columns, textEnd);
  let out = reserve(room);
  if (!out) return 0;
  for (let key = firstKey; key !== NO_KEY; key = key.next) {
    out =
      key.column === WHOLE_RECORD ? putEveryColumn(out, key, textEnd) : putCell(out, key, key.start, key.end);
  }
  appendRecord(out, start, end + 1 - start, takeFlags());
  countLines(breaks);
  return end + 1;
}

/** Finds the key's field, and returns the room that it needs. */
function locate(key: Key, columns: u32, textEnd: usize): f64 {
  if (key.column === WHOLE_RECORD) return partRoom(textEnd - rowStart);
  key.start = textEnd;
  key.end = textEnd;
  if (<u32>key.column < columns) {
    key.start = key.column ? load<u32>(fieldEnds + (key.column - 1) * 4) + 1 : rowStart;
    key.end = min<usize>(load<u32>(fieldEnds + key.column * 4), textEnd);
    key.wasSeen = true;
  }
  return partRoom(key.end - key.start);
}

/** Returns the delimiter or terminator after the field that starts at `at`. */
function fieldEnd(at: usize): usize {
  return findEither(byteAt(at) === QUOTE ? skipQuoted(at) : at, delimiter, terminator);
}

/** Returns the terminator of the row, from the start of any of its fields. Only quotes matter on the way. */
function rowEnd(at: usize): usize {
  while (true) {
    at = findEither(at, QUOTE, terminator);
    if (byteAt(at) === terminator) return at;
    at = byteAt(at - 1) === delimiter ? skipQuoted(at) : at + 1;
  }
}

/** Returns the position after the closing quote, or the window's end if that comes first. */
function skipQuoted(opening: usize): usize {
  const breaksBefore = lineBreaks;
  let at = opening + 1;
  while (true) {
    at = findEither(at, QUOTE, terminator);
    if (at === windowEnd) return at;
    if (byteAt(at++) === terminator) lineBreaks++;
    else if (byteAt(at) === QUOTE) at++;
    else break;
  }
  let next = at;
  while (byteAt(next) !== delimiter && byteAt(next) === SPACE) next++;
  const follower = byteAt(next);
  if (follower !== delimiter && follower !== terminator && follower !== CR) {
    // `"Hi" she said` can only be one field. Across a delimiter or a line, a closing quote has more likely been lost.
    const swallowsMore = lineBreaks > breaksBefore || findBefore(opening, at, delimiter) < at;
    if (swallowsMore) fail(FAULT_CSV_STRAY_QUOTE, rowStart, at);
  }
  return at;
}

function putEveryColumn(out: usize, key: Key, textEnd: usize): usize {
  for (let at = rowStart; at <= textEnd; ) {
    const end = min(fieldEnd(at), textEnd);
    out = putCell(out, key, at, end);
    at = end + 1;
  }
  out = putAbsent(out);
  // Equal rows are duplicates even if they have blank cells.
  if (key.type < KEY_NUMBER || key.type === KEY_VERSION) takeFlags();
  return out;
}

function putCell(out: usize, key: Key, start: usize, end: usize): usize {
  if (start === end || byteAt(start) !== QUOTE) return putField(out, key, start, end);
  if (findBefore(start + 1, end, QUOTE) === end - 1) return putField(out, key, start + 1, end - 1);
  return putField(out, key, scratch, unquote(start + 1, end));
}

/** Writes a quoted field's text to the scratch region, and returns its end. */
function unquote(at: usize, end: usize): usize {
  let out = scratch;
  while (true) {
    const length = findBefore(at, end, QUOTE) - at;
    copy(out, at, length + 1);
    out += length;
    at += length + 1;
    if (at === end || byteAt(at) !== QUOTE) break;
    out++;
    at++;
  }
  copy(out, at, end - at);
  return out + end - at;
}
