// Decompresses Snappy a piece at a time. An element is a literal, or a copy of earlier output. Its first byte tells which:
//
//   llllll00                 a literal of l + 1 bytes. From 60 on, l - 59 more bytes hold its length less one
//   dddlll01 dddddddd        a copy of l + 4 bytes from a distance of 11 bits
//   llllll10 u16, ...11 u32  a copy of l + 1 bytes

import { byteAt } from '../base/ascii';
import { copy } from '../base/bytes';

const LONG_LITERAL: u32 = 60;

let inputAt: usize = 0;
let literalLeft: usize = 0;

/** Where `unsnappy` stopped in its input. */
export function snappyInputAt(): usize {
  return inputAt;
}

/** How much of a literal it has left there. */
export function snappyLiteralLeft(): usize {
  return literalLeft;
}

/**
 * Goes on until the input ends or the output reaches `limit`, which a copy may pass by 63 bytes. `literal` is what the
 * last call has left. Returns the end of the output, or 0 at a copy from before `history`.
 */
export function unsnappy(
  at: usize,
  end: usize,
  literal: usize,
  history: usize,
  out: usize,
  limit: usize,
): usize {
  while (true) {
    if (literal) {
      const length = min(literal, min(end - at, limit - out));
      copy(out, at, length);
      at += length;
      out += length;
      literal -= length;
    }
    if (out >= limit || at >= end) break;
    const tag = byteAt(at);
    const kind = tag & 3;
    const upper = tag >> 2;
    const next = load<u32>(at, 1);
    if (kind === 0) {
      if (upper < 16 && at + 17 <= end && out + 16 <= limit) {
        v128.store(out, v128.load(at, 1));
        at += upper + 2;
        out += upper + 1;
        continue;
      }
      const extra = upper < LONG_LITERAL ? 0 : upper - (LONG_LITERAL - 1);
      if (at + 1 + extra > end) break;
      literal = min<u32>(extra ? next & (u32.MAX_VALUE >> (32 - 8 * extra)) : upper, i32.MAX_VALUE) + 1;
      at += 1 + extra;
      continue;
    }
    const extra: u32 = 1 << (kind - 1);
    if (at + 1 + extra > end) break;
    const length = select<u32>((upper & 7) + 4, upper + 1, kind === 1);
    const distance =
      (next & (u32.MAX_VALUE >> (32 - 8 * extra))) | select<u32>((tag >> 5) << 8, 0, kind === 1);
    if (distance - 1 >= out - history) return 0;
    repeat(out, distance, length);
    at += 1 + extra;
    out += length;
  }
  inputAt = at;
  literalLeft = literal;
  return out;
}

/** The copy may overlap its source, and so moves no more than `distance` bytes at once. */
function repeat(out: usize, distance: usize, length: usize): void {
  const end = out + length;
  if (distance >= 16) for (; out < end; out += 16) v128.store(out, v128.load(out - distance));
  else if (distance >= 8) for (; out < end; out += 8) store<u64>(out, load<u64>(out - distance));
  else for (; out < end; out++) store<u8>(out, load<u8>(out - distance));
}
