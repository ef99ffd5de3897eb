// Moves the entries of the table of groups into the arena, as the records that ../../src/kernel/protocol.ts describes.

import { GROUP_RECORD, VALUE_RECORD } from '../../src/kernel/protocol';
import { copy, putByte } from '../base/bytes';
import { appendRecord, reserve } from '../runs/arena';
import { aggregateCount, STATE_SIZE, stateAt } from './rows';
import { putSum, SUM_SIZE } from './sum';
import { Entry, emptyTable, entryAt, entryCount } from './table';

const LONGEST_COUNT: usize = 5;

/** The next entry to move. */
let next: u32 = 0;

export function resetFlush(): void {
  next = 0;
}

/** Returns false if the arena is full. It then goes on where it was when it is called again. */
export function flushGroups(): bool {
  if (entryCount === 0) return true;
  for (; next < entryCount; next++) {
    const entry = entryAt(next);
    const key = reserve(<f64>roomFor(entry));
    if (!key) return false;
    const payload = putBytes(key, entry.key, entry.keyLength);
    const out = putCount(putByte(payload, entry.states ? GROUP_RECORD : VALUE_RECORD), entry.rows);
    appendRecord(payload, payload, (entry.states ? putStates(out, entry) : out) - payload, 0);
  }
  next = 0;
  emptyTable();
  return true;
}

function roomFor(entry: Entry): usize {
  let room = entry.keyLength + 1 + LONGEST_COUNT;
  if (!entry.states) return room;
  for (let index: usize = 0; index < aggregateCount; index++)
    room += LONGEST_COUNT + max(stateAt(entry.states, index).length, SUM_SIZE);
  return room + entry.labelsLength;
}

function putStates(out: usize, entry: Entry): usize {
  out = putBytes(out, entry.states + aggregateCount * STATE_SIZE, entry.labelsLength);
  for (let index: usize = 0; index < aggregateCount; index++) {
    const state = stateAt(entry.states, index);
    out = putCount(out, state.count);
    if (state.length) out = putBytes(out, state.value, state.length);
    else if (state.value) out = putSum(out, state.value);
  }
  return out;
}

function putBytes(out: usize, start: usize, length: usize): usize {
  copy(out, start, length);
  return out + length;
}

function putCount(out: usize, count: u32): usize {
  for (; count >= 0x80; count >>= 7) out = putByte(out, count | 0x80);
  return putByte(out, count);
}
