// Tells the texts that are worth respelling from those that are plainly no value, such as `n/a`, `ORD-17` or
// `12 Main Street`. The host knows the words of the rare forms. Its answers are kept, so a column asks once for a word.

import { KEY_DATE, KEY_NUMBER, LONGEST_RESPELT, WORD_PREFIX } from '../../src/kernel/protocol';
import { byteAt, isDigit, isLetter, skipDigits } from '../base/ascii';
import { knowsWord } from '../base/host';
import { KeySpec } from './key';

/** Eight digits may be a day, which a time and the name of a zone can follow. */
const MOST_DIGITS_BEFORE_WORD: usize = 7;
const SLOT_BITS = 10;
/** For each slot: the start of a word, padded with zeros; the index of the key that asked, from one; and the answer. */
const words = memory.data(8 << SLOT_BITS, 8);
const askers = memory.data(4 << SLOT_BITS, 4);
const answers = memory.data(1 << SLOT_BITS);

/** For when the keys change, since an answer depends on a key's type and locale. */
export function forgetWords(): void {
  memory.fill(askers, 0, 4 << SLOT_BITS);
}

export function mayBeRareForm(key: KeySpec, start: usize, end: usize): bool {
  if (end - start > <usize>LONGEST_RESPELT || !mayHaveDigit(start, end)) return false;
  if (key.type !== KEY_NUMBER && key.type !== KEY_DATE) return true;

  let word = skipSigns(start, end);
  if (key.type === KEY_DATE) {
    // The first word of a date is a name only while no time can have come before it.
    word = skipSigns(skipDigits(word, min(word + MOST_DIGITS_BEFORE_WORD, end)), end);
  } else {
    while (word < end && isDigit(byteAt(word))) word = skipSigns(skipDigits(word, end), end);
  }
  let wordEnd = word;
  while (wordEnd < end && isLetter(byteAt(wordEnd))) wordEnd++;
  const isAsciiWord = wordEnd > word && (wordEnd === end || byteAt(wordEnd) < 0x80);
  return !isAsciiWord || isKnownWord(key, word, min<usize>(wordEnd - word, WORD_PREFIX));
}

/** Any character beyond ASCII may be a digit. */
function mayHaveDigit(at: usize, end: usize): bool {
  while (at < end && byteAt(at) < 0x80 && !isDigit(byteAt(at))) at++;
  return at < end;
}

/** Passes over ASCII that is neither a letter nor a digit. */
function skipSigns(at: usize, end: usize): usize {
  while (at < end && byteAt(at) < 0x80 && !isLetter(byteAt(at)) && !isDigit(byteAt(at))) at++;
  return at;
}

function isKnownWord(key: KeySpec, start: usize, length: usize): bool {
  const word = load<u64>(start) << (<u64>(8 - length) * 8);
  const slot = <usize>(((<u32>(word ^ (word >> 32)) + key.index) * 0x9e3779b1) >> (32 - SLOT_BITS));
  if (load<u64>(words + slot * 8) !== word || load<i32>(askers + slot * 4) !== key.index + 1) {
    store<bool>(answers + slot, knowsWord(key.index, start, start + length));
    store<u64>(words + slot * 8, word);
    store<i32>(askers + slot * 4, key.index + 1);
  }
  return load<bool>(answers + slot);
}
