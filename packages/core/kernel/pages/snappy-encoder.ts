// Compresses to Snappy's raw format: the length of the input as a varint, and then elements of these kinds.
//
//   literal      6 bits: length - 1, or 60 or 61 if that follows in one byte or two │ 00 │ the bytes
//   short copy   3 high bits of the distance, 3 bits: length - 4                    │ 01 │ u8 distance
//   copy         6 bits: length - 1                                                 │ 10 │ u16 distance

import { commonPrefix, copy, putByte } from '../base/bytes';
import { putVarint } from './hybrid-encoder';
import { MULTIPLIER } from './value-encoder';

/** The input is compressed in fragments, so that a place within one fits 16 bits. */
const FRAGMENT: usize = 0x10000;
const SHORTEST_MATCH: usize = 4;
const LONGEST_COPY: usize = 64;
/** A hash is made of the 8 bytes at a place, so none is made this close to the end. */
const MARGIN: usize = 8;
const MOST_HASH_BITS: u32 = 14;
/** For each hash, the place in the fragment that had it last. */
const seen = memory.data(2 << MOST_HASH_BITS, 16);

/** Returns the end of the output, which needs room for the input, a sixth of it and 32 bytes. */
export function compressSnappy(start: usize, end: usize, out: usize): usize {
  out = putVarint(out, <u32>(end - start));
  for (; start < end; start += FRAGMENT) out = putFragment(out, start, min(start + FRAGMENT, end));
  return out;
}

function putFragment(out: usize, start: usize, end: usize): usize {
  const bits = min(32 - clz(<u32>(end - start)), MOST_HASH_BITS);
  memory.fill(seen, 0, 2 << bits);
  let literals = start;
  for (let at = start + 1; at + MARGIN <= end; ) {
    const word = load<u64>(at);
    const slot = slotOf(word, bits);
    const earlier = start + load<u16>(slot);
    store<u16>(slot, <u16>(at - start));
    if (load<u32>(earlier) !== <u32>word) {
      // The longer nothing has matched, the more is passed over.
      at += 1 + ((at - literals) >> 5);
      continue;
    }
    const difference = load<u64>(earlier) ^ word;
    const length = difference ? <usize>ctz(difference) >> 3 : commonPrefix(earlier, at, MARGIN, end - at);
    if (at > literals) out = inline.always(putLiteral(out, literals, at - literals));
    out = inline.always(putCopies(out, <u32>(at - earlier), length));
    at += length;
    literals = at;
  }
  return literals < end ? putLiteral(out, literals, end - literals) : out;
}

/** Hashes five bytes. A match of four saves next to nothing, and would hide a longer one. */
function slotOf(word: u64, bits: u32): usize {
  return seen + ((<usize>(((word << 24) * MULTIPLIER) >> (64 - bits))) << 1);
}

function putLiteral(out: usize, start: usize, length: usize): usize {
  const last = <u32>length - 1;
  if (last < 60) out = putByte(out, last << 2);
  else {
    const size: u32 = last < 0x100 ? 1 : 2;
    store<u16>(out, <u16>last, 1);
    out = putByte(out, (59 + size) << 2) + size;
  }
  copy(out, start, length);
  return out + length;
}

function putCopies(out: usize, distance: u32, length: usize): usize {
  // Each but the last leaves enough for a short copy.
  for (; length > LONGEST_COPY; length -= LONGEST_COPY - SHORTEST_MATCH) {
    store<u32>(out, (distance << 8) | ((<u32>(LONGEST_COPY - SHORTEST_MATCH - 1)) << 2) | 2);
    out += 3;
  }
  const isShort = <u32>(length < 12) & <u32>(distance < 0x800);
  const tag = select<u32>(
    ((distance >> 8) << 5) | ((<u32>length - 4) << 2) | 1,
    ((<u32>length - 1) << 2) | 2,
    isShort,
  );
  store<u32>(out, (distance << 8) | tag);
  return out + 3 - isShort;
}
