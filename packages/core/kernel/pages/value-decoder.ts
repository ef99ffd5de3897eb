// Moves the values of pages into the layout of vectors. A page holds only the values that are there, and puts the length
// of each text before it. Every loop may overwrite the padding after its output.

import { byteAt } from '../base/ascii';
import { copy } from '../base/bytes';

/** Writes 1 for each level that is `defined` and 0 for the others. Returns how many are. */
export function markPresent(levels: usize, count: u32, defined: u32, out: usize): u32 {
  const wanted = i8x16.splat(<i8>defined);
  let found: u32 = 0;
  for (let index: u32 = 0; index < count; index += 16) {
    const hits = i8x16.eq(v128.load(levels + index), wanted);
    v128.store(out + index, i8x16.abs(hits));
    found += popcnt(i8x16.bitmask(hits) & ((1 << min(count - index, 16)) - 1));
  }
  return found;
}

/**
 * Appends up to `most` byte arrays that lie wholly before `end` to `values`, and their ends after the offset at
 * `offsets`. Returns their number.
 */
export function takeByteArrays(at: usize, end: usize, most: u32, values: usize, offsets: usize): u32 {
  let size = load<u32>(offsets);
  let count: u32 = 0;
  while (count < most && end - at >= 4) {
    const length = load<u32>(at);
    if (length > end - at - 4) break;
    copy(values + size, at + 4, length);
    at += 4 + length;
    size += length;
    store<u32>(offsets + ++count * 4, size);
  }
  return count;
}

/** Writes the entries of a dictionary at `indexes`, which have `width` bytes each. */
export function gatherFixed(indexes: usize, count: u32, entries: usize, width: u32, out: usize): void {
  for (let index: u32 = 0; index < count; index++)
    copy(out + index * width, entries + load<u32>(indexes + index * 4) * width, width);
}

/** Appends the entries at `indexes` as `takeByteArrays` does. With `values` at 0 it only adds up their lengths. */
export function gatherByteArrays(
  indexes: usize,
  count: u32,
  entries: usize,
  bounds: usize,
  values: usize,
  offsets: usize,
): f64 {
  let size = <u64>load<u32>(offsets);
  for (let index: u32 = 0; index < count; index++) {
    const bound = bounds + load<u32>(indexes + index * 4) * 4;
    const length = load<u32>(bound, 4) - load<u32>(bound);
    if (values) {
      copy(values + <usize>size, entries + load<u32>(bound), length);
      store<u32>(offsets + index * 4, <u32>size + length, 4);
    }
    size += length;
  }
  return <f64>size;
}

/** Gives each row a place of `width` bytes, at most 16. A null gets the value after it, and so an offset of no length. */
export function spreadValues(present: usize, rows: u32, values: usize, width: u32, out: usize): void {
  for (let row: u32 = 0; row < rows; row++) {
    v128.store(out + row * width, v128.load(values));
    values += byteAt(present + row) * width;
  }
  v128.store(out + rows * width, v128.load(values));
}
