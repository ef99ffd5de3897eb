// An MSD radix sort of bare 64-bit keys. Each level spreads the range from the least key to the greatest over its
// buckets.

import { KEY } from '../runs/number-key';

const MAX_DIGIT_BITS = 11;
/** Buckets up to this size are sorted by insertion. A larger one uses up 5 bits or more, which bounds the depth. */
const SMALL_BUCKET: usize = 32 * KEY;
const MAX_DEPTH = 14;
const LEVEL: usize = 4 << MAX_DIGIT_BITS;
const offsetsByLevel = memory.data(<i32>LEVEL * MAX_DEPTH, 16);

/** Sorts `size` bytes of keys in place. `spare` is a work region of the same size. */
export function sortKeys(keys: usize, size: usize, spare: usize): void {
  if (size <= SMALL_BUCKET) insertionSort(keys, size, keys);
  else sortBucket(keys, size, spare, keys, offsetsByLevel);
}

/** `home` is where the keys have to end up: either `bucket` or `spare`. */
function sortBucket(bucket: usize, size: usize, spare: usize, home: usize, offsets: usize): void {
  const end = bucket + size;
  let least = u64.MAX_VALUE;
  let greatest: u64 = 0;
  let isInOrder = true;
  for (let at = bucket; at < end; at += KEY) {
    const key = load<u64>(at);
    isInOrder = <bool>(<i32>isInOrder & <i32>(key >= greatest));
    least = min(least, key);
    greatest = max(greatest, key);
  }
  if (isInOrder) {
    if (home !== bucket) memory.copy(home, bucket, size);
    return;
  }

  const bits = min<i32>(MAX_DIGIT_BITS, 33 - clz(<i32>(size / KEY)));
  const shift = <u64>max<i32>(0, 64 - <i32>clz(greatest - least) - bits);
  const offsetsEnd = offsets + ((<usize>((greatest - least) >> shift) + 1) << 2);
  for (let offset = offsets; offset < offsetsEnd; offset += 16) v128.store(offset, i32x4.splat(0));
  for (let at = bucket; at < end; at += KEY) {
    const offset = offsets + ((<usize>((load<u64>(at) - least) >> shift)) << 2);
    store<u32>(offset, load<u32>(offset) + <u32>KEY);
  }
  let largest: usize = 0;
  for (let offset = offsets, next = spare; offset < offsetsEnd; offset += 4) {
    const length: usize = load<u32>(offset);
    store<u32>(offset, <u32>next);
    next += length;
    largest = max(largest, length);
  }
  for (let at = bucket; at < end; at += KEY) {
    const key = load<u64>(at);
    const offset = offsets + ((<usize>((key - least) >> shift)) << 2);
    const place = load<u32>(offset);
    store<u64>(place, key);
    store<u32>(offset, place + <u32>KEY);
  }

  // Small neighbouring buckets are in order relative to each other, so one insertion sort serves a whole row of them.
  let row = spare;
  for (let offset = offsets, start = spare; largest > SMALL_BUCKET && offset < offsetsEnd; offset += 4) {
    const next: usize = load<u32>(offset);
    if (next - start > SMALL_BUCKET) {
      insertionSort(row, start - row, home + row - spare);
      sortBucket(start, next - start, bucket + start - spare, home + start - spare, offsets + LEVEL);
      row = next;
    }
    start = next;
  }
  insertionSort(row, spare + size - row, home + row - spare);
}

/** Most keys are in place or one off. The last two are kept at hand, and ordered without a branch. */
function insertionSort(keys: usize, size: usize, home: usize): void {
  if (size === 0) return;
  let greatest = load<u64>(keys);
  let second: u64 = 0;
  for (let index = KEY; index < size; index += KEY) {
    const next = load<u64>(keys + index);
    const key = min(next, greatest);
    greatest = max(next, greatest);
    let place = home + index - KEY;
    if (key < second) {
      for (; place > home && load<u64>(place - KEY) > key; place -= KEY)
        store<u64>(place, load<u64>(place - KEY));
    }
    store<u64>(place, key);
    second = max(second, key);
  }
  store<u64>(home + size - KEY, greatest);
}
