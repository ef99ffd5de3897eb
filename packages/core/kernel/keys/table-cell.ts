// Writes a field as a cell of an output table, after a delimiter. The rules are those of src/rows/table-writer.ts.

import { APOSTROPHE, byteAt, CR, LF, MINUS, PLUS, POINT, QUOTE, SPACE, skipDigits } from '../base/ascii';
import { copy, findBefore, putByte } from '../base/bytes';
import { isFormula, unreadable } from '../base/host';
import { KeySpec } from './key';

const HASH: u32 = 0x23;
const EQUALS: u32 = 0x3d;
const AT_SIGN: u32 = 0x40;
/** The first byte of each full-width sign. */
const WIDE_SIGN: u32 = 0xef;
const BYTE_ORDER_MARK: u32 = 0xbfbbef;

let delimiter: u32 = 0;
let escapesFormulas = false;

export function setOutputTable(separator: u32, escapes: bool): void {
  delimiter = separator;
  escapesFormulas = escapes;
}

/** Reports each formula as an unreadable value. */
export function putTableCell(out: usize, key: KeySpec, start: usize, end: usize): usize {
  out = putByte(out, delimiter);
  if (start === end) return out;
  const isEscaped = escapesFormulas && mayBeFormula(start, end) && isFormula(start, end);
  const isQuoted =
    hasDoubtfulStart(start, end) || hasMarks(start, end) || (isEscaped && delimiter === APOSTROPHE);
  if (isQuoted) out = putByte(out, QUOTE);
  if (isEscaped) {
    unreadable(key.index, start, end);
    out = putByte(out, APOSTROPHE);
  }
  while (true) {
    const stop = isQuoted ? findBefore(start, end, QUOTE) : end;
    copy(out, start, stop - start);
    out += stop - start;
    if (stop === end) break;
    out = putByte(putByte(out, QUOTE), QUOTE);
    start = stop + 1;
  }
  return isQuoted ? putByte(out, QUOTE) : out;
}

/** Spares the host the cells that start with no sign or blank, and plain negative numbers. */
function mayBeFormula(start: usize, end: usize): bool {
  const first = byteAt(start);
  if (first !== MINUS)
    return first <= SPACE || first === EQUALS || first === PLUS || first === AT_SIGN || first === WIDE_SIGN;
  const at = skipDigits(start + 1, end);
  return at < end && (byteAt(at) !== POINT || skipDigits(at + 1, end) < end);
}

function hasDoubtfulStart(start: usize, end: usize): bool {
  const first = byteAt(start);
  if (first === SPACE || first === HASH || first === APOSTROPHE) return true;
  return (load<u32>(start) & 0xffffff) === BYTE_ORDER_MARK && end - start >= 3;
}

function hasMarks(at: usize, end: usize): bool {
  for (; at < end; at += 16) {
    const bytes = v128.load(at);
    const lineEnds = v128.or(i8x16.eq(bytes, i8x16.splat(<i8>LF)), i8x16.eq(bytes, i8x16.splat(<i8>CR)));
    const others = v128.or(
      i8x16.eq(bytes, i8x16.splat(<i8>QUOTE)),
      i8x16.eq(bytes, i8x16.splat(<i8>delimiter)),
    );
    const hits = i8x16.bitmask(v128.or(lineEnds, others));
    if (hits) return at + ctz(hits) < end;
  }
  return false;
}
