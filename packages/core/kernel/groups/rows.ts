// Adds rows to the states of their groups. The key of a row's record holds its labels, one input for each aggregate, and
// then the group's key. Labels are the key fields as the result shows them, where they cannot be read back from the key.

import { COMBINE_SORTED, COMBINE_SUM } from '../../src/kernel/protocol';
import { byteAt } from '../base/ascii';
import { copy } from '../base/bytes';
import { allocate } from '../base/regions';
import { isMissing, partEnd } from './parts';
import { addPart, STATE_SIZE, stateOf, VALUE_ROOM } from './states';
import { fitsSum } from './sum';
import {
  ENTRY_SIZE,
  Entry,
  endRows,
  enter,
  find,
  hashOf,
  NO_ENTRY,
  openTable,
  startRow,
  take,
} from './table';

/** How many times `openGroups` has been called. */
export let groupings: u32 = 0;
export let aggregateCount: usize = 0;
export let labelCount: u32 = 0;
/** One COMBINE constant for each aggregate. */
let operations: usize = 0;
let entriesPerRow: u32 = 0;
/** Where each input of the current row starts, and where the last ends. */
let inputs: usize = 0;

/** From now on, scanned rows are combined in a table of up to `capacity` entries with a heap of `size` bytes. */
export function openGroups(
  labels: u32,
  aggregates: usize,
  count: usize,
  capacity: u32,
  size: usize,
  seed: u32,
): void {
  groupings++;
  labelCount = labels;
  operations = aggregates;
  aggregateCount = count;
  inputs = allocate((count + 1) * 4);
  entriesPerRow = 1;
  for (let index: usize = 0; index < count; index++)
    entriesPerRow += <u32>(operationOf(index) === COMBINE_SORTED);
  openTable(capacity, entriesPerRow, size, seed);
}

export function operationOf(index: usize): i32 {
  return byteAt(operations + index);
}

export function labelsEnd(at: usize): usize {
  for (let left = labelCount; left > 0; left--) at = partEnd(at);
  return at;
}

/** The most that a row whose parts have `length` bytes adds to the heap. */
export function rowRoom(length: usize): usize {
  return (length + 2 * ENTRY_SIZE) * (entriesPerRow + 1) + aggregateCount * (STATE_SIZE + VALUE_ROOM);
}

export function enterGroup(key: usize, length: usize, hash: u32, labels: usize, labelsLength: usize): Entry {
  const group = enter(key, length, hash, aggregateCount * STATE_SIZE, labelsLength);
  group.isGroup = true;
  if (labelsLength) copy(group.key + length, labels, labelsLength);
  return group;
}

export function combineRow(start: usize, end: usize): void {
  let key = labelsEnd(start);
  const labelsLength = key - start;
  // A number that no sum can take leaves the table as it is, in an entry of its own.
  let isApart = false;
  for (let index: usize = 0; index < aggregateCount; index++) {
    const input = key;
    store<u32>(inputs + index * 4, <u32>input);
    key = partEnd(input);
    if (operationOf(index) === COMBINE_SUM && !fitsSum(input, key) && !isMissing(input)) isApart = true;
  }
  store<u32>(inputs + aggregateCount * 4, <u32>key);

  startRow(rowRoom(end - start));
  const hash = hashOf(key, end - key);
  let group = find(key, end - key, hash);
  if (group === NO_ENTRY || isApart) {
    if (group !== NO_ENTRY) group.isClosed = true;
    group = enterGroup(key, end - key, hash, start, labelsLength);
    group.isClosed = isApart;
  }
  group.rows++;
  for (let index: usize = 0; index < aggregateCount; index++) {
    const input = load<u32>(inputs + index * 4);
    const inputEnd = load<u32>(inputs + index * 4, 4);
    if (isMissing(input)) continue;
    addPart(stateOf(group, index), operationOf(index), input, inputEnd);
    if (operationOf(index) === COMBINE_SORTED) countValue(group, index, input, inputEnd - input);
  }
  endRows(1);
}

function countValue(group: Entry, index: usize, value: usize, valueLength: usize): void {
  // The key is put together where a new entry would have it.
  const key = take(0) + ENTRY_SIZE;
  const length = group.keyLength + 2 + valueLength;
  copy(key, group.key, group.keyLength);
  store<u16>(key + group.keyLength, bswap<u16>(<u16>index));
  copy(key + group.keyLength + 2, value, valueLength);
  const hash = hashOf(key, length);
  const known = find(key, length, hash);
  const entry = known === NO_ENTRY ? enter(key, length, hash, 0, 0) : known;
  entry.rows++;
}
