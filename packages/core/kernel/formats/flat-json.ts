// Reads a line of JSON that is an object with known names, in a known order, and with only simple values. Any other line
// is left to JSON.parse, so only what is certainly valid is taken.

import { FLAT_FALSE, FLAT_NULL, FLAT_NUMBER, FLAT_TRUE, FLAT_VALUE } from '../../src/kernel/protocol';
import {
  BACKSLASH,
  byteAt,
  CLOSE_BRACE,
  COMMA,
  isDigit,
  MINUS,
  OPEN_BRACE,
  POINT,
  QUOTE,
  SPACE,
  ZERO,
} from '../base/ascii';
import { commonPrefix } from '../base/bytes';

/** Four letters of each word, as a u32. */
const NULL: u32 = 0x6c6c756e;
const TRUE: u32 = 0x65757274;
const ALSE: u32 = 0x65736c61;
/** A double holds every whole number of so many digits. */
const EXACT_DIGITS: usize = 15;

/**
 * `names` has `count` times a length byte and a quoted name with its colon. Writes a FLAT_VALUE for each name to `out`,
 * and returns whether the line is such an object. The line is ASCII.
 */
export function readFlatObject(at: usize, end: usize, names: usize, count: u32, out: usize): bool {
  for (let index: u32 = 0; index < count; index++) {
    if (byteAt(at++) !== (index ? COMMA : OPEN_BRACE)) return false;
    at += <usize>(byteAt(at) === SPACE);
    const length = <usize>byteAt(names++);
    if (commonPrefix(at, names, 0, length) < length) return false;
    names += length;
    at += length + <usize>(byteAt(at + length) === SPACE);
    at = at < end ? readValue(at, end, out + index * FLAT_VALUE) : 0;
    if (!at || at >= end) return false;
  }
  return byteAt(at) === CLOSE_BRACE && at + 1 === end;
}

/** Returns the end of the value, or zero if it is not simple. */
function readValue(at: usize, end: usize, out: usize): usize {
  const first = byteAt(at);
  if (first === QUOTE) return readString(at + 1, end, out);
  if (first === MINUS || isDigit(first)) return readNumber(at, end, out);
  const isFalse = first === 0x66 && load<u32>(at, 1) === ALSE;
  if (!isFalse && load<u32>(at) !== NULL && load<u32>(at) !== TRUE) return 0;
  store<i32>(out, isFalse ? FLAT_FALSE : first === 0x6e ? FLAT_NULL : FLAT_TRUE, 8);
  return at + 4 + <usize>isFalse;
}

function readString(start: usize, end: usize, out: usize): usize {
  for (let at = start; at < end; at += 16) {
    const bytes = v128.load(at);
    const marks = v128.or(
      i8x16.eq(bytes, i8x16.splat(<i8>QUOTE)),
      i8x16.eq(bytes, i8x16.splat(<i8>BACKSLASH)),
    );
    const stops = i8x16.bitmask(v128.or(marks, i8x16.lt_s(bytes, i8x16.splat(<i8>SPACE))));
    if (!stops) continue;
    at += ctz(stops);
    store<u32>(out, <u32>at, 8);
    store<u32>(out, <u32>start, 12);
    return byteAt(at) === QUOTE ? at + 1 : 0;
  }
  return 0;
}

function readNumber(at: usize, end: usize, out: usize): usize {
  const isNegative = byteAt(at) === MINUS;
  const start = at + <usize>isNegative;
  let units: i64 = 0;
  let scale: f64 = 1;
  for (at = start; at < end && isDigit(byteAt(at)); at++) units = units * 10 + byteAt(at) - ZERO;
  if (at === start || (byteAt(start) === ZERO && at > start + 1)) return 0;
  if (byteAt(at) === POINT && isDigit(byteAt(at + 1))) {
    for (at++; at < end && isDigit(byteAt(at)); at++) {
      units = units * 10 + byteAt(at) - ZERO;
      scale *= 10;
    }
  }
  // Both operands are exact, so the division rounds correctly.
  store<f64>(out, <f64>units / (isNegative ? -scale : scale));
  store<i32>(out, FLAT_NUMBER, 8);
  return at - start <= EXACT_DIGITS ? at : 0;
}
