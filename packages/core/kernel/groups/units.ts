// Most numbers have few digits on each side of the point. A group takes those as a whole count of units, in one i64.

import { RANK_OF_MAGNITUDE_ZERO, TAG_ZERO } from '../../src/kernel/tags';
import { byteAt, MINUS, POINT, ZERO } from '../base/ascii';
import { invert, putByte } from '../base/bytes';

/** A unit is one in this decimal place. */
export const UNIT_PLACES = 8;
const WHOLE_PLACES = 8;
/** Stands for a number that has too many digits, and for anything else. */
export const NO_UNITS = i64.MIN_VALUE;

const pairs = memory.data(16);
const powers = memory.data<i64>([
  1, 10, 100, 1000, 10_000, 100_000, 1_000_000, 10_000_000, 100_000_000, 1_000_000_000, 10_000_000_000,
  100_000_000_000, 1_000_000_000_000, 10_000_000_000_000, 100_000_000_000_000, 1_000_000_000_000_000,
]);

/** Where the whole digits end in the text that `unitsOfText` read last. */
export let wholeEnd: usize = 0;

/** Reads digits, perhaps with a minus before them and a point among them. No branch depends on how many they are. */
export function unitsOfText(start: usize, end: usize): i64 {
  const minus = <usize>(byteAt(start) === MINUS);
  const first = start + minus;
  const length = <u32>(end - first);
  if (length > 16) return NO_UNITS;
  const places = i8x16(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15);
  const digits = v128.and(
    i8x16.sub(v128.load(first), i8x16.splat(<i8>ZERO)),
    i8x16.lt_s(places, i8x16.splat(<i8>length)),
  );
  const others = i8x16.bitmask(i8x16.add_sat_u(digits, i8x16.splat(<i8>(0x80 - 10))));
  const whole = ctz(others | (1 << length));
  wholeEnd = first + whole;
  if (others & (others - 1) || <u32>(whole - 1) >= <u32>WHOLE_PLACES) return NO_UNITS;
  if (others && (byteAt(first + whole) !== POINT || <i32>length - whole > UNIT_PLACES + 1)) return NO_UNITS;

  // Eight digits from each side of the point are joined into twos, fours and eights.
  const fromPoint = i8x16(-8, -7, -6, -5, -4, -3, -2, -1, 1, 2, 3, 4, 5, 6, 7, 8);
  const ones = i8x16.swizzle(digits, i8x16.add(fromPoint, i8x16.splat(<i8>whole)));
  const twos = i16x8.shr_u(i16x8.mul(ones, i16x8.splat(10 * 256 + 1)), 8);
  const fours = i32x4.dot_i16x8_s(twos, i32x4.splat(0x10000 + 100));
  const eights = i32x4.dot_i16x8_s(i16x8.narrow_i32x4_s(fours, fours), i32x4.splat(0x10000 + 10_000));
  const units = <i64>i32x4.extract_lane(eights, 0) * 100_000_000 + <i64>i32x4.extract_lane(eights, 1);
  return (units ^ -(<i64>minus)) + <i64>minus;
}

/** Reads a part of a key, which is a number if ../keys/decimal.ts has written it. */
export function unitsOfPart(part: usize, end: usize): i64 {
  const rank = <i32>byteAt(part) - TAG_ZERO;
  if (rank === 0) return 0;
  const magnitude = abs(rank) - RANK_OF_MAGNITUDE_ZERO;
  const shift = magnitude + UNIT_PLACES - 2 * <i32>(end - part - 1);
  if (magnitude > WHOLE_PLACES || shift < 0) return NO_UNITS;
  const inversion: u32 = rank < 0 ? 0xff : 0;
  let units: i64 = 0;
  for (let at = part + 1; at < end; at++) units = units * 100 + <i64>((byteAt(at) ^ inversion) >> 1);
  units *= load<i64>(powers + shift * 8);
  return rank < 0 ? -units : units;
}

/** Writes the same part as ../keys/decimal.ts does. The units are below 10^18. */
export function putUnits(out: usize, units: i64): usize {
  if (units === 0) return putByte(out, TAG_ZERO);
  let rest = <u64>abs(units);
  let digits = 1;
  for (let bound: u64 = 10; rest >= bound; bound *= 10) digits++;
  if (digits & 1) rest *= 10;
  while (rest % 100 === 0) rest /= 100;
  let count: usize = 0;
  for (; rest; rest /= 100) {
    store<u8>(pairs + count, <u32>(rest % 100) * 2 + <u32>(count > 0));
    count++;
  }
  const rank = digits - UNIT_PLACES + RANK_OF_MAGNITUDE_ZERO;
  const body = putByte(out, units < 0 ? TAG_ZERO - rank : TAG_ZERO + rank);
  for (out = body; count > 0; ) out = putByte(out, byteAt(pairs + --count));
  if (units < 0) invert(body, out);
  return out;
}
