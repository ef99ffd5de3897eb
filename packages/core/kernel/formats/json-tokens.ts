// JSON's strings, numbers and literals, as strictly as JSON.parse reads them. The line's terminator is a
// control character, which no token may hold, so no loop here can run past the line.

import { EXACT_DIGITS } from '../../src/kernel/cell-index';
import { FAULT_JSON_CUT_SHORT, FAULT_JSON_UNEXPECTED } from '../../src/kernel/protocol';
import {
  BACKSLASH,
  byteAt,
  CASE_BIT,
  CR,
  isDigit,
  LETTER_A,
  LETTER_E,
  LF,
  MINUS,
  POINT,
  QUOTE,
  SLASH,
  SPACE,
  TAB,
  ZERO,
} from '../base/ascii';
import { copy, findBefore } from '../base/bytes';
import { fail } from '../base/host';
import { putCodePoint } from '../base/utf8';
import { scratch } from '../base/window';
import { skipExponent } from '../keys/decimal';

export const FIRST_OF_FALSE: u32 = 0x66;
export const FIRST_OF_NULL: u32 = 0x6e;
export const FIRST_OF_TRUE: u32 = 0x74;
export const UNICODE_ESCAPE: u32 = 0x75;
/** Four letters each, as a u32. */
const NULL: u32 = 0x6c6c756e;
const TRUE: u32 = 0x65757274;
const ALSE: u32 = 0x65736c61;
/** The length of `e99`. */
const SHORT_EXPONENT: usize = 3;

export let lineStart: usize = 0;
let lineEnd: usize = 0;
/** From the first to the last number in the line that a double may not hold. The start is zero if there is none. */
export let longStart: usize = 0;
export let longEnd: usize = 0;

export function openLine(start: usize, end: usize): void {
  lineStart = start;
  lineEnd = end;
  longStart = 0;
}

export function reject(at: usize): void {
  fail(skipSpace(at) === lineEnd ? FAULT_JSON_CUT_SHORT : FAULT_JSON_UNEXPECTED, lineStart, at);
}

export function expect(at: usize, byte: u32): usize {
  if (byteAt(at) !== byte) reject(at);
  return at + 1;
}

export function skipSpace(at: usize): usize {
  while (
    byteAt(at) <= SPACE &&
    at < lineEnd &&
    (byteAt(at) === SPACE || byteAt(at) === TAB || byteAt(at) === CR)
  )
    at++;
  return at;
}

/** Passes over a number or a literal. */
export function skipScalar(at: usize): usize {
  const first = byteAt(at);
  if (first === MINUS || isDigit(first)) return inline.always(skipNumber(at));
  const word = load<u32>(at);
  if (word === NULL || word === TRUE) return at + 4;
  if (first === FIRST_OF_FALSE && load<u32>(at, 1) === ALSE) return at + 5;
  return skipLiteral(at, first === FIRST_OF_TRUE ? 'true' : first === FIRST_OF_FALSE ? 'false' : 'null');
}

function skipLiteral(at: usize, word: string): usize {
  for (let index = 0; index < word.length; index++) at = expect(at, word.charCodeAt(index));
  return at;
}

function skipNumber(start: usize): usize {
  let at = start + <usize>(byteAt(start) === MINUS);
  at = byteAt(at) === ZERO ? at + 1 : inline.always(expectDigits(at));
  if (byteAt(at) === POINT) at = inline.always(expectDigits(at + 1));
  const end = (byteAt(at) | CASE_BIT) === LETTER_E ? skipExponent(at, lineEnd) : at;
  if (at - start > <usize>EXACT_DIGITS || end - at > SHORT_EXPONENT) {
    if (!longStart) longStart = start;
    longEnd = end;
  }
  return end;
}

function expectDigits(at: usize): usize {
  if (!isDigit(byteAt(at))) reject(at);
  while (true) {
    const values = i8x16.sub(v128.load(at), i8x16.splat(<i8>ZERO));
    const others = i8x16.bitmask(i8x16.add_sat_u(values, i8x16.splat(<i8>(0x80 - 10))));
    if (others) return at + ctz(others);
    at += 16;
  }
}

/** Starts after the opening quote, and returns the position after the closing one. */
export function skipString(at: usize): usize {
  while (true) {
    const bytes = v128.load(at);
    // Flipping one bit makes a quote the next byte after the control characters, which stay among themselves.
    const flipped = v128.xor(bytes, i8x16.splat(<i8>(QUOTE ^ SPACE)));
    const stops = i8x16.eq(i8x16.min_u(flipped, i8x16.splat(<i8>SPACE)), flipped);
    const hits = i8x16.bitmask(v128.or(stops, i8x16.eq(bytes, i8x16.splat(<i8>BACKSLASH))));
    if (!hits) {
      at += 16;
      continue;
    }
    at += ctz(hits);
    if (byteAt(at) === QUOTE) return at + 1;
    at = skipEscape(at);
  }
}

function skipEscape(at: usize): usize {
  at = expect(at, BACKSLASH);
  escapedUnit(at);
  return at + (byteAt(at) === UNICODE_ESCAPE ? 5 : 1);
}

/** The UTF-16 unit that the escape whose letter is at `at` stands for. */
export function escapedUnit(at: usize): u32 {
  const letter = byteAt(at);
  if (letter === QUOTE || letter === BACKSLASH || letter === SLASH) return letter;
  if (letter === 0x62) return 0x08; // \b
  if (letter === 0x66) return 0x0c; // \f
  if (letter === 0x6e) return LF;
  if (letter === 0x72) return CR;
  if (letter === 0x74) return TAB;
  at = expect(at, UNICODE_ESCAPE);
  let unit: u32 = 0;
  for (const end = at + 4; at < end; at++) {
    const hexLetter = (byteAt(at) | CASE_BIT) - LETTER_A;
    if (!isDigit(byteAt(at)) && hexLetter >= 6) reject(at);
    unit = unit * 16 + (isDigit(byteAt(at)) ? byteAt(at) - ZERO : hexLetter + 10);
  }
  return unit;
}

/** Writes the text of a string that has been checked to the scratch region, and returns its end. */
export function unescapeString(at: usize, end: usize): usize {
  let out = scratch;
  while (true) {
    const length = findBefore(at, end, BACKSLASH) - at;
    copy(out, at, length);
    out += length;
    at += length;
    if (at === end) return out;
    let codePoint = escapedUnit(at + 1);
    at = skipEscape(at);
    if (codePoint - 0xd800 < 0x400 && byteAt(at) === BACKSLASH && escapedUnit(at + 1) - 0xdc00 < 0x400) {
      codePoint = 0x10000 + ((codePoint - 0xd800) << 10) + escapedUnit(at + 1) - 0xdc00;
      at = skipEscape(at);
    }
    out = putCodePoint(out, codePoint);
  }
}
