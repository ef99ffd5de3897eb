// Reads levels, indexes and booleans, which are small numbers in a hybrid of two kinds of run:
//
//   varint 2n        one number, in whole bytes, that is repeated n times
//   varint 2n + 1    8n numbers of `width` bits each, from the lowest bit up

import { byteAt } from '../base/ascii';
import { allocate } from '../base/regions';

@unmanaged
class HybridCursor {
  /** Where the next run starts. */
  at: usize = 0;
  end: usize = 0;
  width: u32 = 0;
  /** The numbers that are left of the current run. */
  left: u32 = 0;
  repeated: u32 = 0;
  /** The byte and the bit of the next packed number. The byte is 0 in a run that repeats. */
  packed: usize = 0;
  bit: u32 = 0;
}

export function newHybridCursor(): HybridCursor {
  return changetype<HybridCursor>(allocate(offsetof<HybridCursor>()));
}

/** `width` is at most 32. With `isBare`, all the bytes are one packed run that has no header. */
export function openHybrid(cursor: HybridCursor, at: usize, end: usize, width: u32, isBare: bool): void {
  cursor.at = at;
  cursor.end = end;
  cursor.width = width;
  cursor.repeated = cursor.packed = 0;
  // Numbers of no bits are all 0, whatever the runs say.
  cursor.left = width ? 0 : u32.MAX_VALUE;
  if (isBare) openPacked(cursor, end - at);
}

/** Writes the next numbers as bytes. Returns the greatest, or -1 if the runs end first. */
export function takeHybridBytes(cursor: HybridCursor, out: usize, count: u32): f64 {
  return take<u8>(cursor, out, count);
}

export function takeHybridWords(cursor: HybridCursor, out: usize, count: u32): f64 {
  return take<u32>(cursor, out, count);
}

function take<Number>(cursor: HybridCursor, out: usize, count: u32): f64 {
  const width = cursor.width;
  let greatest: u32 = 0;
  while (count) {
    while (!cursor.left) if (!openRun(cursor)) return -1;
    const taken = min(count, cursor.left);
    const end = out + taken * sizeof<Number>();
    const packed = cursor.packed;
    if (packed) {
      const mask = ((<u64>1) << width) - 1;
      let bit = <u64>cursor.bit;
      for (; out < end; out += sizeof<Number>()) {
        const number = <u32>((load<u64>(packed + <usize>(bit >> 3)) >> (bit & 7)) & mask);
        store<Number>(out, number);
        greatest = max(greatest, number);
        bit += width;
      }
      cursor.packed += <usize>(bit >> 3);
      cursor.bit = <u32>bit & 7;
    } else {
      const numbers = v128.splat<Number>(<Number>cursor.repeated);
      for (; out < end; out += 16) v128.store(out, numbers);
      greatest = max(greatest, cursor.repeated);
    }
    out = end;
    cursor.left -= taken;
    count -= taken;
  }
  return <f64>greatest;
}

function openRun(cursor: HybridCursor): bool {
  let header: u32 = 0;
  for (let shift: u32 = 0, byte: u32 = 0x80; byte & 0x80; shift += 7) {
    if (cursor.at >= cursor.end || shift > 28) return false;
    byte = byteAt(cursor.at++);
    header |= (byte & 0x7f) << shift;
  }
  if (header & 1) {
    openPacked(cursor, <u64>(header >> 1) * cursor.width);
    return true;
  }
  const size = (cursor.width + 7) >> 3;
  cursor.repeated = load<u32>(cursor.at) & (u32.MAX_VALUE >> (32 - 8 * size));
  cursor.packed = 0;
  cursor.left = header >> 1;
  cursor.at += size;
  return cursor.at <= cursor.end;
}

/** Some writers leave out the bytes at the end of the last run that hold no number. */
function openPacked(cursor: HybridCursor, claimed: u64): void {
  const size = min<u64>(claimed, cursor.end - cursor.at);
  cursor.left = <u32>min<u64>((size * 8) / cursor.width, u32.MAX_VALUE);
  cursor.packed = cursor.at;
  cursor.bit = 0;
  cursor.at += <usize>size;
}
