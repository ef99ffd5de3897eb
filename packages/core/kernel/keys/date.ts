// Reads dates: ISO 8601, `2021/3/4`, `03/04/2021`, `4.3.21`, `4 Mar 2021`, `Thu, March 4th, 2021`, each with an
// optional time and zone. A date with no zone is taken as UTC, so the order is the same on every machine.

import {
  DAY_FIRST,
  EVIDENCE_AMBIGUOUS,
  EVIDENCE_CUSTOMARY,
  MONTH_FIRST,
  QUESTION_DATE_ORDER,
  YEAR_FIRST,
} from '../../src/kernel/protocol';
import { COLON, COMMA, MINUS, PLUS, POINT, SLASH, SPACE } from '../ascii';
import { billionths, daysSinceEpoch, isRealDay, putInstant } from './instant';
import { answerTo, isOpen, weigh } from './questions';
import {
  isAtEnd,
  openTokens,
  peek,
  take,
  takeDigits,
  takeName,
  takeNumber,
  takeSpace,
  takeWord,
  tokenEnd,
  tokenLength,
  tokenStart,
} from './tokens';

// biome-ignore format: a table
const MONTHS: StaticArray<string> = [
  'january', 'february', 'march', 'april', 'may', 'june', 'july', 'august', 'september', 'october', 'november', 'december',
];
const WEEKDAYS: StaticArray<string> = [
  'monday',
  'tuesday',
  'wednesday',
  'thursday',
  'friday',
  'saturday',
  'sunday',
];
/** Two-digit years from this one on are in the 1900s, as in POSIX. */
const FIRST_OLD_YEAR = 69;
const NONE = -1;

// What `read` found.
let year = 0;
let month = 0;
let day = 0;
let seconds = 0;
let nanoseconds: i64 = 0;
/** The separator of a date whose day and month are told apart only by their order, or zero. */
let orderSeparator: u32 = 0;

/** Returns zero if the text is not a date. */
export function putWrittenDate(out: usize, start: usize, end: usize): usize {
  let isDate = read(start, end, answerTo(QUESTION_DATE_ORDER));
  if (orderSeparator && isOpen(QUESTION_DATE_ORDER)) {
    weighOrder(start, end);
    isDate = read(start, end, answerTo(QUESTION_DATE_ORDER));
  }
  return isDate ? putInstant(out, <i64>daysSinceEpoch(year, month, day) * 86_400 + seconds, nanoseconds) : 0;
}

function weighOrder(start: usize, end: usize): void {
  const dayFirst = read(start, end, DAY_FIRST);
  const monthFirst = read(start, end, MONTH_FIRST);
  if (dayFirst !== monthFirst) {
    weigh(QUESTION_DATE_ORDER, dayFirst ? DAY_FIRST : MONTH_FIRST, start, end);
  } else if (dayFirst && day !== month) {
    weigh(
      QUESTION_DATE_ORDER,
      orderSeparator === POINT ? EVIDENCE_CUSTOMARY : EVIDENCE_AMBIGUOUS,
      start,
      end,
    );
  }
}

function read(start: usize, end: usize, order: i32): bool {
  openTokens(start, end);
  orderSeparator = 0;
  seconds = 0;
  nanoseconds = 0;
  if (takeName(WEEKDAYS)) skipSeparators();
  readDay(order);
  return year >= 0 && isRealDay(year, month, day) && (isAtEnd() || readTime());
}

function readDay(order: i32): void {
  day = 1;
  month = takeName(MONTHS);
  if (month) {
    skipSeparators();
    year = takeNumber(4);
    if (tokenLength() === 4) return;
    day = year;
    skipOrdinal();
    year = takeYear();
    return;
  }
  const first = takeNumber(8);
  if (tokenLength() === 8) setDay(first / 10_000, (first / 100) % 100, first % 100);
  else if (tokenLength() === 4) readAfterYear(first);
  else if (tokenLength() === 1 || tokenLength() === 2) readAfterShortNumber(first, order);
  else year = NONE;
}

function readAfterYear(first: i32): void {
  setDay(first, 1, 1);
  if (isAtEnd()) return;
  const separator = takeSeparator();
  month = takeName(MONTHS) || takeNumber(2);
  if (!isAtEnd()) day = take(separator) ? takeNumber(2) : NONE;
}

function readAfterShortNumber(first: i32, order: i32): void {
  const separator = peek();
  skipOrdinal();
  const named = takeName(MONTHS);
  if (named) {
    skipSeparators();
    setDay(takeYear(), named, first);
    return;
  }
  const second = takeNumber(2);
  if (separator === SPACE || separator === COMMA || takeSeparator() !== separator) {
    year = NONE;
    return;
  }
  skipSpaces();
  orderSeparator = separator;
  if (order === YEAR_FIRST) setDay(fullYear(first), second, takeNumber(2));
  else if (order === MONTH_FIRST) setDay(takeYear(), first, second);
  else setDay(order === DAY_FIRST ? takeYear() : NONE, second, first);
}

function setDay(newYear: i32, newMonth: i32, newDay: i32): void {
  year = newYear;
  month = newMonth;
  day = newDay;
}

function takeYear(): i32 {
  const value = takeNumber(4);
  if (tokenLength() === 2) return fullYear(value);
  return tokenLength() === 4 ? value : NONE;
}

function fullYear(short: i32): i32 {
  return short + (short < FIRST_OLD_YEAR ? 2000 : 1900);
}

function readTime(): bool {
  if (!takeWord('t')) {
    take(COMMA);
    if (!takeSpace()) return false;
    skipSpaces();
  }
  let hour = takeNumber(2);
  const minute = takeSixtieths();
  const second = takeSixtieths();
  if (take(POINT) || take(COMMA)) {
    if (second === NONE || !takeDigits()) return false;
    nanoseconds = billionths(tokenStart, tokenEnd);
  }
  skipSpaces();
  const isAfternoon = takeWord('pm');
  if (isAfternoon || takeWord('am')) {
    if (hour < 1 || hour > 12) return false;
    hour = (hour % 12) + (isAfternoon ? 12 : 0);
    skipSpaces();
  }
  seconds = hour * 3600 + max(minute, 0) * 60 + max(second, 0);
  // 24:00:00 and a leap second are allowed.
  return hour >= 0 && minute < 60 && second <= 60 && seconds <= 86_400 && readZone();
}

function readZone(): bool {
  if (takeWord('z')) return isAtEnd();
  if (!takeWord('utc')) takeWord('gmt');
  if (isAtEnd()) return true;
  const isEast = take(PLUS);
  if (!isEast && !take(MINUS)) return false;
  const hours = takeNumber(2);
  const minutes = max(takeSixtieths(), 0);
  seconds -= (hours * 3600 + minutes * 60) * (isEast ? 1 : -1);
  return hours >= 0 && hours < 24 && minutes < 60 && isAtEnd();
}

/** Takes `:34` or, in the compact format, `34`. A colon with no two digits after it gives a value out of range. */
function takeSixtieths(): i32 {
  const hasColon = take(COLON);
  const value = takeNumber(2);
  return tokenLength() === 2 || (!hasColon && value === NONE) ? value : 99;
}

/** Returns the separator taken, or a byte that no date holds. */
function takeSeparator(): u32 {
  const byte = peek();
  return (byte === MINUS || byte === SLASH || byte === POINT || byte === SPACE) && take(byte) ? byte : 0xff;
}

function skipOrdinal(): void {
  if (!takeWord('st') && !takeWord('nd') && !takeWord('rd')) takeWord('th');
  skipSeparators();
}

function skipSeparators(): void {
  if (!take(COMMA)) takeSeparator();
  skipSpaces();
}

function skipSpaces(): void {
  while (takeSpace());
}
