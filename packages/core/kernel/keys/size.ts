// Reads sizes as programs and people write them: `512`, `12 B`, `4.0K`, `900kB`, `1,5 GiB`, `256Mi`. The key is the exact
// number of bytes. As in Spillway's options, `M`, `Mi` and `MiB` count in 1024s and `MB` in 1000s, in any case.

import { TAG_ZERO } from '../../src/kernel/tags';
import {
  byteAt,
  CASE_BIT,
  isDigit,
  isLetter,
  LETTER_A,
  MINUS,
  PLUS,
  POINT,
  spells,
  ZERO,
} from '../base/ascii';
import { codePointAt, isSpace, sequenceLength } from '../base/utf8';
import { putDecimal, unpackDecimal, unpackedMagnitude } from './decimal';
import { putWrittenNumber } from './number';

/** For each letter from a to z, its place among the prefixes K, M, G, T, P, E, Z and Y. */
// biome-ignore format: a table
const POWERS = memory.data<u8>([0, 0, 0, 0, 6, 0, 3, 0, 0, 0, 1, 0, 2, 0, 0, 5, 0, 0, 0, 4, 0, 0, 0, 0, 8, 7]);
/** A number whose key is longer, which takes about 120 digits, is no size. */
const LONGEST_KEY: usize = 64;
/** 1024^8 has 25 digits. */
const ROOM_TO_GROW: usize = 32;
const digits = memory.data(<i32>(ROOM_TO_GROW + 2 * LONGEST_KEY)) + ROOM_TO_GROW;

/** 1 for `k` or `K`, 2 for `m` or `M`, and so on. Zero for any other byte. */
export function powerOfPrefix(byte: u32): i32 {
  return isLetter(byte) ? byteAt(POWERS + (byte | CASE_BIT) - LETTER_A) : 0;
}

/** Returns zero if the text is not a size. */
export function putSize(out: usize, start: usize, end: usize): usize {
  let unit = end;
  while (unit > start && isLetter(byteAt(unit - 1))) unit--;
  const power = unit < end ? powerOfPrefix(byteAt(unit)) : 0;
  const rest = unit + <usize>(power > 0);
  const isDecimal = spells('b', rest, end) || spells('byte', rest, end) || spells('bytes', rest, end);
  const isBinary = rest === end || (power > 0 && (spells('i', rest, end) || spells('ib', rest, end)));
  const numberEnd = skipSpacesBack(start, unit);
  if (!(isDecimal || isBinary) || !isBareNumber(start, numberEnd)) return 0;

  const partEnd = putWrittenNumber(out, start, numberEnd);
  if (!partEnd || power === 0 || byteAt(out) === TAG_ZERO) return partEnd;
  return partEnd - out > LONGEST_KEY ? 0 : scale(out, partEnd, isBinary ? 1024 : 1000, power);
}

/** Passes backwards over a space of any kind, or several, and returns the end of the text before them. */
function skipSpacesBack(start: usize, end: usize): usize {
  while (end > start) {
    let last = end - 1;
    while (last > start && end - last < 3 && (byteAt(last) & 0xc0) === 0x80) last--;
    const length = end - last;
    if (length > 1 && sequenceLength(last, end) !== length) break;
    if (!isSpace(length === 1 ? byteAt(last) : codePointAt(last, length))) break;
    end = last;
  }
  return end;
}

/** Rules out what else the reader of numbers takes, such as `$5`, `5%` and `(5)`. */
function isBareNumber(start: usize, end: usize): bool {
  if (start < end && (byteAt(start) === MINUS || byteAt(start) === PLUS)) start++;
  return start < end && (isDigit(byteAt(start)) || byteAt(start) === POINT) && isDigit(byteAt(end - 1));
}

/** Multiplies the number whose key lies from `out` to `partEnd` by `base` to the `power`, digit by digit. */
function scale(out: usize, partEnd: usize, base: u32, power: i32): usize {
  const negative = byteAt(out) < <u32>TAG_ZERO;
  const end = unpackDecimal(digits, out, partEnd);
  let start = digits;
  for (; power > 0; power--) {
    let carry: u32 = 0;
    let at = end;
    while (at > start || carry) {
      at--;
      if (at >= start) carry += (byteAt(at) - ZERO) * base;
      store<u8>(at, ZERO + (carry % 10));
      carry /= 10;
    }
    start = at;
  }
  return putDecimal(out, negative, start, end, unpackedMagnitude + <i64>(digits - start));
}
