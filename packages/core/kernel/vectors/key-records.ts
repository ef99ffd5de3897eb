// Lays out rows of vectors as the keys of records with no payload, just as the host would lay out their values.
// src/kernel/protocol.ts has that layout.

import {
  FIELD_BLANK,
  FIELD_DIGITS,
  FIELD_FALSE,
  FIELD_KEY,
  FIELD_NUMBER,
  FIELD_TEXT,
  FIELD_TRUE,
  TAG_CLONE_CELL,
  VALUE_HEADER,
} from '../../src/kernel/protocol';
import {
  AS_BIGINT_CELL,
  AS_BOOLEAN,
  AS_FLOAT,
  AS_TEXT,
  AS_UNSIGNED,
  VECTOR_FIELD_ROOM,
} from '../../src/kernel/vector-keys';
import { byteAt, MINUS, ZERO } from '../base/ascii';
import { copy, putByte } from '../base/bytes';
import { NO_VECTOR, PlacedVector } from './vector';

/** Two u32: the address of a vector, and one of the AS constants. */
const KEY_SIZE: usize = 8;
const EXACT_BOUND: u64 = (<u64>1) << 53;
/** How the clone format of src/codec starts a BigInt. */
const CLONED_BIGINT: u32 = 0x5a0fff;

/**
 * Writes a record for each row whose u32 number stands at `rows`, and returns their end. Returns zero if they would pass
 * `limit`, or at a float with many digits, which the host spells out.
 */
export function putVectorKeys(
  rows: usize,
  count: usize,
  keys: usize,
  keyCount: usize,
  out: usize,
  limit: usize,
): usize {
  for (const last = rows + count * 4; rows < last; rows += 4) {
    const row = load<u32>(rows);
    const record = out;
    out += VALUE_HEADER;
    for (let key = keys; key < keys + keyCount * KEY_SIZE; key += KEY_SIZE) {
      const vector = changetype<PlacedVector>(load<u32>(key));
      const form = load<i32>(key, 4);
      if (out + VECTOR_FIELD_ROOM > limit) return 0;
      if (vector.isNull(row)) {
        out = putByte(out, FIELD_BLANK);
        continue;
      }
      const start = vector.start(row);
      const isWide = (vector.dictionary === NO_VECTOR ? vector : vector.dictionary).width === 8;
      if (form === AS_TEXT) out = putSized(out, FIELD_TEXT, start, vector.end(row) - start, limit);
      else if (form === AS_FLOAT) out = putFloat(out, isWide ? load<f64>(start) : load<f32>(start));
      else if (form === AS_BOOLEAN) out = putByte(out, byteAt(start) ? FIELD_TRUE : FIELD_FALSE);
      else if (form === AS_UNSIGNED)
        out = putInteger(out, isWide ? load<u64>(start) : load<u32>(start), false);
      else {
        const signed = isWide ? load<i64>(start) : load<i32>(start);
        if (form === AS_BIGINT_CELL) out = putBigIntCell(out, abs(signed), signed < 0);
        else out = putInteger(out, abs(signed), signed < 0);
      }
      if (!out) return 0;
    }
    // The length of the fields, and a zero for that of the payload.
    store<u64>(record, out - record - VALUE_HEADER);
  }
  return out;
}

function putSized(out: usize, kind: u32, start: usize, length: usize, limit: usize): usize {
  if (length > limit - out - 5) return 0;
  store<u32>(putByte(out, kind), length);
  copy(out + 5, start, length);
  return out + 5 + length;
}

function putFloat(out: usize, number: f64): usize {
  if (Number.isNaN(number)) return putByte(out, FIELD_BLANK);
  const size = abs(number);
  const millionths = nearest(size * 1e6);
  const isShort =
    floor(size) === size ? size < <f64>EXACT_BOUND : millionths < 1e15 && millionths / 1e6 === size;
  return isShort ? putExact(out, number) : 0;
}

function putExact(out: usize, number: f64): usize {
  store<f64>(putByte(out, FIELD_NUMBER), number);
  return out + 9;
}

function putInteger(out: usize, size: u64, isNegative: bool): usize {
  if (size < EXACT_BOUND) return putExact(out, isNegative ? -(<f64>size) : <f64>size);
  let length = <usize>isNegative;
  for (let rest = size; rest; rest /= 10) length++;
  store<u32>(putByte(out, FIELD_DIGITS), length);
  store<u8>(out, MINUS, 5);
  for (let at = out + 5 + length; size; size /= 10) store<u8>(--at, ZERO + <u32>(size % 10));
  return out + 5 + length;
}

/** The clone has twice the number of its bytes plus its sign, and then those bytes. */
function putBigIntCell(out: usize, size: u64, isNegative: bool): usize {
  store<u32>(putByte(out, FIELD_KEY), 14);
  const clone = putByte(putByte(out + 5, TAG_CLONE_CELL), 12);
  store<u32>(clone, CLONED_BIGINT | ((16 + <u32>isNegative) << 24));
  store<u64>(clone, size, 4);
  return clone + 12;
}
