// Text as a key: a tag, the UTF-8 bytes and a closing zero. The bytes 0 and 1 are written as 1 1 and 1 2,
// so that the closing zero is less than anything that a longer text goes on with.

import { TAG_TEXT } from '../../src/kernel/tags';
import { byteAt, CASE_BIT, isDigit, isLetter, skipDigits, ZERO } from '../base/ascii';
import { copy, putByte, storeBigEndian } from '../base/bytes';
import { foldCase } from '../base/host';
import { codePointAt, putCodePoint, sequenceLength } from '../base/utf8';

const ESCAPE: u32 = 1;
const LONG_NUMBER: usize = 0xff;
/**
 * Caches the results of the host's `foldCase`: pairs of a code point and its folded form, by the code point's low bits.
 */
const FOLD_SLOTS: u32 = 2048;
const foldCache = memory.data(FOLD_SLOTS * 8, 8);

function putEscaped(out: usize, byte: u32): usize {
  return byte > ESCAPE ? putByte(out, byte) : putByte(putByte(out, ESCAPE), byte + 1);
}

/** Code point order, which is the order of UTF-8's bytes. */
export function putText(out: usize, at: usize, end: usize): usize {
  out = putByte(out, TAG_TEXT);
  while (at < end) {
    const bytes = v128.load(at);
    v128.store(out, bytes);
    const escapes = i8x16.bitmask(i8x16.eq(i8x16.min_u(bytes, i8x16.splat(<i8>ESCAPE)), bytes));
    const plain = min<usize>(ctz(escapes | 0x10000), end - at);
    at += plain;
    out += plain;
    if (plain < 16 && at < end) out = putEscaped(out, byteAt(at++));
  }
  return putByte(out, 0);
}

/** GNU sort's -f: ASCII letters count as capitals. */
export function putUpper(out: usize, at: usize, end: usize): usize {
  out = putByte(out, TAG_TEXT);
  for (; at < end; at++) {
    const byte = byteAt(at);
    out = putEscaped(out, isLetter(byte) ? byte & ~CASE_BIT : byte);
  }
  return putByte(out, 0);
}

/** Every letter counts as its lower case. Bytes that are not UTF-8 stay as they are. */
export function putFolded(out: usize, at: usize, end: usize): usize {
  out = putByte(out, TAG_TEXT);
  while (at < end) {
    const byte = byteAt(at);
    const length = byte < 0x80 ? 1 : sequenceLength(at, end);
    if (length > 1) out = putCodePoint(out, folded(codePointAt(at, length)));
    else out = putEscaped(out, isLetter(byte) ? byte | CASE_BIT : byte);
    at += length;
  }
  return putByte(out, 0);
}

function folded(codePoint: u32): u32 {
  const slot = foldCache + (codePoint % FOLD_SLOTS) * 8;
  if (load<u32>(slot) !== codePoint) {
    store<u32>(slot, codePoint);
    store<u32>(slot, foldCase(codePoint), 4);
  }
  return load<u32>(slot, 4);
}

/** Natural order. A sequence of digits is written as `0`, its length and its digits, without leading zeros. */
export function putNatural(out: usize, at: usize, end: usize): usize {
  out = putByte(out, TAG_TEXT);
  while (at < end) {
    if (!isDigit(byteAt(at))) {
      out = putEscaped(out, byteAt(at++));
      continue;
    }
    while (at < end && byteAt(at) === ZERO) at++;
    const length = skipDigits(at, end) - at;
    out = putByte(putByte(out, ZERO), <u32>min(length, LONG_NUMBER));
    if (length >= LONG_NUMBER) {
      storeBigEndian(out, length);
      out += 8;
    }
    copy(out, at, length);
    out += length;
    at += length;
  }
  return putByte(out, 0);
}
