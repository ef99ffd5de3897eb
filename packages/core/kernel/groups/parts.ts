// Finds the ends of the parts of a key: cells, and ascending text, numbers, dates, booleans and lists.

import { LONG_CELL, TAG_ASCII_CELL } from '../../src/kernel/protocol';
import {
  DATE_PART,
  RANK_HUGE,
  RANK_INFINITE,
  RANK_TINY,
  TAG_ABSENT,
  TAG_DATE,
  TAG_LIST,
  TAG_LIST_END,
  TAG_TEXT,
  TAG_ZERO,
} from '../../src/kernel/tags';
import { byteAt } from '../base/ascii';
import { find } from '../base/bytes';

export function partEnd(at: usize): usize {
  const tag = <i32>byteAt(at++);
  const rank = abs(tag - TAG_ZERO);
  if (rank > 0 && rank < RANK_INFINITE) {
    if (rank === RANK_TINY || rank === RANK_HUGE) at += 8;
    // The lowest bit of each pair of digits tells whether another follows. It is inverted in a negative number.
    while ((byteAt(at) & 1) !== <u32>(tag < TAG_ZERO)) at++;
    return at + 1;
  }
  if (tag === TAG_TEXT) return find(at, 0) + 1;
  if (tag === TAG_DATE) return at - 1 + DATE_PART;
  if (tag >= TAG_ASCII_CELL && tag !== TAG_ABSENT)
    return <i32>byteAt(at) === LONG_CELL ? at + 5 + load<u32>(at, 1) : at + 1 + byteAt(at);
  if (tag !== TAG_LIST) return at;
  while (<i32>byteAt(at) !== TAG_LIST_END) at = partEnd(at);
  return at + 1;
}

/** Whether the part is absent, or a cell with no text. */
export function isMissing(part: usize): bool {
  const tag = <i32>byteAt(part);
  return tag === TAG_ABSENT || (tag === TAG_ASCII_CELL && byteAt(part + 1) === 0);
}
