// Decodes and encodes UTF-8, one code point at a time.

import { byteAt, SPACE } from './ascii';

/** The plain, no-break, thin and narrow no-break spaces. */
export function isSpace(character: u32): bool {
  return character === SPACE || character === 0xa0 || character === 0x2009 || character === 0x202f;
}

/** The length of the UTF-8 sequence at `at`, or 1 if the bytes there are not a sequence in its shortest form. */
export function sequenceLength(at: usize, end: usize): usize {
  const length: usize = clz(~(byteAt(at) << 24));
  if (length < 2 || length > 4 || at + length > end) return 1;
  for (let index: usize = 1; index < length; index++) {
    if ((byteAt(at + index) & 0xc0) !== 0x80) return 1;
  }
  const codePoint = codePointAt(at, length);
  return codePoint <= 0x10ffff && encodedLength(codePoint) === length ? length : 1;
}

/** Decodes a sequence of two to four bytes. */
export function codePointAt(at: usize, length: usize): u32 {
  let codePoint = byteAt(at) & (0x7f >> <u32>length);
  for (let index: usize = 1; index < length; index++)
    codePoint = (codePoint << 6) | (byteAt(at + index) & 0x3f);
  return codePoint;
}

function encodedLength(codePoint: u32): usize {
  return 1 + <usize>(codePoint >= 0x80) + <usize>(codePoint >= 0x800) + <usize>(codePoint >= 0x10000);
}

/** Encodes a code point. A lone surrogate gets three bytes like its neighbours, and so keeps its order. */
export function putCodePoint(out: usize, codePoint: u32): usize {
  const length = encodedLength(codePoint);
  for (let index = length - 1; index > 0; index--) {
    store<u8>(out + index, 0x80 | (codePoint & 0x3f));
    codePoint >>= 6;
  }
  store<u8>(out, length === 1 ? codePoint : codePoint | (0xff00 >> <u32>length));
  return out + length;
}
