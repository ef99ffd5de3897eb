// Compresses to LZ4's block format. lz4-napi reads it back, but is not used to compress: lz4-napi frees what it has
// compressed only when the event loop turns, so memory would grow all through a synchronous loop.
//
//   sequence: u8 literal count and match length, 4 bits each │ more of the count │ literals
//             │ u16 distance │ more of the length

import { commonPrefix, copy } from '../base/bytes';

const SHORTEST_MATCH: usize = 4;
const FURTHEST_MATCH: usize = 0xffff;
/** The format wants no match to start within the last 12 bytes, nor to reach into the last 5. */
const LAST_START: usize = 12;
const LAST_LITERALS: usize = 5;
const NIBBLE: usize = 15;
const HASH_BITS = 12;
/** For each hash of four bytes, where they were seen last. */
const seen = memory.data(4 << HASH_BITS, 16);

/** Returns the end of the output, which needs room for the input, a 255th of it and 16 bytes. */
export function compressLz4(start: usize, end: usize, out: usize): usize {
  memory.fill(seen, 0, 4 << HASH_BITS);
  let literals = start;
  for (let at = start; at + LAST_START < end; ) {
    const word = load<u32>(at);
    const slot = seen + (((word * 0x9e3779b1) >> (32 - HASH_BITS)) << 2);
    const earlier: usize = load<u32>(slot);
    store<u32>(slot, <u32>at);
    if (!earlier || at - earlier > FURTHEST_MATCH || load<u32>(earlier) !== word) {
      // The longer nothing has matched, the more is passed over.
      at += 1 + ((at - literals) >> 6);
      continue;
    }
    const length = commonPrefix(earlier, at, SHORTEST_MATCH, end - LAST_LITERALS - at);
    out = putLiterals(out, literals, at - literals, length - SHORTEST_MATCH);
    store<u16>(out, <u16>(at - earlier));
    out = putRest(out + 2, length - SHORTEST_MATCH);
    at += length;
    literals = at;
  }
  return putLiterals(out, literals, end - literals, 0);
}

function putLiterals(out: usize, start: usize, count: usize, matchLength: usize): usize {
  store<u8>(out, <u8>((min(count, NIBBLE) << 4) | min(matchLength, NIBBLE)));
  out = putRest(out + 1, count);
  copy(out, start, count);
  return out + count;
}

/** Writes what a number's four bits could not hold. */
function putRest(out: usize, number: usize): usize {
  if (number < NIBBLE) return out;
  for (number -= NIBBLE; number >= 255; number -= 255) store<u8>(out++, 255);
  store<u8>(out, <u8>number);
  return out + 1;
}
