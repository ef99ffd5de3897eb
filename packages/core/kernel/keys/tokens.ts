// Takes a short text apart from the left, for the readers of dates, durations and addresses. A `take` that finds
// nothing consumes nothing.

import { begins, byteAt, CASE_BIT, COLON, isLetter, skipDigits, spells } from '../base/ascii';
import { findBefore } from '../base/bytes';
import { codePointAt, isSpace, sequenceLength } from '../base/utf8';
import { valueOfDigits } from './instant';

const SHORTEST_NAME: usize = 3;
/** In place of a number that is not there. */
export const NONE = -1;

let at: usize = 0;
let end: usize = 0;
/** The digits taken last. */
export let tokenStart: usize = 0;
export let tokenEnd: usize = 0;

export function openTokens(start: usize, textEnd: usize): void {
  at = start;
  end = textEnd;
}

export function isAtEnd(): bool {
  return at === end;
}

export function position(): usize {
  return at;
}

export function rewind(to: usize): void {
  at = to;
}

export function peek(): u32 {
  return at < end ? byteAt(at) : 0;
}

export function take(byte: u32): bool {
  if (at === end || byteAt(at) !== byte) return false;
  at++;
  return true;
}

export function takeSpace(): bool {
  if (at === end) return false;
  const length = byteAt(at) < 0x80 ? 1 : sequenceLength(at, end);
  if (!isSpace(length === 1 ? byteAt(at) : codePointAt(at, length))) return false;
  at += length;
  return true;
}

export function skipSpaces(): void {
  while (takeSpace());
}

/** Whether digits and a colon come next. */
export function isClockNext(): bool {
  const next = skipDigits(at, end);
  return next > at && next < end && byteAt(next) === COLON;
}

/** Takes a pair of brackets, and what is between them. */
export function takeEnclosed(opening: u32, closing: u32): bool {
  if (peek() !== opening) return false;
  const close = findBefore(at, end, closing);
  if (close < end) at = close + 1;
  return close < end;
}

export function tokenLength(): usize {
  return tokenEnd - tokenStart;
}

export function takeDigits(most: usize = usize.MAX_VALUE): bool {
  tokenStart = at;
  at = skipDigits(at, at + min(most, end - at));
  tokenEnd = at;
  return tokenEnd > tokenStart;
}

/** Takes up to `most` digits. Returns NONE if there are none. */
export function takeNumber(most: usize): i32 {
  return takeDigits(most) ? <i32>valueOfDigits(tokenStart, tokenEnd) : NONE;
}

/** Takes `:34` or, in the compact format, `34`. A colon with no two digits after it gives a value out of range. */
export function takeSixtieths(): i32 {
  const hasColon = take(COLON);
  const value = takeNumber(2);
  return tokenLength() === 2 || (!hasColon && value === NONE) ? value : 99;
}

/** Takes a word of three or four capitals, such as the name of a time zone. */
export function takeCapitals(): bool {
  const next = wordEnd();
  if (next - at < 3 || next - at > 4 || byteAt(next - 1) & CASE_BIT) return false;
  at = next;
  return true;
}

export function takeWord(word: string): bool {
  const next = wordEnd();
  if (!spells(word, at, next)) return false;
  at = next;
  return true;
}

/** Takes one of `names` or an abbreviation of it. Returns its place, from one, or zero. */
export function takeName(names: StaticArray<string>): i32 {
  const next = wordEnd();
  if (next - at < SHORTEST_NAME) return 0;
  for (let index = 0; index < names.length; index++) {
    if (begins(unchecked(names[index]), at, next)) {
      at = next;
      return index + 1;
    }
  }
  return 0;
}

function wordEnd(): usize {
  let next = at;
  while (next < end && isLetter(byteAt(next))) next++;
  return next;
}
