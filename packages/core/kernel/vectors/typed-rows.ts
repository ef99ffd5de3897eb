// Turns vectors into rows and back. A typed row has its fields in order, and each is a byte and then the value:
//
//   0          null
//   1 to 254   one more than the bytes of the value
//   255        the bytes of the value, as a u32

import { FIELD_BLANK, FIELD_KEY, FIELD_TEXT, VALUE_HEADER } from '../../src/kernel/protocol';
import { ORDER_DESCENDING, ORDER_FLOAT } from '../../src/kernel/vector-forms';
import { byteAt } from '../base/ascii';
import { copy, invert, putByte } from '../base/bytes';
import { isNotANumber, putFixedKey } from './order';
import { NO_VECTOR, PlacedVector, valueLength } from './vector';

const LONG_VALUE: u32 = 255;
/** The size of a part: the address of a PlacedVector and, for a key, its order. */
const PART: usize = 8;

let parts: usize = 0;
let keysEnd: usize = 0;
let partsEnd: usize = 0;
let packedTo: usize = 0;

/** The parts of the keys come first, and then those of the fields. */
export function openPacking(table: usize, keys: u32, fields: u32): void {
  parts = table;
  keysEnd = table + keys * PART;
  partsEnd = keysEnd + fields * PART;
}

export function packedEnd(): usize {
  return packedTo;
}

/**
 * Writes a record for each of the listed `rows`, as the scanner of values takes it: the fields of the keys, then up to
 * two f64 from `stamps`, then the typed row. Returns how many of the records have fitted before `limit`.
 */
export function packRows(
  rows: usize,
  count: u32,
  stamps: usize,
  stampsEach: u32,
  out: usize,
  limit: usize,
): u32 {
  for (let index: u32 = 0; index < count; index++) {
    packedTo = out;
    const row = load<u32>(rows + index * 4);
    let part = parts;
    for (out += VALUE_HEADER; part < keysEnd && out; part += PART)
      out = inline.always(putKeyField(out, limit, load<PlacedVector>(part), row, load<u32>(part, 4)));
    if (!out) return index;
    const payload = out;
    v128.store(out, v128.load(stamps + index * stampsEach * 8));
    for (out += stampsEach * 8; part < partsEnd && out; part += PART)
      out = inline.always(putTypedField(out, limit, load<PlacedVector>(part), row));
    if (!out) return index;
    store<u32>(packedTo, payload - packedTo - VALUE_HEADER);
    store<u32>(packedTo, out - payload, 4);
  }
  packedTo = out;
  return count;
}

/** Returns 0 if there is no room. What is short goes into the padding after `limit`. */
function putKeyField(out: usize, limit: usize, vector: PlacedVector, row: u32, order: u32): usize {
  if (out > limit) return 0;
  if (vector.isNull(row)) return putByte(out, FIELD_BLANK);
  const start = inline.always(vector.locate(row));
  const length = valueLength;
  const content = out + 5;
  let end = content + length;
  if ((vector.dictionary === NO_VECTOR ? vector : vector.dictionary).width === 0) {
    if (end > limit) return 0;
    store<u8>(out, FIELD_TEXT);
    inline.always(copy(content, start, length));
  } else {
    const kind = order & ~ORDER_DESCENDING;
    if (kind === ORDER_FLOAT && isNotANumber(start, length)) return putByte(out, FIELD_BLANK);
    store<u8>(out, FIELD_KEY);
    end = putFixedKey(content, start, length, kind);
    if (order & ORDER_DESCENDING) invert(content, end);
  }
  store<u32>(out, end - content, 1);
  return end;
}

function putTypedField(out: usize, limit: usize, vector: PlacedVector, row: u32): usize {
  if (vector.isNull(row)) return out > limit ? 0 : putByte(out, 0);
  const start = inline.always(vector.locate(row));
  const length = valueLength;
  if (out + length > limit) return 0;
  out = putByte(out, min(length + 1, LONG_VALUE));
  if (length + 1 >= LONG_VALUE) {
    store<u32>(out, length);
    out += 4;
  }
  inline.always(copy(out, start, length));
  return out + length;
}

/**
 * Makes a vector of the next field of `count` typed rows. `cursors` has the address at which each row stands, and those
 * move on. With a `width` of 0 it writes `offsets`. Returns the end of the values.
 */
export function unpackField(
  cursors: usize,
  count: u32,
  width: u32,
  present: usize,
  offsets: usize,
  values: usize,
): usize {
  let out = values;
  if (!width) store<u32>(offsets, 0);
  for (let row: u32 = 0; row < count; row++) {
    let at: usize = load<u32>(cursors + row * 4);
    const head = byteAt(at++);
    let length = head - <u32>(head !== 0);
    if (head === LONG_VALUE) {
      length = load<u32>(at);
      at += 4;
    }
    store<u8>(present + row, <u32>(head !== 0));
    store<u32>(cursors + row * 4, at + length);
    inline.always(copy(out, at, length));
    out += width ? width : length;
    if (!width) store<u32>(offsets + row * 4, out - values, 4);
  }
  return out;
}
