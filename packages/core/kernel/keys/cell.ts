// Copies a field into a record's key as it is, for TypeScript to read back. src/kernel/protocol.ts has the layout.

import { LONG_CELL, TAG_ASCII_CELL, TAG_UTF8_CELL } from '../../src/kernel/protocol';
import { copy, putByte } from '../base/bytes';

export function putCopy(out: usize, tag: u32, start: usize, end: usize): usize {
  const length = end - start;
  out = putByte(putByte(out, tag), <u32>min<usize>(length, LONG_CELL));
  if (length >= <usize>LONG_CELL) {
    store<u32>(out, <u32>length);
    out += 4;
  }
  copy(out, start, length);
  return out + length;
}

export function putTextCopy(out: usize, start: usize, end: usize): usize {
  return putCopy(out, isAscii(start, end) ? TAG_ASCII_CELL : TAG_UTF8_CELL, start, end);
}

export function isAscii(at: usize, end: usize): bool {
  for (; at < end; at += 16) {
    const high = i8x16.bitmask(v128.load(at));
    if (high) return at + ctz(high) >= end;
  }
  return true;
}
