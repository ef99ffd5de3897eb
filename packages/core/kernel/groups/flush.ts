// Moves the entries of the table of groups into the arena, as the records that ../../src/kernel/protocol.ts describes.

import { GROUP_RECORD, VALUE_RECORD } from '../../src/kernel/protocol';
import { copy, putByte } from '../base/bytes';
import { appendRecord, reserve } from '../runs/arena';
import { aggregateCount, labelsEnd, operationOf } from './rows';
import { putState, stateOf, stateRoom } from './states';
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
    const out = putCount(putByte(payload, entry.isGroup ? GROUP_RECORD : VALUE_RECORD), entry.rows);
    appendRecord(payload, payload, (entry.isGroup ? putStates(out, entry) : out) - payload, 0);
  }
  next = 0;
  emptyTable();
  return true;
}

function roomFor(entry: Entry): usize {
  let room = entry.keyLength + 1 + LONGEST_COUNT;
  if (!entry.isGroup) return room;
  for (let index: usize = 0; index < aggregateCount; index++)
    room += LONGEST_COUNT + stateRoom(stateOf(entry, index));
  return room + labelsLength(entry);
}

function labelsLength(group: Entry): usize {
  const labels = group.key + group.keyLength;
  return labelsEnd(labels) - labels;
}

function putStates(out: usize, group: Entry): usize {
  out = putBytes(out, group.key + group.keyLength, labelsLength(group));
  for (let index: usize = 0; index < aggregateCount; index++) {
    const state = stateOf(group, index);
    out = putState(putCount(out, state.count), state, operationOf(index));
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
