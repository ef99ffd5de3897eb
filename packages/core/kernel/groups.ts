// A hash table that numbers keys in the order in which they first come, so that rows can be combined by group.
//
//   slots   u32 hash, u32 number of the group plus one; a power of two, at most half full, probed linearly
//   starts  u32 address of each group's key, and of the end of the last
//   keys    back to back

import { commonPrefix, copy } from './bytes';

const SLOT: usize = 8;
const MULTIPLIER: u64 = ((<u64>0x9e3779b9) << 32) | 0x7f4a7c15;
const FULL = -1;

let slots: usize = 0;
let mask: u32 = 0;
let starts: usize = 0;
let keysEnd: usize = 0;
let count: u32 = 0;
let seed: u64 = 0;

/** Empties the table. `table` has room for `2 * mostGroups` slots and the starts. `mostGroups` is a power of two. */
export function openGroups(table: usize, mostGroups: u32, keys: usize, keysSize: usize, newSeed: u32): void {
  slots = table;
  mask = 2 * mostGroups - 1;
  starts = slots + 2 * mostGroups * SLOT;
  keysEnd = keys + keysSize;
  count = 0;
  seed = newSeed;
  memory.fill(slots, 0, starts - slots);
  store<u32>(starts, <u32>keys);
}

export function groupKey(group: u32): usize {
  return load<u32>(starts + group * 4);
}

/** Returns the number of a key, which is added if it is new, or -1 if the table is full. */
export function findGroup(start: usize, end: usize): i32 {
  const key = groupKey(count);
  if (key + end - start > keysEnd) return FULL;
  copy(key, start, end - start);
  return inline.always(enter(key, end - start));
}

/** As `findGroup`, for a key that is followed by the two bytes of `index` and by a value. */
export function findValueInGroup(start: usize, end: usize, index: u32, value: usize, valueEnd: usize): i32 {
  const key = groupKey(count);
  const suffix = key + end - start;
  if (suffix + 2 + valueEnd - value > keysEnd) return FULL;
  copy(key, start, end - start);
  store<u16>(suffix, bswap<u16>(<u16>index));
  copy(suffix + 2, value, valueEnd - value);
  return enter(key, suffix + 2 + valueEnd - value - key);
}

/** The key has been copied to the end of the keys, where it stays if it is new. */
function enter(key: usize, length: usize): i32 {
  const hash = hashOf(key, length);
  let index = hash & mask;
  for (; load<u32>(slots + index * SLOT, 4); index = (index + 1) & mask) {
    if (load<u32>(slots + index * SLOT) !== hash) continue;
    const group = load<u32>(slots + index * SLOT, 4) - 1;
    const known = groupKey(group);
    if (groupKey(group + 1) - known === length && commonPrefix(known, key, 0, length) === length)
      return group;
  }
  if (count * 2 > mask) return FULL;
  count++;
  store<u32>(slots + index * SLOT, hash);
  store<u32>(slots + index * SLOT, count, 4);
  store<u32>(starts + count * 4, <u32>(key + length));
  return count - 1;
}

function hashOf(at: usize, length: usize): u32 {
  const end = at + length;
  store<u64>(end, 0);
  let hash = seed + length;
  for (; at < end; at += 8) {
    hash = (hash ^ load<u64>(at)) * MULTIPLIER;
    hash ^= hash >> 32;
  }
  return <u32>((hash * MULTIPLIER) >> 32);
}
