// Version order, as in GNU sort's -V. A text is a row of pairs: some characters that are not digits, then a number,
// which is zero if no digits follow. Two texts are compared without their file extensions first, and then whole.
//
//   tag    TAG_TEXT
//   u8     the kind of name: empty, `.`, `..`, hidden or other
//   pairs  the text without its extensions
//   pairs  the text from the last number of that part on. What lies before it is equal by now
//
// In a pair each character is one byte, its rank. The number is a byte for its length, and two digits a byte. The
// bytes for a length lie between the ranks of `~` and of the letters, so `1~rc` < `1` < `1a` < `1.0`.

import { TAG_TEXT } from '../../src/kernel/tags';
import { byteAt, CASE_BIT, isDigit, isLetter, LETTER_A, POINT, skipDigits, ZERO } from '../base/ascii';
import { putByte } from '../base/bytes';

const TILDE: u32 = 0x7e;
const NINE: u32 = 0x39;
const CAPITAL_Z: u32 = 0x5a;
const LETTER_Z: u32 = 0x7a;

const KIND_HIDDEN: u32 = 3;
const KIND_OTHER: u32 = 4;

const RANK_TILDE: u32 = 0;
const RANK_NUMBER: u32 = 1;
/** A number of this many digits or more is followed by its length, as a u32. */
const LONG_NUMBER: usize = 9;
const RANK_LETTERS: u32 = RANK_NUMBER + <u32>LONG_NUMBER + 1;
const RANK_OTHERS: u32 = RANK_LETTERS + 52;

export function putVersion(out: usize, start: usize, end: usize): usize {
  const kind = kindOfName(start, end);
  out = putByte(putByte(out, TAG_TEXT), kind);
  if (kind < KIND_HIDDEN) return out;
  const extensions = findExtensions(start, end);
  let lastNumber = extensions;
  while (lastNumber > start && isDigit(byteAt(lastNumber - 1))) lastNumber--;
  return putPairs(putPairs(out, start, extensions), lastNumber, end);
}

/** The empty name, `.` and `..` have their length as their kind. */
function kindOfName(start: usize, end: usize): u32 {
  const length = <u32>(end - start);
  if (length === 0) return 0;
  if (byteAt(start) !== POINT) return KIND_OTHER;
  return length <= 2 && byteAt(end - 1) === POINT ? length : KIND_HIDDEN;
}

/** Returns where the longest match of `(\.[A-Za-z~][A-Za-z0-9~]*)*$` starts. */
function findExtensions(start: usize, end: usize): usize {
  for (let at = end; at > start; ) {
    const byte = byteAt(--at);
    if (byte === POINT && at + 1 < end && !isDigit(byteAt(at + 1))) end = at;
    else if (!isLetter(byte) && !isDigit(byte) && byte !== TILDE) break;
  }
  return end;
}

function putPairs(out: usize, at: usize, end: usize): usize {
  do {
    for (; at < end && !isDigit(byteAt(at)); at++) out = putByte(out, rankOf(byteAt(at)));
    while (at < end && byteAt(at) === ZERO) at++;
    const digitsEnd = skipDigits(at, end);
    out = putNumber(out, at, digitsEnd);
    at = digitsEnd;
  } while (at < end);
  // A longer text goes on with a character here, so the end ranks as a number does.
  return putByte(out, RANK_NUMBER);
}

function putNumber(out: usize, at: usize, end: usize): usize {
  const length = end - at;
  out = putByte(out, RANK_NUMBER + <u32>min(length, LONG_NUMBER));
  if (length >= LONG_NUMBER) {
    store<u32>(out, bswap<u32>(<u32>length));
    out += 4;
  }
  if (length & 1) out = putByte(out, byteAt(at++) - ZERO);
  for (; at < end; at += 2) out = putByte(out, (byteAt(at) - ZERO) * 10 + byteAt(at + 1) - ZERO);
  return out;
}

/** The tilde, then the letters, then all other bytes but digits. Together with the lengths they fill one byte. */
function rankOf(byte: u32): u32 {
  if (isLetter(byte)) return RANK_LETTERS + ((byte | CASE_BIT) - LETTER_A) + (byte & CASE_BIT ? 26 : 0);
  if (byte === TILDE) return RANK_TILDE;
  const rankedElsewhere =
    <u32>(byte > NINE) * 10 + (<u32>(byte > CAPITAL_Z) + <u32>(byte > LETTER_Z)) * 26 + <u32>(byte > TILDE);
  return RANK_OTHERS + byte - rankedElsewhere;
}
