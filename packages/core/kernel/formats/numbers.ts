// Raw arrays of 32- and 64-bit numbers. The key is the number's bits, arranged to order as unsigned bytes.

import { FORMAT_NUMBERS, NEVER_DUPLICATE, NUMBER_FLOAT, NUMBER_SIGNED } from '../../src/kernel/protocol';
import { appendRecord, reserve } from '../arena';
import { loadBigEndian, storeBigEndian } from '../bytes';
import { countLines, setFormat, windowEnd } from './window';

const SIGN: u64 = (<u64>1) << 63;

let kind = 0;
let width: usize = 0;
let isBigEndian = false;
let direction: u64 = 0;

export function useNumbers(numberKind: i32, bytesEach: usize, bigEndian: bool, descending: bool): void {
  setFormat(FORMAT_NUMBERS, 0);
  kind = numberKind;
  width = bytesEach;
  isBigEndian = bigEndian;
  direction = descending ? u64.MAX_VALUE : 0;
}

export function scanNumber(start: usize): usize {
  if (start + width > windowEnd) return 0;
  const out = reserve(<f64>(width * 2));
  if (!out) return 0;

  // A 32-bit number takes the upper half, so that the sign is in the same place for both widths.
  const unusedBits = <u64>(64 - width * 8);
  let bits = (isBigEndian ? loadBigEndian(start) >> unusedBits : load<u64>(start)) << unusedBits;
  const infinity: u64 = width === 8 ? 0x7ff0000000000000 : 0x7f80000000000000;
  const isNotANumber = kind === NUMBER_FLOAT && (bits & ~SIGN) > infinity;
  if (kind === NUMBER_FLOAT) bits ^= <u64>(<i64>bits >> 63) | SIGN;
  else if (kind === NUMBER_SIGNED) bits ^= SIGN;

  storeBigEndian(out, isNotANumber ? u64.MAX_VALUE : bits ^ direction);
  appendRecord(out + width, start, width, isNotANumber ? NEVER_DUPLICATE : 0);
  countLines(1);
  return start + width;
}
