// Writes levels and the indexes of a dictionary in Parquet's hybrid of run-length encoding and bit-packing:
//
//   a repeated number   varint count << 1       │ the number, in whole bytes
//   packed numbers      varint groups << 1 | 1  │ 8 numbers to a group, the lowest bit first

import { putByte } from '../base/bytes';

const GROUP: u32 = 8;
/** So many packed numbers have a header of one byte. */
const MOST_PACKED: u32 = 63 * GROUP;

let out: usize = 0;
let width: u32 = 0;
/** The header of the packed numbers that are being written, how many those are, and their bits after the last whole byte. */
let header: usize = 0;
let packed: u32 = 0;
let bits: u64 = 0;
let bitCount: u32 = 0;

export function putVarint(at: usize, number: u32): usize {
  for (; number >= 0x80; number >>= 7) at = putByte(at, number | 0x80);
  return putByte(at, number);
}

/** Encodes `count` u32 of `bitWidth` bits. Returns the end of the output, which needs 4 bytes for each and 32 more. */
export function encodeIndexes(indexes: usize, count: u32, bitWidth: u32, start: usize): usize {
  open(start, bitWidth);
  for (const end = indexes + count * 4; indexes < end; ) {
    const first = indexes;
    const index = load<u32>(first);
    do indexes += 4;
    while (indexes < end && load<u32>(indexes) === index);
    inline.always(putRun(index, <u32>(indexes - first) / 4));
  }
  return close();
}

/**
 * Encodes `count` runs of levels. A run is a u32: a definition level, a repetition level, and in the upper 16 bits how
 * many values have those. `shift` is 0 or 8, for the one level or the other. The output needs 16 bytes for each run.
 */
export function encodeLevels(runs: usize, count: u32, shift: u32, bitWidth: u32, start: usize): usize {
  open(start, bitWidth);
  for (const end = runs + count * 4; runs < end; ) {
    const level = (load<u32>(runs) >> shift) & 0xff;
    let length: u32 = 0;
    for (; runs < end && ((load<u32>(runs) >> shift) & 0xff) === level; runs += 4)
      length += load<u32>(runs) >> 16;
    putRun(level, length);
  }
  return close();
}

function open(start: usize, bitWidth: u32): void {
  out = start;
  width = bitWidth;
  packed = 0;
}

function putRun(number: u32, count: u32): void {
  // Only the last group may be incomplete, so a repeated number has to wait for the end of one.
  for (; count && (count < GROUP || packed % GROUP); count--) inline.always(pack(number));
  if (!count) return;
  endPacked();
  out = putVarint(out, count << 1);
  store<u32>(out, number);
  out += (width + 7) >> 3;
}

function pack(number: u32): void {
  if (!packed) {
    header = out++;
    bits = bitCount = 0;
  }
  bits |= (<u64>number) << bitCount;
  bitCount += width;
  store<u64>(out, bits);
  out += bitCount >> 3;
  bits >>= bitCount & ~7;
  bitCount &= 7;
  if (++packed === MOST_PACKED) endPacked();
}

function endPacked(): void {
  if (packed) store<u8>(header, ((packed / GROUP) << 1) | 1);
  packed = 0;
}

function close(): usize {
  while (packed % GROUP) pack(0);
  endPacked();
  return out;
}
