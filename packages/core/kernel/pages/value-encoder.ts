// Encodes the values of a chunk: finds the different ones for a dictionary, and writes values in the plain encoding.
// The vectors here have no null and no dictionary. `rows` lists some of their rows, or is 0 for all of them.

import { PLAIN_BARE, PLAIN_BIG, PLAIN_BITS, PLAIN_SIZED } from '../../src/kernel/vector-forms';
import { byteAt } from '../base/ascii';
import { commonPrefix, copy } from '../base/bytes';
import { listed } from '../vectors/order';
import { offsetOf, PlacedVector, valueLength } from '../vectors/vector';

/** An odd number near 2 ** 64 over the golden ratio. The high bits of a product with it make a good hash. */
export const MULTIPLIER: u64 = ((<u64>0x9e3779b1) << 32) | 0x85ebca87;
/** Values that were chosen to have one hash get no dictionary, and so take no longer than others. */
const MOST_PROBES: u32 = 256;
/** With one in so many of the most entries, a sample of so many rows tells whether it is worth going on. */
const EARLY: u32 = 8;
const SAMPLE: u32 = 512;

/** An entry of the table has 16 bits of its value's hash, which are its mark, and below them one more than its index. */
let mark: u32 = 0;

/**
 * Writes a u32 to `indexes` for each row, and one to `firsts` for each different value: the first row that has it.
 * `table` has room for 2 ** `bits` u32. Returns how many values differ, or 0 if more than `most`, which is below 2 ** 16.
 */
export function findDistinct(
  vector: PlacedVector,
  most: u32,
  table: usize,
  bits: u32,
  indexes: usize,
  firsts: usize,
): u32 {
  memory.fill(table, 0, 4 << bits);
  let count: u32 = 0;
  for (let row: u32 = 0, rows = vector.length; row < rows; row++) {
    const slot = inline.always(slotOf(vector, row, table, bits, firsts));
    if (!slot) return 0;
    if (!load<u32>(slot)) {
      if (count === most) return 0;
      store<u32>(firsts + count * 4, row);
      store<u32>(slot, mark | ++count);
      if (count === most / EARLY && count >= SAMPLE && seemsDistinct(vector, row, table, bits, firsts))
        return 0;
    }
    store<u32>(indexes + row * 4, load<u16>(slot) - 1);
  }
  return count;
}

/**
 * Whether the rows up to `last` have hardly repeated, and a sample of those after it hardly has their values. If the
 * values had few enough kinds for a dictionary, one in EARLY of the sample would be known.
 */
function seemsDistinct(vector: PlacedVector, last: u32, table: usize, bits: u32, firsts: usize): bool {
  if (last > vector.length / EARLY / 2) return false;
  let known: u32 = 0;
  for (let index: u32 = 0; index < SAMPLE; index++) {
    const row = last + 1 + (<u32>((<u64>index * MULTIPLIER) >> 32) % (vector.length - last - 1));
    const slot = slotOf(vector, row, table, bits, firsts);
    known += <u32>(slot !== 0 && load<u32>(slot) !== 0);
  }
  return known < SAMPLE / EARLY / 2;
}

/** The slot of the table that has a row's value, or else the empty one for it. Is 0 if that is too far. Sets `mark`. */
function slotOf(vector: PlacedVector, row: u32, table: usize, bits: u32, firsts: usize): usize {
  const offset = offsetOf(vector.offsets, vector.width, row);
  const length = offsetOf(vector.offsets, vector.width, row + 1) - offset;
  const start = vector.values + offset;
  const hash = inline.always(hashOf(start, length));
  mark = <u32>(hash >> 16) & 0xffff0000;
  for (let probe: u32 = 0; probe < MOST_PROBES; probe++) {
    const slot = table + ((<u32>(hash >> (64 - bits)) + probe) & ((1 << bits) - 1)) * 4;
    const entry = load<u32>(slot);
    if (!entry) return slot;
    if ((entry & 0xffff0000) !== mark) continue;
    const other = inline.always(vector.locate(load<u32>(firsts + ((entry & 0xffff) - 1) * 4)));
    if (valueLength === length && inline.always(commonPrefix(start, other, 0, length)) === length)
      return slot;
  }
  return 0;
}

function hashOf(at: usize, length: usize): u64 {
  let hash = <u64>length;
  for (; length > 8; length -= 8, at += 8) hash = rotl((hash ^ load<u64>(at)) * MULTIPLIER, 31);
  if (length) hash ^= load<u64>(at) & (u64.MAX_VALUE >> (64 - length * 8));
  hash *= MULTIPLIER;
  return (hash ^ (hash >> 32)) * MULTIPLIER;
}

/** Writes the values from `from` to `to` in one of the PLAIN forms, and returns their end. Numbers get `width` bytes. */
export function encodePlain(
  vector: PlacedVector,
  rows: usize,
  from: u32,
  to: u32,
  form: i32,
  width: u32,
  out: usize,
): usize {
  if (form === PLAIN_BITS) {
    memory.fill(out, 0, (to - from + 7) >> 3);
    for (let bit: u32 = 0; from + bit < to; bit++)
      store<u8>(out + (bit >> 3), byteAt(out + (bit >> 3)) | (byteAt(vector.start(from + bit)) << (bit & 7)));
    return out + ((to - from + 7) >> 3);
  }
  if (form === PLAIN_BARE && !rows) {
    const size = vector.start(to) - vector.start(from);
    memory.copy(out, vector.start(from), size);
    return out + size;
  }
  for (let index = from; index < to; index++) {
    const start = inline.always(vector.locate(listed(rows, index)));
    const length = <usize>valueLength;
    if (form === PLAIN_SIZED) {
      store<u32>(out, length);
      out += 4;
    }
    if (form === PLAIN_SIZED || form === PLAIN_BARE) {
      inline.always(copy(out, start, length));
      out += length;
      continue;
    }
    const sign: u32 = byteAt(start + length - 1) < 0x80 ? 0 : 0xff;
    for (let byte: usize = 0; byte < width; byte++)
      store<u8>(
        out + (form === PLAIN_BIG ? width - 1 - byte : byte),
        byte < length ? byteAt(start + byte) : sign,
      );
    out += width;
  }
  return out;
}
