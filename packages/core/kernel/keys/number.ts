// Reads numbers as people and spreadsheets write them: `-1.5e3`, `+7`, `$1,234.50`, `(12)`, `1.234,5 €`, `12 kr`, `15%`.

import {
  DECIMAL_COMMA,
  DECIMAL_POINT,
  EVIDENCE_AMBIGUOUS,
  EVIDENCE_CUSTOMARY,
  TRAIT_CURRENCY,
} from '../../src/kernel/protocol';
import {
  APOSTROPHE,
  byteAt,
  CLOSE_PAREN,
  COMMA,
  DOLLAR,
  isDigit,
  MINUS,
  OPEN_PAREN,
  PERCENT,
  PLUS,
  POINT,
  SPACE,
  skipDigits,
  spells,
  ZERO,
} from '../base/ascii';
import { codePointAt, isSpace, sequenceLength } from '../base/utf8';
import { isCurrencyName, isCurrencySign } from './currency';
import { exponentOf, putDecimal, putInfinity, skipExponent } from './decimal';
import { weigh } from './questions';
import { noteSort, subjectEnd, subjectKey, subjectStart } from './traits';

const NO_SIGN: u32 = 0;
const POUND: u32 = 0xa3;
/** Sets the hash of a currency's name apart from any sign. */
const NAMED_CURRENCY: u32 = 1 << 31;
const MINUS_SIGN: u32 = 0x2212;
const CURLY_APOSTROPHE: u32 = 0x2019;

// What `read` found.
let sign = NO_SIGN;
let currency: u32 = 0;
let digitsStart: usize = 0;
let digitsEnd: usize = 0;
let magnitude: i64 = 0;
let isInfinite = false;
/** The length in bytes of the character that `characterAt` last returned. */
let width: usize = 0;

/** Returns zero if the text is not a number. */
export function putWrittenNumber(out: usize, start: usize, end: usize): usize {
  // Most numbers are plain digits, perhaps with a decimal point.
  const digits = start + <usize>(byteAt(start) === MINUS);
  const point = skipDigits(digits, end);
  const takesPoint = byteAt(point) === POINT && subjectKey.answer === DECIMAL_POINT;
  if (point > digits && (point === end || (takesPoint && skipDigits(point + 1, end) === end))) {
    if (point < end) weigh(pointEvidence(digits, point, end));
    return putDecimal(out, digits > start, digits, end, point - digits);
  }

  if (!readAndWeigh(start, end)) return 0;
  const negative = sign !== NO_SIGN && sign !== PLUS;
  return isInfinite
    ? putInfinity(out, negative)
    : putDecimal(out, negative, digitsStart, digitsEnd, magnitude);
}

/** What plain digits with a point among them tell of the decimal mark. */
export function pointEvidence(digits: usize, point: usize, end: usize): i32 {
  return mayGroup(digits, point, end) ? EVIDENCE_CUSTOMARY : DECIMAL_POINT;
}

function readAndWeigh(start: usize, end: usize): bool {
  let answer = subjectKey.answer;
  if (!read(start, end, answer === DECIMAL_COMMA ? COMMA : POINT)) {
    answer = answer === DECIMAL_COMMA ? DECIMAL_POINT : DECIMAL_COMMA;
    if (subjectKey.isGiven || !read(start, end, answer === DECIMAL_COMMA ? COMMA : POINT)) return false;
  }
  if (isInfinite) return true;
  if (currency) noteSort(subjectKey, TRAIT_CURRENCY, currency, subjectStart, subjectEnd);
  let mark = digitsStart;
  while (mark < digitsEnd && byteAt(mark) !== POINT && byteAt(mark) !== COMMA) mark++;
  if (mark === digitsEnd) return true;
  if (skipDigits(digitsStart, mark) < mark || !mayGroup(digitsStart, mark, digitsEnd)) weigh(answer);
  else weigh(isPointCustomary(byteAt(mark) === COMMA) ? EVIDENCE_CUSTOMARY : EVIDENCE_AMBIGUOUS);
  return true;
}

/** Whether the one mark among these digits could separate thousands as well as decimals. */
function mayGroup(start: usize, mark: usize, end: usize): bool {
  return end - mark === 4 && mark > start && mark - start <= 3 && byteAt(start) !== ZERO;
}

/** `1.234`, `$1,234` and `£1,234` are taken to have a decimal point. `1,234` and `1.234 €` are ambiguous. */
function isPointCustomary(hasComma: bool): bool {
  return currency ? currency === DOLLAR || currency === POUND : !hasComma;
}

function read(start: usize, end: usize, decimalMark: u32): bool {
  sign = NO_SIGN;
  currency = 0;
  digitsStart = isDigit(byteAt(start)) ? start : skipPrefix(start, end);
  let at = skipWholePart(digitsStart, end, decimalMark === POINT ? COMMA : POINT);
  let hasDigits = at > digitsStart;
  if (at < end && byteAt(at) === decimalMark) {
    const fraction = at + 1;
    at = skipDigits(fraction, end);
    // The dash of `12,-` stands for no cents, and is no minus. The host respells it.
    if (at === fraction && at < end && byteAt(at) === MINUS) return false;
    hasDigits = hasDigits || at > fraction;
  }
  // Spreadsheets show an amount of zero as `$ -`.
  const isDash = digitsStart === end && sign === MINUS && currency !== 0;
  isInfinite = !hasDigits && !isDash;
  if (isInfinite)
    return sign !== OPEN_PAREN && (spells('inf', digitsStart, end) || spells('infinity', digitsStart, end));
  digitsEnd = at;
  at = skipExponent(at, end);
  magnitude += exponentOf(digitsEnd, at);
  return readSuffix(at, end);
}

/** Passes over spaces, a sign and a currency, in any order. */
function skipPrefix(at: usize, end: usize): usize {
  for (; at < end; at += width) {
    const character = characterAt(at, end);
    if (sign === NO_SIGN && isSign(character)) sign = character;
    else if (!isSpace(character) && (currency || !takeCurrency(character, at, end))) break;
  }
  return at;
}

/** Passes over digits, grouped in threes or in the Indian way (12,34,567), and counts them in `magnitude`. */
function skipWholePart(start: usize, end: usize, groupMark: u32): usize {
  let at = skipDigits(start, end);
  let count = at - start;
  let wholeEnd = at;
  magnitude = count;
  if (at === end || count === 0 || count > 3 || byteAt(start) === ZERO) return at;

  const separator = characterAt(at, end);
  if (
    separator !== groupMark &&
    separator !== APOSTROPHE &&
    separator !== CURLY_APOSTROPHE &&
    !isSpace(separator)
  ) {
    return at;
  }
  while (at < end && characterAt(at, end) === separator) {
    const group = at + width;
    at = skipDigits(group, end);
    count += at - group;
    if (at - group === 3) {
      wholeEnd = at;
      magnitude = count;
    } else if (at - group !== 2 || separator !== COMMA) {
      break;
    }
  }
  return wholeEnd;
}

/** Whether the rest is no more than spaces, a unit, a closing bracket and a trailing minus. */
function readSuffix(at: usize, end: usize): bool {
  for (let hasUnit = false; at < end; at += width) {
    const character = characterAt(at, end);
    if (
      character === (sign === OPEN_PAREN ? CLOSE_PAREN : MINUS) &&
      (sign === OPEN_PAREN || sign === NO_SIGN)
    ) {
      sign = MINUS;
    } else if (!isSpace(character)) {
      if (hasUnit) return false;
      hasUnit = true;
      if (character === PERCENT) magnitude -= 2;
      else if (!takeCurrency(character, at, end)) return false;
    }
  }
  return sign !== OPEN_PAREN;
}

/** If a currency starts with `first`, at `start`, sets `width` to its length. */
function takeCurrency(first: u32, start: usize, end: usize): bool {
  if (isCurrencySign(first)) {
    currency = first;
    return true;
  }
  let at = start;
  while (at < end && mayBeInName(characterAt(at, end))) at += width;
  if (!isCurrencyName(start, at)) return false;
  for (let each = start; each < at; each++) currency = (currency * 31 + byteAt(each)) | NAMED_CURRENCY;
  width = at - start;
  return true;
}

function mayBeInName(character: u32): bool {
  return (
    character > SPACE &&
    !isDigit(character) &&
    !isSpace(character) &&
    !isSign(character) &&
    character !== CLOSE_PAREN
  );
}

function characterAt(at: usize, end: usize): u32 {
  width = byteAt(at) < 0x80 ? 1 : sequenceLength(at, end);
  return width === 1 ? byteAt(at) : codePointAt(at, width);
}

function isSign(character: u32): bool {
  return character === MINUS || character === PLUS || character === OPEN_PAREN || character === MINUS_SIGN;
}
