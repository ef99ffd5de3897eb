// Makes and merges runs of bare keys: 8-byte keys of raw numbers, with no header or payload. The functions here are the
// counterparts of `sortArena`, `gather`, `seek` and `merge`, which work on records.
//
// The merge needs no tree. Each round takes from every run the keys up to a common bound, and sorts them while
// they are in the cache, which takes half the time of a tree of losers.

import { LEAST_SHARE } from '../../src/kernel/protocol';
import { loadBigEndian } from '../base/bytes';
import { refill } from '../base/host';
import { allocate } from '../base/regions';
import { arenaEnd, arenaStart } from '../runs/arena';
import { cursorEnd, cursorPosition, setCursor, sources } from '../runs/cursors';
import { KEY, width } from '../runs/number-key';
import { beginBlock, blockLength, blockRoom, emitKeys } from '../runs/output';
import { keyOf } from '../runs/record';
import { sortKeys } from './sort';

/** The next key of the sorted arena. */
let gathered: usize = 0;
let batch: usize = 0;
let spare: usize = 0;

export function sortNumbers(): void {
  sortKeys(arenaStart, arenaEnd - arenaStart, arenaEnd);
  gathered = arenaStart;
}

export function gatherNumbers(): usize {
  beginBlock();
  while (gathered < arenaEnd && blockRoom() >= KEY) {
    const end = min(arenaEnd, gathered + (blockRoom() & ~(KEY - 1)));
    emitKeys(gathered, end);
    gathered = end;
  }
  return blockLength();
}

export function payloadOfNumbers(start: usize, end: usize): usize {
  return ((end - start) / KEY) * width;
}

/** `bound` is a record, whose key is that of a number with its highest byte first. */
export function seekNumber(start: usize, end: usize, bound: usize, afterEqual: bool): usize {
  const key = loadBigEndian(keyOf(bound));
  if (afterEqual) return firstAbove(start, end, key);
  return key ? firstAbove(start, end, key - 1) : start;
}

function firstAbove(start: usize, end: usize, bound: u64): usize {
  for (let count = (end - start) / KEY; count; count >>= 1) {
    const isPast = load<u64>(start + (count >> 1) * KEY) <= bound;
    start += select<usize>(((count + 1) >> 1) * KEY, 0, isPast);
  }
  return start;
}

/** Starts a merge. `size` is the size of the output block: at least LEAST_SHARE bytes for each source. */
export function startNumbers(size: usize): void {
  batch = allocate(size);
  spare = allocate(size);
}

export function nextOfNumbers(): i32 {
  for (let source: u32 = 0; source < sources; source++)
    if (cursorPosition(source) < cursorEnd(source)) return source;
  return -1;
}

export function mergeNumbers(): usize {
  beginBlock();
  while (blockRoom() > blockLength()) {
    const share = (blockRoom() / KEY / max(sources, 1)) * KEY;
    if (share < <usize>LEAST_SHARE && blockLength() > 0) break;
    const size = takeBatch(max<usize>(share, LEAST_SHARE));
    if (size === 0) break;
    sortKeys(batch, size, spare);
    emitKeys(batch, batch + size);
  }
  return blockLength();
}

/** Takes up to `share` bytes of keys from each source, so that no key left is less than a key taken. */
function takeBatch(share: usize): usize {
  let bound = u64.MAX_VALUE;
  for (let source: u32 = 0; source < sources; source++) {
    const end = min(cursorPosition(source) + share, cursorEnd(source));
    if (end > cursorPosition(source)) bound = min(bound, load<u64>(end - KEY));
  }
  let size: usize = 0;
  for (let source: u32 = 0; source < sources; source++) {
    const start = cursorPosition(source);
    if (start === cursorEnd(source) || load<u64>(start) > bound) continue;
    const end = firstAbove(start, min(start + share, cursorEnd(source)), bound);
    memory.copy(batch + size, start, end - start);
    size += end - start;
    if (end === cursorEnd(source)) refill(source);
    else setCursor(source, end, cursorEnd(source));
  }
  return size;
}
