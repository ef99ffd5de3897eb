// A key with no type compares its values as they are, so `7`, `'7'` and `'7.0'` all differ, and `'10'` comes before
// `'9'`. That is seldom meant, so such a key can have its numbers and its text noted as traits.

import {
  TRAIT_NUMBER,
  TRAIT_NUMERIC_TEXT,
  TRAIT_OTHER_TEXT,
  TRAIT_WHOLE_TEXT,
  TRAIT_ZERO_FRACTION,
} from '../../src/kernel/protocol';
import { RANK_INFINITE, TAG_TEXT, TAG_ZERO } from '../../src/kernel/tags';
import { byteAt, MINUS, POINT, skipDigits, spells, ZERO } from '../base/ascii';
import { KeySpec } from './key';
import { noteAt, noteSort } from './traits';

/** Takes a part of a key before it is inverted. */
export function noteForm(key: KeySpec, part: usize, partEnd: usize): void {
  const tag = <i32>byteAt(part);
  if (abs(tag - TAG_ZERO) <= RANK_INFINITE) noteAt(key, TRAIT_NUMBER, part, partEnd);
  if (tag !== TAG_TEXT) return;
  const start = part + 1;
  const end = partEnd - 1;
  const digits = start + <usize>(byteAt(start) === MINUS);
  const point = skipDigits(digits, end);
  const hasFraction = point + 1 < end && byteAt(point) === POINT && skipDigits(point + 1, end) === end;
  if (point === digits || (point < end && !hasFraction)) {
    if (key.traits & (1 << TRAIT_OTHER_TEXT) || spells('na', start, end) || spells('n/a', start, end)) return;
    noteAt(key, TRAIT_OTHER_TEXT, start, end);
    return;
  }
  noteSort(key, TRAIT_NUMERIC_TEXT, <u32>(point - start) * 2 + <u32>(digits - start), start, end);
  let zeros = point + 1;
  while (zeros < end && byteAt(zeros) === ZERO) zeros++;
  if (zeros >= end) noteAt(key, hasFraction ? TRAIT_ZERO_FRACTION : TRAIT_WHOLE_TEXT, start, end);
}
