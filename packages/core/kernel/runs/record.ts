// Reads the record layout that src/kernel/protocol.ts describes.

import { KEY_OVERLAPS, NEVER_DUPLICATE, PAYLOAD_LENGTH_MASK, RECORD_HEADER } from '../../src/kernel/protocol';
import { commonPrefix, copy } from '../base/bytes';

export function keyOf(record: usize): usize {
  return record + RECORD_HEADER;
}

export function keyLength(record: usize): usize {
  return load<u32>(record);
}

export function payloadLength(record: usize): usize {
  return load<u32>(record, 4) & PAYLOAD_LENGTH_MASK;
}

export function mayBeDuplicate(record: usize): bool {
  return !(load<u32>(record, 4) & NEVER_DUPLICATE);
}

export function recordEnd(record: usize): usize {
  const afterKey = select<usize>(1, payloadLength(record), load<u32>(record, 4) & KEY_OVERLAPS);
  return keyOf(record) + keyLength(record) + afterKey;
}

/** Counts the key bytes that two records share. The first `known` are taken as equal. */
export function sharedKeyBytes(a: usize, b: usize, known: usize): usize {
  return commonPrefix(keyOf(a), keyOf(b), known, min(keyLength(a), keyLength(b)));
}

/** Orders two records, given how many key bytes they share: negative if `a` comes first, zero if they tie. */
export function compareAfter(a: usize, b: usize, shared: usize): i32 {
  const byteOfA = select<i32>(load<u8>(keyOf(a) + shared), -1, shared < keyLength(a));
  const byteOfB = select<i32>(load<u8>(keyOf(b) + shared), -1, shared < keyLength(b));
  return byteOfA - byteOfB;
}

export function compare(a: usize, b: usize): i32 {
  return compareAfter(a, b, sharedKeyBytes(a, b, 0));
}

/** Adds up the payloads of the records from `start` to `end`. */
export function payloadBetween(start: usize, end: usize): usize {
  let total: usize = 0;
  for (let record = start; record < end; record = recordEnd(record)) total += payloadLength(record);
  return total;
}

/** Copies the records from `start` to `end` without their keys and flags. Returns the end of the copy. */
export function dropKeys(start: usize, end: usize, out: usize): usize {
  for (let record = start; record < end; ) {
    const length = payloadLength(record);
    record = recordEnd(record);
    store<u64>(out, (<u64>length) << 32);
    copy(out + RECORD_HEADER, record - length, length);
    out += RECORD_HEADER + length;
  }
  return out;
}
