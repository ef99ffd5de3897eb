// Tells whether valid JSON is spelt just as JSON.stringify would spell its value. In doubt the answer is no.

import { EXACT_DIGITS } from '../../src/kernel/cell-index';
import {
  BACKSLASH,
  byteAt,
  CLOSE_BRACE,
  COLON,
  isDigit,
  MINUS,
  OPEN_BRACE,
  POINT,
  QUOTE,
  SLASH,
  SPACE,
  skipDigits,
  ZERO,
} from '../base/ascii';
import { findEither } from '../base/bytes';
import { skipExponent } from '../keys/decimal';
import { UNICODE_ESCAPE } from './json-tokens';

const MOST_NAMES: u32 = 256;
/** A stack with a hash of each name in the objects that are open. A zero comes before the names of each. */
const names = memory.data(MOST_NAMES * 4);
/** `0000` as a u32. JavaScript writes a tiny number with an exponent. */
const ZEROS: u32 = 0x30303030;

export function isSpeltAsStringified(at: usize, end: usize): bool {
  let top = names;
  while (at < end) {
    const byte = byteAt(at++);
    if (byte <= SPACE || top === names + MOST_NAMES * 4) return false;
    if (byte === QUOTE) {
      const start = at;
      at = afterString(at);
      if (!at) return false;
      if (byteAt(at) !== COLON) continue;
      // An object puts names that are integers first, and keeps a repeated name once.
      if (isDigit(byteAt(start))) return false;
      const hash = hashOf(start, at);
      for (let name = top - 4; load<u32>(name); name -= 4) if (load<u32>(name) === hash) return false;
      store<u32>(top, hash);
      top += 4;
    } else if (byte === MINUS || isDigit(byte)) {
      at = afterNumber(at - 1, end);
      if (!at) return false;
    } else if (byte === OPEN_BRACE) {
      store<u32>(top, 0);
      top += 4;
    } else if (byte === CLOSE_BRACE) {
      do top -= 4;
      while (load<u32>(top));
    }
  }
  return true;
}

/** Returns zero at an escape that may be needless. */
function afterString(at: usize): usize {
  for (at = findEither(at, QUOTE, BACKSLASH); byteAt(at) !== QUOTE; at = findEither(at + 2, QUOTE, BACKSLASH))
    if (byteAt(at + 1) === SLASH || byteAt(at + 1) === UNICODE_ESCAPE) return 0;
  return at + 1;
}

/** Returns zero if the number may have a shorter spelling. */
function afterNumber(start: usize, end: usize): usize {
  const first = start + <usize>(byteAt(start) === MINUS);
  let at = skipDigits(first, end);
  if (byteAt(at) === POINT) {
    const isTiny = load<u32>(at, 1) === ZEROS;
    at = skipDigits(at + 1, end);
    if (isTiny || byteAt(at - 1) === ZERO) return 0;
  } else if (first > start && byteAt(first) === ZERO) return 0;
  return at - first > <usize>EXACT_DIGITS || skipExponent(at, end) > at ? 0 : at;
}

/** It is never zero. */
function hashOf(at: usize, end: usize): u32 {
  let hash: u32 = 0;
  for (; at < end; at++) hash = hash * 131 + byteAt(at);
  return (hash << 1) | 1;
}
