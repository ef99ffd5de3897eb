// The scan loop, which hands each record of the input window to the scanner of the current format.

import {
  FORMAT_BARE_NUMBERS,
  FORMAT_CSV,
  FORMAT_JSON,
  FORMAT_LINES,
  FORMAT_VALUES,
} from '../../src/kernel/protocol';
import { byteAt, CR, SPACE, TAB } from '../base/ascii';
import { countLines, countRecord, format, lineCount, terminator, windowEnd } from '../base/window';
import { muteUnreadable } from '../keys/field';
import { arenaWants } from '../runs/arena';
import { scanRow } from './csv';
import { combineUsualRows, hasUsualRows } from './csv-groups';
import { scanJsonLine } from './json';
import { scanLine } from './lines';
import { scanBareNumbers, scanNumber } from './numbers';
import { scanValue } from './values';

let skipsBlanks = false;

export function skipBlankRecords(skips: bool): void {
  skipsBlanks = skips;
}

/** Moves records from the window to the arena. Returns the start of the first one that it left. */
export function scan(start: usize): usize {
  if (format === FORMAT_BARE_NUMBERS) return scanBareNumbers(start);
  const end = windowEnd;
  const takesUsualRows = hasUsualRows();
  while (start < end) {
    if (takesUsualRows) start = combineUsualRows(start);
    if (start >= end) break;
    const line = lineCount();
    let next = afterBlankRecord(start);
    const isRecord = !next;
    if (isRecord) next = scanRecord(start);
    if (!next) break;
    // A record whose keys outgrew the arena is scanned again later, and must count only once.
    const isTurnedAway = arenaWants() > 0;
    muteUnreadable(isTurnedAway);
    if (isTurnedAway) {
      countLines(line - lineCount());
      break;
    }
    if (isRecord) countRecord();
    start = next;
  }
  return start;
}

/** Returns the start of the next record if this one is blank and to be passed over, and otherwise zero. */
export function afterBlankRecord(start: usize): usize {
  return skipsBlanks && byteAt(start) <= SPACE ? skipBlankRecord(start) : 0;
}

/** Returns the start of the next record if this one has only white space, and otherwise zero. In a table a tab is data. */
function skipBlankRecord(at: usize): usize {
  for (; byteAt(at) !== terminator; at++) {
    const byte = byteAt(at);
    if (byte !== SPACE && byte !== CR && (byte !== TAB || format === FORMAT_CSV)) return 0;
  }
  if (at === windowEnd) return 0;
  countLines(1);
  return at + 1;
}

/** Returns the start of the next record, or zero if this one was left. */
function scanRecord(start: usize): usize {
  if (format === FORMAT_LINES) return scanLine(start);
  if (format === FORMAT_CSV) return scanRow(start);
  if (format === FORMAT_JSON) return scanJsonLine(start);
  return format === FORMAT_VALUES ? scanValue(start) : scanNumber(start);
}
