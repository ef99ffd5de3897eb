// The output block, which both the gather and the merge fill: with whole records for a run, or with
// payloads alone for the final result. Its region has room for the largest record, and a block takes
// its first record whatever the size, so every call makes progress.

import { copy } from '../base/bytes';
import { arenaBytes, arenaCount, arenaEnd, arenaStart, lastRecord } from './arena';
import { ENTRY, recordAt } from './entry';
import { KEY, lastNumber, storeNumber, width } from './number-key';
import { compare, mayBeDuplicate, payloadBetween, payloadLength, recordEnd } from './record';
import { entries, entriesEnd } from './sort';

const FETCH_AHEAD: usize = 64;
/** Takes the sum of what was read ahead, so that no compiler drops the reads. */
const fetched = memory.data(4);

export let dropsDuplicates = false;
let keepsKeys = false;
let blockSize: usize = 0;
let start: usize = 0;
let softEnd: usize = 0;
let position: usize = 0;
let last: usize = 0;
let lastKey: u64 = 0;
let count: u64 = 0;
let limit: u64 = 0;
let payloadBytes: u64 = 0;
let gathered: usize = 0;

export function openOutput(size: usize, withKeys: bool, unique: bool, maxRecords: f64): void {
  blockSize = size;
  keepsKeys = withKeys;
  dropsDuplicates = unique;
  limit = <u64>maxRecords;
  count = 0;
  payloadBytes = 0;
  gathered = 0;
}

/** Says where the next blocks go. */
export function moveOutput(region: usize): void {
  start = region;
  softEnd = region + blockSize;
}

export function outputCount(): f64 {
  return <f64>count;
}

export function outputPayloadBytes(): f64 {
  return <f64>payloadBytes;
}

/** The address of the last record in the block. */
export function lastOutput(): usize {
  return last;
}

export function beginBlock(): void {
  position = start;
}

export function blockLength(): usize {
  return position - start;
}

/** Adds a record to the block. Returns false, having done nothing, if the block is full or the limit is reached. */
export function emit(record: usize): bool {
  const end = recordEnd(record);
  const payload = payloadLength(record);
  const length = select(end - record, payload, keepsKeys);
  const to = position;
  if ((to + length > softEnd && to > start) || count === limit) return false;
  copy(to, end - length, length);
  last = to;
  position = to + length;
  payloadBytes += payload;
  count++;
  return true;
}

/** What the block can still take, which is nothing once the limit is reached. */
export function blockRoom(): usize {
  return count < limit && position < softEnd ? softEnd - position : 0;
}

/** Adds bare keys, or the numbers that they stand for, as far as the limit allows. The block has room for them. */
export function emitKeys(from: usize, end: usize): void {
  const size = keepsKeys ? KEY : width;
  const full = position + <usize>min<u64>(limit - count, (end - from) / KEY) * size;
  let to = position;
  let previous = count ? lastKey : ~load<u64>(from);
  for (; from < end && to < full; from += KEY) {
    const key = load<u64>(from);
    if (dropsDuplicates && key === previous && key <= lastNumber) continue;
    if (keepsKeys) store<u64>(to, key);
    else storeNumber(to, key);
    previous = key;
    to += size;
  }
  lastKey = previous;
  count += (to - position) / size;
  payloadBytes = count * width;
  last = to - size;
  position = to;
}

/** Makes one block of the arena's records as they stand, with their keys. Returns its length. */
export function emitArena(): usize {
  memory.copy(start, arenaStart, arenaBytes());
  position = start + arenaBytes();
  last = start + lastRecord() - arenaStart;
  count += arenaCount();
  payloadBytes += payloadBetween(arenaStart, arenaEnd);
  return blockLength();
}

/** Fills the block with the next records of the sorted arena. Returns its length, which is zero at the end. */
export function gather(): usize {
  beginBlock();
  let entry = entries + gathered;
  for (const end = entriesEnd; entry < end; entry += ENTRY) {
    if (entry % (FETCH_AHEAD * ENTRY) === 0) fetchAhead(entry, min(entry + FETCH_AHEAD * ENTRY, end));
    if (dropsDuplicates && repeatsPrevious(entry)) continue;
    if (!inline.always(emit(recordAt(entry)))) break;
  }
  gathered = entry - entries;
  return blockLength();
}

/** WebAssembly has no prefetch. Reading a little of many records in a tight loop lets their cache misses overlap. */
function fetchAhead(entry: usize, end: usize): void {
  let sum: u32 = 0;
  for (; entry < end; entry += ENTRY) {
    const record = recordAt(entry);
    sum += load<u32>(record) + load<u32>(record, 60) + load<u32>(record, 120);
  }
  store<u32>(fetched, sum);
}

function repeatsPrevious(entry: usize): bool {
  const record = recordAt(entry);
  return entry > entries && mayBeDuplicate(record) && compare(recordAt(entry - ENTRY), record) === 0;
}
