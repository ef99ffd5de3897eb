// The order of the values in a vector: its least and greatest, and the keys that sort them.

import { TAG_ZERO } from '../../src/kernel/tags';
import { ORDER_BYTES, ORDER_FLOAT, ORDER_SIGNED } from '../../src/kernel/vector-forms';
import { byteAt } from '../base/ascii';
import { commonPrefix, loadBigEndian, putByte, storeBigEndian } from '../base/bytes';
import { offsetOf, PlacedVector } from './vector';

export function isNotANumber(at: usize, width: u32): bool {
  return Number.isNaN(floatAt(at, width));
}

function floatAt(at: usize, width: u32): f64 {
  return width === 4 ? <f64>load<f32>(at) : load<f64>(at);
}

/** A number of up to 8 bytes as a signed one with the same order. Both zeros of a float give 0. */
function rankOf(at: usize, width: u32, order: u32): i64 {
  if (order === ORDER_FLOAT) {
    const bits = reinterpret<i64>(floatAt(at, width));
    return bits < 0 ? -(bits & i64.MAX_VALUE) : bits;
  }
  if (width === 1) return byteAt(at);
  if (width === 4) return order === ORDER_SIGNED ? <i64>load<i32>(at) : <i64>load<u32>(at);
  return order === ORDER_SIGNED ? load<i64>(at) : load<i64>(at) ^ i64.MIN_VALUE;
}

/** A number whose order is that of the values, except that longer values which differ may have the same. */
function headOf(start: usize, end: usize, order: u32): i64 {
  const length = <u32>(end - start);
  if (order !== ORDER_BYTES)
    return length > 8 ? load<i64>(start, 8) : inline.always(rankOf(start, length, order));
  const bytes = loadBigEndian(start);
  return (length < 8 ? bytes & ~(u64.MAX_VALUE >> (length * 8)) : bytes) ^ i64.MIN_VALUE;
}

/** For two rows with the same head. */
function isLess(vector: PlacedVector, row: u32, other: u32, order: u32): bool {
  const a = vector.start(row);
  const b = vector.start(other);
  if (order !== ORDER_BYTES) return vector.width > 8 && load<u64>(a) < load<u64>(b);
  const length = vector.end(row) - a;
  const otherLength = vector.end(other) - b;
  const same = commonPrefix(a, b, 0, min(length, otherLength));
  return same < otherLength && (same === length || byteAt(a + same) < byteAt(b + same));
}

/**
 * Stores two u32 at `out`: the rows with the least and the greatest value among `count` rows, which `rows` lists unless
 * it is 0. The vector has no null and no dictionary. Returns false if one is NaN.
 */
export function findBounds(vector: PlacedVector, rows: usize, count: u32, order: u32, out: usize): bool {
  let least = listed(rows, 0);
  let greatest = least;
  let leastHead = i64.MAX_VALUE;
  let greatestHead = i64.MIN_VALUE;
  const values = vector.values;
  const offsets = vector.offsets;
  const width = vector.width;
  for (let index: u32 = 0; index < count; index++) {
    const row = listed(rows, index);
    const start = values + offsetOf(offsets, width, row);
    const head = inline.always(headOf(start, values + offsetOf(offsets, width, row + 1), order));
    if (head > leastHead && head < greatestHead) continue;
    // The head of a NaN is beyond that of any number.
    if (order === ORDER_FLOAT && isNotANumber(start, width)) return false;
    if (head < leastHead || (head === leastHead && isLess(vector, row, least, order))) {
      least = row;
      leastHead = head;
    }
    if (head > greatestHead || (head === greatestHead && isLess(vector, greatest, row, order))) {
      greatest = row;
      greatestHead = head;
    }
  }
  store<u32>(out, least);
  store<u32>(out, greatest, 4);
  return true;
}

/** An entry of a list of rows. The list 0 has every row. */
export function listed(rows: usize, index: u32): u32 {
  return rows ? load<u32>(rows + index * 4) : index;
}

/**
 * Writes a value of fixed width as a part of a key, and returns its end. It compares only with values of the same type.
 * The tag has the sign and the number of bytes that follow, so small numbers make short keys.
 */
export function putFixedKey(out: usize, at: usize, width: u32, order: u32): usize {
  if (width > 8) {
    const isBytes = order === ORDER_BYTES;
    storeBigEndian(out + 1, isBytes ? loadBigEndian(at) : load<i64>(at, 8) ^ i64.MIN_VALUE);
    storeBigEndian(out + 9, isBytes ? loadBigEndian(at + 8) : load<u64>(at));
    return putByte(out, TAG_ZERO) + 16;
  }
  const rank = rankOf(at, width, order);
  const size = 8 - <u32>(clz(rank < 0 ? ~rank : rank) >> 3);
  storeBigEndian(out + 1, rank << (64 - size * 8));
  return putByte(out, rank < 0 ? TAG_ZERO - 1 - size : TAG_ZERO + size) + size;
}
