// Tells currencies from other text beside a number. The host knows their names, such as `kr`, `USD` and `R$`. Its answers
// are kept, so a column of amounts asks only once.

import { DOLLAR } from '../base/ascii';
import { namesCurrency } from '../base/host';

const LONGEST_NAME: usize = 8;
const SLOT_BITS = 6;
/** For each slot, the bytes of a name, padded with zeros, and whether it is a currency. */
const names = memory.data(8 << SLOT_BITS, 8);
const answers = memory.data(1 << SLOT_BITS);

/** The dollar, ¢ £ ¤ ¥, and Unicode's block of currency symbols. */
export function isCurrencySign(character: u32): bool {
  return character === DOLLAR || character - 0xa2 < 4 || character - 0x20a0 < 0x30;
}

/** The text holds no NUL. A longer name is left to be respelt. */
export function isCurrencyName(start: usize, end: usize): bool {
  if (start === end || end - start > LONGEST_NAME) return false;
  const name = load<u64>(start) << (<u64>(LONGEST_NAME - (end - start)) * 8);
  const slot = <usize>((<u32>(name ^ (name >> 32)) * 0x9e3779b1) >> (32 - SLOT_BITS));
  if (load<u64>(names + slot * 8) !== name) {
    store<bool>(answers + slot, namesCurrency(start, end));
    store<u64>(names + slot * 8, name);
  }
  return load<bool>(answers + slot);
}
