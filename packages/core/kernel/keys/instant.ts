// A point in time as a key: a tag, 6 bytes of seconds since 1970 and 4 bytes of nanoseconds.

import { SECONDS_BIAS, TAG_DATE } from '../../src/kernel/tags';
import { byteAt, MINUS, POINT, skipDigits, ZERO } from '../base/ascii';
import { putByte, storeBigEndian } from '../base/bytes';

/** The range of a JavaScript Date has 16 digits of milliseconds. */
const MAX_MILLISECOND_DIGITS: usize = 16;

export function putInstant(out: usize, seconds: i64, nanoseconds: i64): usize {
  out = putByte(out, TAG_DATE);
  storeBigEndian(out, (seconds + SECONDS_BIAS) << 16);
  storeBigEndian(out + 6, nanoseconds << 32);
  return out + 10;
}

export function putMilliseconds(out: usize, milliseconds: f64): usize {
  const seconds = floor(milliseconds / 1000);
  return putInstant(out, <i64>seconds, <i64>nearest((milliseconds - seconds * 1000) * 1e6));
}

/**
 * Takes a JSON number for milliseconds since 1970, as `new Date` does. Returns zero if it is not plain digits within a
 * Date's range.
 */
export function putEpochNumber(out: usize, start: usize, end: usize): usize {
  const negative = byteAt(start) === MINUS;
  const digits = start + <usize>negative;
  const point = skipDigits(digits, end);
  const digitsEnd = byteAt(point) === POINT ? skipDigits(point + 1, end) : point;
  if (digitsEnd < end || point - digits > MAX_MILLISECOND_DIGITS) return 0;

  const milliseconds = valueOfDigits(digits, point);
  const seconds = milliseconds / 1000;
  const nanoseconds = (milliseconds % 1000) * 1_000_000 + billionths(min(point + 1, end), end) / 1000;
  if (!negative) return putInstant(out, seconds, nanoseconds);
  return nanoseconds
    ? putInstant(out, -seconds - 1, 1_000_000_000 - nanoseconds)
    : putInstant(out, -seconds, 0);
}

/**
 * Reads Unix time where its length tells the unit: seconds from 1973 to 2033, and milliseconds, microseconds or
 * nanoseconds from 2001 to 2033. Returns zero for any other text.
 */
export function putUnixTime(out: usize, start: usize, end: usize): usize {
  const point = skipDigits(start, end);
  const count = point - start;
  const isRecent = byteAt(start) === ZERO + 1 && count >= 10 && count <= 19 && count % 3 === 1;
  if (!isRecent && (count !== 9 || byteAt(start) === ZERO)) return 0;
  const secondsEnd = min(point, start + 10);
  const hasFraction = point < end && point === secondsEnd && byteAt(point) === POINT;
  const fraction = secondsEnd + <usize>hasFraction;
  if (skipDigits(fraction, end) < end) return 0;
  return putInstant(out, valueOfDigits(start, secondsEnd), billionths(fraction, end));
}

export function valueOfDigits(at: usize, end: usize): i64 {
  let value: i64 = 0;
  for (; at < end; at++) value = value * 10 + <i64>(byteAt(at) - ZERO);
  return value;
}

/** The digits after a decimal point, in billionths. */
export function billionths(start: usize, end: usize): i64 {
  let value = valueOfDigits(start, min(end, start + 9));
  for (let places = end - start; places < 9; places++) value *= 10;
  return value;
}

/** Days since 1970 in the Gregorian calendar, counting years from March so that leap days come last. */
export function daysSinceEpoch(year: i32, month: i32, day: i32): i32 {
  // One 400-year cycle is added to keep the divisions away from negative numbers.
  const years = year + 400 - <i32>(month < 3);
  const daysToMonth = (153 * ((month + 9) % 12) + 2) / 5;
  const daysToEpoch = 719_468 + 146_097;
  return years * 365 + years / 4 - years / 100 + years / 400 + daysToMonth + day - 1 - daysToEpoch;
}

export function isRealDay(year: i32, month: i32, day: i32): bool {
  if (month < 1 || month > 12 || day < 1) return false;
  return (
    day <= 28 || daysSinceEpoch(year, month, day) < daysSinceEpoch(year + month / 12, (month % 12) + 1, 1)
  );
}
