// Encodes the values of a chunk: finds the different ones for a dictionary, and writes values in the plain encoding.
// The vectors here have no null and no dictionary. `rows` lists some of their rows, or is 0 for all of them.

import { PLAIN_BARE, PLAIN_BIG, PLAIN_BITS, PLAIN_SIZED } from '../../src/kernel/vector-forms';
import { byteAt } from '../base/ascii';
import { commonPrefix, copy } from '../base/bytes';
import { listed } from '../vectors/order';
import { PlacedVector } from '../vectors/vector';

/** An odd number near 2 ** 64 over the golden ratio. The high bits of a product with it make a good hash. */
export const MULTIPLIER: u64 = ((<u64>0x9e3779b1) << 32) | 0x85ebca87;
/** Values that were chosen to have one hash get no dictionary, and so take no longer than others. */
const MOST_PROBES: u32 = 256;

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
  const mask: u32 = (1 << bits) - 1;
  let count: u32 = 0;
  for (let row: u32 = 0, rows = vector.length; row < rows; row++) {
    const start = vector.start(row);
    const length = vector.end(row) - start;
    const hash = inline.always(hashOf(start, length));
    // An entry of the table has 16 bits of the hash, and below them one more than the index.
    const mark = <u32>(hash >> 16) & 0xffff0000;
    let entry: u32;
    for (let probe: u32 = 0; ; probe++) {
      const slot = table + ((<u32>(hash >> (64 - bits)) + probe) & mask) * 4;
      entry = load<u32>(slot);
      if (!entry) {
        if (count === most || probe > MOST_PROBES) return 0;
        store<u32>(firsts + count * 4, row);
        entry = mark | ++count;
        store<u32>(slot, entry);
        break;
      }
      if ((entry & 0xffff0000) !== mark) continue;
      const first = load<u32>(firsts + ((entry & 0xffff) - 1) * 4);
      const other = vector.start(first);
      if (vector.end(first) - other === length && commonPrefix(start, other, 0, length) === length) break;
    }
    store<u32>(indexes + row * 4, (entry & 0xffff) - 1);
  }
  return count;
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
    const row = listed(rows, index);
    const start = vector.start(row);
    const length = vector.end(row) - start;
    if (form === PLAIN_SIZED) {
      store<u32>(out, length);
      out += 4;
    }
    if (form === PLAIN_SIZED || form === PLAIN_BARE) {
      copy(out, start, length);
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
