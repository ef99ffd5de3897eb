// Reads the day of a date: `2021-03-04`, `20210304`, `03/04/2021`, `4.3.21`, `4 Mar 2021`, `March 4th, 2021`, `Mar-21`,
// `Dec 5`. The caller checks that there is such a day.

import { DAY_FIRST, MONTH_FIRST, YEAR_FIRST } from '../../src/kernel/protocol';
import { byteAt, COMMA, MINUS, POINT, SLASH, SPACE } from '../base/ascii';
import {
  isAtEnd,
  isClockNext,
  NONE,
  peek,
  position,
  rewind,
  skipSpaces,
  take,
  takeName,
  takeNumber,
  takeWord,
  tokenLength,
} from './tokens';

// biome-ignore format: a table
const MONTHS: StaticArray<string> = [
  'january', 'february', 'march', 'april', 'may', 'june', 'july', 'august', 'september', 'october', 'november', 'december',
];
// biome-ignore format: a table
const WEEKDAYS: StaticArray<string> = ['monday', 'tuesday', 'wednesday', 'thursday', 'friday', 'saturday', 'sunday'];
/** Two-digit years from this one on are in the 1900s, as in POSIX. */
const FIRST_OLD_YEAR = 69;
/** In place of a year: the date names none. */
export const NO_YEAR = -2;

// What `readDay` found. The year is NONE if the text is no date.
export let year = 0;
export let month = 0;
export let day = 0;
/** The separator of a date whose day and month are told apart only by their order, or zero. */
export let orderSeparator: u32 = 0;
/** Whether such a date starts and ends with two digits, and so either end could be its year. */
export let hasShortEnds = false;
/** Whether it is a month and a two-digit year, as spreadsheets show them: `Mar-21`. */
export let isShortMonth = false;
/** Whether it is a month and two digits that may be a day or a year: `Mar 21`. */
export let isMonthAndNumber = false;

export function readDay(order: i32): void {
  orderSeparator = 0;
  hasShortEnds = false;
  isShortMonth = false;
  isMonthAndNumber = false;
  if (takeName(WEEKDAYS)) skipSeparators();
  day = 1;
  month = takeName(MONTHS);
  if (month) {
    readAfterMonth();
    return;
  }
  const first = takeNumber(8);
  if (tokenLength() === 8) setDay(first / 10_000, (first / 100) % 100, first % 100);
  else if (tokenLength() === 4) readAfterYear(first);
  else if (tokenLength() === 1 || tokenLength() === 2) readAfterShortNumber(first, order);
  else year = NONE;
}

/** Takes the name of a month or of a weekday. */
export function takeDateName(): bool {
  return takeName(MONTHS) !== 0 || takeName(WEEKDAYS) !== 0;
}

function readAfterMonth(): void {
  const separator = peek();
  skipSeparators();
  year = takeNumber(4);
  if (tokenLength() === 4) return;
  isMonthAndNumber = tokenLength() === 2 && isAtEnd();
  isShortMonth = isMonthAndNumber && separator === MINUS;
  if (isShortMonth) {
    year = fullYear(year);
    return;
  }
  day = year;
  skipOrdinal();
  year = takeYearIfAny();
}

function readAfterYear(first: i32): void {
  setDay(first, 1, 1);
  if (isAtEnd()) return;
  const separator = takeSeparator();
  if (separator === POINT) skipSpaces();
  month = takeName(MONTHS) || takeNumber(2);
  if (isAtEnd()) return;
  day = NONE;
  if (!take(separator)) return;
  if (separator === POINT) skipSpaces();
  day = takeNumber(2);
  if (separator === POINT) take(POINT);
}

function readAfterShortNumber(first: i32, order: i32): void {
  const mayBeYear = tokenLength() === 2;
  const separator = peek();
  skipOrdinal();
  skipSeparators();
  const named = takeName(MONTHS);
  if (named) {
    setDay(takeYearIfAny(), named, first);
    if (order === YEAR_FIRST && mayBeYear && year >= 0 && tokenLength() === 2)
      setDay(fullYear(first), named, year % 100);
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
  // Where dates have points the day comes first, except in languages that close the date with one too.
  const isClosed = separator === POINT && take(POINT);
  hasShortEnds = mayBeYear && tokenLength() === 2 && (separator !== POINT || isClosed);
}

function setDay(newYear: i32, newMonth: i32, newDay: i32): void {
  year = newYear;
  month = newMonth;
  day = newDay;
}

/** In `Dec 5 04:47` the time follows the day, but in `5/Dec/04:10:30` a year does. */
function takeYearIfAny(): i32 {
  const start = position();
  skipSeparators();
  if (!isAtEnd() && !(isClockNext() && byteAt(position() - 1) === SPACE)) return takeYear();
  if (!isAtEnd()) rewind(start);
  return NO_YEAR;
}

function takeYear(): i32 {
  const value = takeNumber(4);
  if (tokenLength() === 2) return fullYear(value);
  return tokenLength() === 4 ? value : NONE;
}

function fullYear(short: i32): i32 {
  return short + (short < FIRST_OLD_YEAR ? 2000 : 1900);
}

/** Returns the separator taken, or a byte that no date holds. */
function takeSeparator(): u32 {
  const byte = peek();
  return (byte === MINUS || byte === SLASH || byte === POINT || byte === SPACE) && take(byte) ? byte : 0xff;
}

function skipOrdinal(): void {
  if (!takeWord('st') && !takeWord('nd') && !takeWord('rd')) takeWord('th');
}

function skipSeparators(): void {
  if (!take(COMMA)) takeSeparator();
  skipSpaces();
}
