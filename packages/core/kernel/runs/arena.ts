// The arena collects the records of one run, back to back from its start. Their sort entries grow down from its end,
// and it always keeps room for a second copy of the entries, which the sort needs. So the arena's size is all the
// memory a run takes.

import { KEY_OVERLAPS, PADDING, RECORD_HEADER } from '../../src/kernel/protocol';
import { commonPrefix, copy } from '../base/bytes';
import { ENTRY, setEntry } from './entry';
import { KEY } from './number-key';
import { keyLength, keyOf } from './record';

export let arenaStart: usize = 0;
/** Where the next record goes. */
export let arenaEnd: usize = 0;
/** The entry of the first record ends here. */
export let arenaTop: usize = 0;
/** The length of the prefix that all keys share. An entry holds the key bytes that follow it. */
export let sharedDepth: usize = 0;
/** How many of the first entries were made while `sharedDepth` was larger. The sort makes them again. */
export let staleCount: usize = 0;
let count: usize = 0;
let capacity: usize = 0;
let maxCount: usize = 0;
let largest: usize = 0;
let last: usize = 0;
let wanted: f64 = 0;
/** The room that the current record needs, and the room that there is. */
let needed: f64 = 0;
let free: f64 = 0;

export function openArena(start: usize, size: usize, maxRecords: usize): void {
  arenaStart = start;
  capacity = size;
  arenaTop = (start + size) & ~(ENTRY - 1);
  staleCount = 0;
  maxCount = maxRecords;
  arenaEnd = start;
  count = 0;
  largest = 0;
  wanted = 0;
}

export function arenaCount(): usize {
  return count;
}

export function arenaBytes(): usize {
  return arenaEnd - arenaStart;
}

export function lastRecord(): usize {
  return last;
}

export function largestRecord(): usize {
  return largest;
}

/** The room that the record last turned away needs in an empty arena, or zero if none was turned away. */
export function arenaWants(): f64 {
  return wanted;
}

/**
 * Returns where to write the key of a record of at most `size` bytes of key and payload, or zero if it does not fit.
 */
export function reserve(size: f64): usize {
  needed = size + <f64>(RECORD_HEADER + 2 * ENTRY + PADDING);
  free = <f64>(capacity - arenaBytes() - count * 2 * ENTRY);
  if (count < maxCount && needed <= free) return arenaEnd + RECORD_HEADER;
  wanted = needed;
  return 0;
}

/**
 * Enlarges the reservation, for a key whose size is known only as it is written. Returns false if there is no room.
 * The record is then turned away, and `appendRecord` leaves it out.
 */
export function claim(size: usize): bool {
  needed += <f64>size;
  if (needed > free) wanted = needed;
  return needed <= free;
}

/**
 * Adds up to `most` bare keys (8 bytes, no header or payload) for the caller to write, and returns how many. Each takes
 * twice its size, because the sort needs a spare copy.
 */
export function reserveKeys(most: usize): usize {
  const taken = min(most, min(maxCount, capacity / (2 * KEY)) - count);
  if (taken < most) wanted = <f64>(2 * KEY);
  arenaEnd += taken * KEY;
  count += taken;
  return taken;
}

/** Completes the reserved record, whose key has been written up to `keyEnd`. */
export function appendRecord(keyEnd: usize, payload: usize, length: usize, flags: u32): void {
  if (needed > free) return;
  const overlap = select<usize>(length - 1, 0, flags & KEY_OVERLAPS);
  store<u32>(arenaEnd, <u32>(keyEnd - arenaEnd - RECORD_HEADER + overlap));
  store<u32>(arenaEnd, <u32>length | flags, 4);
  copy(keyEnd, payload, length);
  largest = max(largest, keyEnd + length - arenaEnd);
  last = arenaEnd;
  arenaEnd = keyEnd + length;
  enter(last);
}

/** Makes a record's entry while its key is in the cache. */
function enter(record: usize): void {
  if (count === 0) sharedDepth = keyLength(record);
  if (sharedDepth > 0) {
    const shared = commonPrefix(keyOf(arenaStart), keyOf(record), 0, min(sharedDepth, keyLength(record)));
    if (shared < sharedDepth) staleCount = count;
    sharedDepth = shared;
  }
  count++;
  inline.always(setEntry(arenaTop - count * ENTRY, record, sharedDepth));
}
