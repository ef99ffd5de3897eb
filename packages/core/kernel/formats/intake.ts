// Takes the records that a scanner has found. They go into the arena as they are, or are first combined by group.

import { RECORD_HEADER } from '../../src/kernel/protocol';
import { copy } from '../base/bytes';
import { lineCount } from '../base/window';
import { flushGroups } from '../groups/flush';
import { combineRow } from '../groups/rows';
import { isFull, isGrouping } from '../groups/table';
import { appendRecord, arenaEnd, arenaWants, reserve } from '../runs/arena';

const STAMP: usize = 8;

let stampCount: usize = 0;
let firstStamp: f64 = 0;
let secondStamp: f64 = 0;

/** Puts up to two f64 before each payload: the given numbers, each plus the lines before the record. */
export function setStamps(count: usize, first: f64, second: f64): void {
  stampCount = count;
  firstStamp = first;
  secondStamp = second;
}

/** Returns where to write the key of a record of at most `size` bytes, or zero if the arena has to be emptied first. */
export function openRecord(size: f64): usize {
  if (isFull && !flushGroups()) return 0;
  return reserve(size + <f64>(2 * STAMP));
}

/** Completes the open record, whose key has been written up to `keyEnd`. */
export function closeRecord(keyEnd: usize, payload: usize, length: usize, flags: u32): void {
  if (!isGrouping && !stampCount) appendRecord(keyEnd, payload, length, flags);
  else if (arenaWants() > 0) return;
  else if (isGrouping) combineRow(arenaEnd + RECORD_HEADER, keyEnd);
  else appendStamped(keyEnd, payload, length, flags);
}

function appendStamped(keyEnd: usize, payload: usize, length: usize, flags: u32): void {
  store<f64>(keyEnd, firstStamp + <f64>lineCount());
  store<f64>(keyEnd, secondStamp + <f64>lineCount(), STAMP);
  copy(keyEnd + stampCount * STAMP, payload, length);
  appendRecord(keyEnd, keyEnd, stampCount * STAMP + length, flags);
}
