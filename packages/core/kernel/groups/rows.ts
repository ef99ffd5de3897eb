// Adds rows to the states of their groups. The key of a row's record holds its labels, one input for each aggregate, and
// then the group's key. Labels are the key fields as the result shows them, where they cannot be read back from the key.

import {
  COMBINE_FIRST,
  COMBINE_LAST,
  COMBINE_MAX,
  COMBINE_MIN,
  COMBINE_SORTED,
  COMBINE_SUM,
} from '../../src/kernel/protocol';
import { byteAt } from '../base/ascii';
import { commonPrefix, copy } from '../base/bytes';
import { allocate } from '../base/regions';
import { isMissing, partEnd } from './parts';
import { addToSum, fitsSum, SUM_SIZE } from './sum';
import { ENTRY_SIZE, endRow, enter, openTable, stageKey, startRow, take } from './table';

/** What a group knows of one aggregate. */
@unmanaged
class State {
  /** How many values it has had. */
  count: u32 = 0;
  /** The part that it keeps, and its length. With a length of zero it is a sum. */
  value: usize = 0;
  length: usize = 0;
}

export const STATE_SIZE: usize = 12;

export let aggregateCount: usize = 0;
let labelCount: u32 = 0;
/** One COMBINE constant for each aggregate. */
let operations: usize = 0;
let entriesPerRow: u32 = 0;
/** Where each input of the current row starts, and where the last ends. */
let inputs: usize = 0;
const indexBytes = memory.data(64);

/** From now on, scanned rows are combined in a table of `capacity` entries with a heap of `size` bytes. */
export function openGroups(
  labels: u32,
  aggregates: usize,
  count: usize,
  capacity: u32,
  size: usize,
  seed: u32,
): void {
  labelCount = labels;
  operations = aggregates;
  aggregateCount = count;
  inputs = allocate((count + 1) * 4);
  entriesPerRow = 1;
  for (let index: usize = 0; index < count; index++)
    entriesPerRow += <u32>(operationOf(index) === COMBINE_SORTED);
  openTable(capacity, entriesPerRow, size, seed);
}

export function stateAt(states: usize, index: usize): State {
  return changetype<State>(states + index * STATE_SIZE);
}

function operationOf(index: usize): i32 {
  return byteAt(operations + index);
}

export function combineRow(start: usize, end: usize): void {
  let key = start;
  for (let left = labelCount; left > 0; left--) key = partEnd(key);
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

  startRow((end - start + 2 * ENTRY_SIZE) * (entriesPerRow + 1) + aggregateCount * (STATE_SIZE + SUM_SIZE));
  const group = enter(stageKey(0, key, end), isApart);
  if (group.rows++ === 0) {
    group.states = take(aggregateCount * STATE_SIZE + labelsLength);
    group.labelsLength = labelsLength;
    for (let index: usize = 0; index < aggregateCount; index++)
      store<v128>(group.states + index * STATE_SIZE, i32x4.splat(0));
    copy(group.states + aggregateCount * STATE_SIZE, start, labelsLength);
  }
  for (let index: usize = 0; index < aggregateCount; index++) {
    const input = load<u32>(inputs + index * 4);
    const inputEnd = load<u32>(inputs + index * 4, 4);
    if (isMissing(input)) continue;
    addValue(stateAt(group.states, index), operationOf(index), input, inputEnd);
    if (operationOf(index) !== COMBINE_SORTED) continue;
    store<u16>(indexBytes, bswap<u16>(<u16>index));
    enter(stageKey(stageKey(stageKey(0, key, end), indexBytes, indexBytes + 2), input, inputEnd), false)
      .rows++;
  }
  endRow();
}

function addValue(state: State, operation: i32, part: usize, end: usize): void {
  const isFirst = state.count++ === 0;
  if (operation === COMBINE_SUM && !isFirst) addToSum(sumOf(state), part, end);
  else if (operation === COMBINE_SUM || operation === COMBINE_LAST) keep(state, part, end);
  else if (operation === COMBINE_MIN || operation === COMBINE_MAX) {
    if (isFirst || isBelow(part, end, state) === (operation === COMBINE_MIN)) keep(state, part, end);
  } else if (operation === COMBINE_FIRST && isFirst) keep(state, part, end);
}

/** Where there are many groups, most have one row. So a sum keeps its first number as it is, until a second comes. */
function sumOf(state: State): usize {
  if (state.length === 0) return state.value;
  const sum = take(SUM_SIZE);
  memory.fill(sum, 0, SUM_SIZE);
  addToSum(sum, state.value, state.value + state.length);
  state.value = sum;
  state.length = 0;
  return sum;
}

function keep(state: State, part: usize, end: usize): void {
  const length = end - part;
  if (length > state.length) {
    state.value = take(length);
    copy(state.value, part, length);
  } else memory.copy(state.value, part, length);
  state.length = length;
}

/** Parts compare as their values do, and none is a prefix of another. */
function isBelow(part: usize, end: usize, kept: State): bool {
  const shared = commonPrefix(part, kept.value, 0, end - part);
  return part + shared < end && byteAt(part + shared) < byteAt(kept.value + shared);
}
