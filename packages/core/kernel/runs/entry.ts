// The sort moves 16-byte entries and leaves the records in place:
//
//   u64  prefix: 7 key bytes, then how many were left to take (8 stands for "more than 7")
//   u32  the record's address
//   u32  its key's length

import { loadBigEndian } from '../base/bytes';
import { keyLength, keyOf } from './record';

export const ENTRY: usize = 16;
export const PREFIX_BYTES: usize = 7;
export const MORE_FOLLOWS: u64 = 8;

export function recordAt(entry: usize): usize {
  return load<u32>(entry, 8);
}

/** The prefix starts `depth` bytes into the key. */
export function setEntry(entry: usize, record: usize, depth: usize): void {
  store<u32>(entry, <u32>record, 8);
  store<u32>(entry, <u32>keyLength(record), 12);
  store<u64>(entry, prefixOf(keyOf(record) + depth, keyLength(record) - depth));
}

export function prefixOf(key: usize, length: usize): u64 {
  const beyondKey = u64.MAX_VALUE >> (<u64>min(length, PREFIX_BYTES) * 8);
  return (loadBigEndian(key) & ~beyondKey) | min(<u64>length, MORE_FOLLOWS);
}
