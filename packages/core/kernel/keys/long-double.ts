// GNU sort's -g: the number that C's strtold reads at the start of a text, in decimal or in hexadecimal. It is rounded
// to the long double of x86, with a significand of 64 bits, because numbers that round alike are equal keys.
//
//   u8   the kind of value
//   u16  the binary exponent, from that of the smallest subnormal number    (not for zero, NaN or no number)
//   u64  the significand
//
// What follows the kind of a negative number is inverted.

import {
  byteAt,
  CASE_BIT,
  CR,
  isDigit,
  LETTER_A,
  MINUS,
  PLUS,
  POINT,
  SPACE,
  spells,
  TAB,
  ZERO,
} from '../base/ascii';
import { invert, putByte, storeBigEndian } from '../base/bytes';
import { bitLength, bitsFrom, divide, hasBitsBelow, multiplyAdd, setZero, widenTo } from './big-integer';
import { exponentOf, skipExponent } from './decimal';

const KIND_NO_NUMBER: u32 = 1;
const KIND_NAN: u32 = 2;
const KIND_NEGATIVE_NAN: u32 = 3;
const KIND_NEGATIVE: u32 = 4;
const KIND_ZERO: u32 = 5;
const KIND_POSITIVE: u32 = 6;

const LETTER_P: u32 = 0x70;
const LETTER_X: u32 = 0x78;

const PRECISION = 64;
/** The powers of two that the last bit of a significand can stand for. */
const LEAST_EXPONENT = -16_445;
const INFINITE_EXPONENT = 16_384 - PRECISION + 1;
/** Every long double but zero lies between these powers of ten, and between these powers of two. */
const DECIMAL_RANGE: i64 = 4960;
const BINARY_RANGE: i64 = 16_500;
/** No value halfway between two long doubles has more digits. Of later ones it only matters whether all are zero. */
const MOST_DIGITS = 11_600;
/** The highest power of five in a u32 is the 13th. */
const MOST_FIVES = 13;

// What `readDigits` found. The value is the big integer times the base to the power of `scale`.
let digitCount = 0;
let scale: i64 = 0;
/** Whether the value is a little more than that. */
let isInexact = false;

export function putLongDouble(out: usize, at: usize, end: usize): usize {
  while (at < end && (byteAt(at) === SPACE || byteAt(at) - TAB <= CR - TAB)) at++;
  const negative = at < end && byteAt(at) === MINUS;
  if (negative || (at < end && byteAt(at) === PLUS)) at++;
  if (!startsWithDigits(at, end, 10)) {
    const wordEnd = min(at + 3, end);
    if (spells('inf', at, wordEnd)) return putParts(out, negative, INFINITE_EXPONENT, 0);
    if (spells('nan', at, wordEnd)) return putByte(out, negative ? KIND_NEGATIVE_NAN : KIND_NAN);
    return putByte(out, KIND_NO_NUMBER);
  }
  const isHex =
    byteAt(at) === ZERO && (byteAt(at + 1) | CASE_BIT) === LETTER_X && startsWithDigits(at + 2, end, 16);
  at = isHex ? readDigits(at + 2, end, 16) : readDigits(at, end, 10);
  if (digitCount === 0) return putByte(out, KIND_ZERO);
  return isHex
    ? putTimesTwos(out, negative, scale * 4 + exponentOf(at, skipExponent(at, end, LETTER_P)))
    : putTimesTens(out, negative, scale + exponentOf(at, skipExponent(at, end)));
}

function digitAt(at: usize): u32 {
  const byte = byteAt(at);
  if (isDigit(byte)) return byte - ZERO;
  const letter = (byte | CASE_BIT) - LETTER_A;
  return letter < 6 ? letter + 10 : u32.MAX_VALUE;
}

function startsWithDigits(at: usize, end: usize, base: u32): bool {
  if (at < end && byteAt(at) === POINT) at++;
  return at < end && digitAt(at) < base;
}

/** Reads digits with one optional point into the big integer, several at a time. Returns their end. */
function readDigits(at: usize, end: usize, base: u32): usize {
  setZero();
  digitCount = 0;
  scale = 0;
  isInexact = false;
  let group: u32 = 0;
  let groupSize: u32 = 1;
  for (let isFraction = false; at < end; at++) {
    const digit = digitAt(at);
    if (digit >= base) {
      if (isFraction || byteAt(at) !== POINT) break;
      isFraction = true;
      continue;
    }
    if (isFraction) scale--;
    if (digitCount === MOST_DIGITS) {
      scale++;
      if (digit) isInexact = true;
    } else if (digit || digitCount) {
      digitCount++;
      group = group * base + digit;
      groupSize *= base;
      if (groupSize <= u32.MAX_VALUE / 16) continue;
      multiplyAdd(groupSize, group);
      group = 0;
      groupSize = 1;
    }
  }
  multiplyAdd(groupSize, group);
  return at;
}

/** Writes the big integer times 10^power, which is 5^power times 2^power. */
function putTimesTens(out: usize, negative: bool, power: i64): usize {
  if (power + digitCount > DECIMAL_RANGE) return putParts(out, negative, INFINITE_EXPONENT, 0);
  if (power + digitCount < -DECIMAL_RANGE) return putByte(out, KIND_ZERO);
  const fives = <i32>abs(power);
  // A division by five takes less than 7/3 bits, and the quotient must keep more bits than a significand has.
  const shift = power < 0 ? widenTo(PRECISION + 3 + (fives * 7) / 3) : 0;
  for (let left = fives; left > 0; left -= MOST_FIVES) {
    const factor = <u32>5 ** <u32>min(left, MOST_FIVES);
    if (power > 0) multiplyAdd(factor, 0);
    else if (divide(factor)) isInexact = true;
  }
  return putTimesTwos(out, negative, power - shift);
}

/** Writes the big integer times 2^power, rounded to the nearest long double, or to the even one of two. */
function putTimesTwos(out: usize, negative: bool, power: i64): usize {
  if (power + bitLength() > BINARY_RANGE) return putParts(out, negative, INFINITE_EXPONENT, 0);
  if (power + bitLength() < -BINARY_RANGE) return putByte(out, KIND_ZERO);
  const exponent = <i32>power - widenTo(PRECISION + 1);
  let dropped = max(bitLength() - PRECISION, LEAST_EXPONENT - exponent);
  let significand = bitsFrom(dropped);
  const isHalfOrMore = (bitsFrom(dropped - 1) & 1) !== 0;
  if (isHalfOrMore && (isInexact || (significand & 1) !== 0 || hasBitsBelow(dropped - 1))) {
    significand++;
    if (significand === 0) {
      significand = (<u64>1) << (PRECISION - 1);
      dropped++;
    }
  }
  if (significand === 0) return putByte(out, KIND_ZERO);
  if (exponent + dropped >= INFINITE_EXPONENT) return putParts(out, negative, INFINITE_EXPONENT, 0);
  return putParts(out, negative, exponent + dropped, significand);
}

function putParts(out: usize, negative: bool, exponent: i32, significand: u64): usize {
  out = putByte(out, negative ? KIND_NEGATIVE : KIND_POSITIVE);
  store<u16>(out, bswap<u16>(<u16>(exponent - LEAST_EXPONENT)));
  storeBigEndian(out + 2, significand);
  if (negative) invert(out, out + 10);
  return out + 10;
}
