// Scans raw arrays of 32- and 64-bit numbers.

import { FORMAT_BARE_NUMBERS, FORMAT_NUMBERS, NEVER_DUPLICATE } from '../../src/kernel/protocol';
import { storeBigEndian } from '../base/bytes';
import { countLines, setFormat, windowEnd } from '../base/window';
import { appendRecord, arenaEnd, reserve, reserveKeys } from '../runs/arena';
import { KEY, lastNumber, loadKey, setNumbers, width } from '../runs/number-key';

/**
 * A sort reads the numbers as bare keys (`isBare`: no header or payload). A check of their order reads them as records.
 */
export function useNumbers(
  kind: i32,
  bytesEach: usize,
  bigEndian: bool,
  descending: bool,
  isBare: bool,
): void {
  setFormat(isBare ? FORMAT_BARE_NUMBERS : FORMAT_NUMBERS, 0);
  setNumbers(kind, bytesEach, bigEndian, descending);
}

/** Takes as many numbers as the arena has room for, and returns the address of the first one left. */
export function scanBareNumbers(start: usize): usize {
  let out = arenaEnd;
  const count = reserveKeys((windowEnd - start) / width);
  for (const end = out + count * KEY; out < end; out += KEY, start += width) store<u64>(out, loadKey(start));
  countLines(<u32>count);
  return start;
}

export function scanNumber(start: usize): usize {
  const out = start + width <= windowEnd ? reserve(<f64>(KEY + width)) : 0;
  if (!out) return 0;
  const key = loadKey(start);
  storeBigEndian(out, key);
  appendRecord(out + KEY, start, width, key > lastNumber ? NEVER_DUPLICATE : 0);
  countLines(1);
  return start + width;
}
