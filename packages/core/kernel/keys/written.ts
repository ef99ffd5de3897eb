// Reads a value that is written out as text: a number, a date, a duration, a size or an address. The readers know the
// common forms. The host respells a rare form, such as `4. März 2021` or `１２`, as a common one, which is then read
// in turn.

import {
  KEY_DATE,
  KEY_DURATION,
  KEY_IP,
  KEY_NUMBER,
  KEY_SIZE,
  LONGEST_RESPELT,
  PADDING,
} from '../../src/kernel/protocol';
import { respell } from '../base/host';
import { putWrittenDate } from './date';
import { putDuration } from './duration';
import { putAddress } from './ip';
import { KeySpec } from './key';
import { putWrittenNumber } from './number';
import { mayBeRareForm } from './rare-forms';
import { putSize } from './size';
import { setSubject } from './traits';

const respelt = memory.data(LONGEST_RESPELT + PADDING);

export function isWrittenType(type: i32): bool {
  return (
    type === KEY_NUMBER || type === KEY_DATE || type === KEY_DURATION || type === KEY_SIZE || type === KEY_IP
  );
}

/** Takes text with no blanks around it. Returns zero if it is not of the key's type. */
export function putWrittenValue(out: usize, key: KeySpec, start: usize, end: usize): usize {
  setSubject(key, start, end);
  const partEnd = putCommonForm(out, key.type, start, end);
  if (partEnd || key.type === KEY_IP || key.type === KEY_SIZE || !mayBeRareForm(key, start, end))
    return partEnd;
  const length = respell(key.index, start, end, respelt);
  return length ? putCommonForm(out, key.type, respelt, respelt + length) : 0;
}

function putCommonForm(out: usize, type: i32, start: usize, end: usize): usize {
  if (type === KEY_NUMBER) return putWrittenNumber(out, start, end);
  if (type === KEY_DATE) return putWrittenDate(out, start, end);
  if (type === KEY_SIZE) return putSize(out, start, end);
  return type === KEY_DURATION ? putDuration(out, start, end) : putAddress(out, start, end);
}
