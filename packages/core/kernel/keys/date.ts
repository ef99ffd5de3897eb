// Reads dates: a day with an optional time and zone, or a time alone. A date with no zone is taken as UTC, so the order
// is the same on every machine. The year may follow the time, as in `Mon Dec 5 04:47:44 EST 2005`.

import {
  DAY_FIRST,
  EVIDENCE_AMBIGUOUS,
  EVIDENCE_CUSTOMARY,
  MONTH_FIRST,
  NO_TRAIT,
  TRAIT_DAY_ALONE,
  TRAIT_EARLY_IN_NO_YEAR,
  TRAIT_LATE_IN_NO_YEAR,
  TRAIT_MONTH_HIGH,
  TRAIT_MONTH_LOW,
  TRAIT_MONTH_PAST_DAYS,
  TRAIT_NO_YEAR,
  TRAIT_TIME_ALONE,
  TRAIT_YEAR,
  TRAIT_YEAR_AT_EITHER_END,
  TRAIT_YEAR_LAST,
} from '../../src/kernel/protocol';
import { byteAt, CLOSE_BRACKET, COLON, COMMA, isBlank, OPEN_BRACKET, POINT, skipBlanks } from '../base/ascii';
import { findBefore } from '../base/bytes';
import { clearClock, clockNanoseconds, clockSeconds, hasDayPeriod, readClock } from './clock';
import {
  day,
  hasShortEnds,
  isMonthAndNumber,
  isShortMonth,
  month,
  NO_YEAR,
  orderSeparator,
  readDay,
  takeDateName,
  year,
} from './day';
import { daysSinceEpoch, isRealDay, putInstant, putUnixTime } from './instant';
import { weigh } from './questions';
import {
  isAtEnd,
  isClockNext,
  NONE,
  openTokens,
  skipSpaces,
  take,
  takeNumber,
  takeSpace,
  takeWord,
  tokenLength,
} from './tokens';
import { note, subjectKey } from './traits';
import { clearZone, readZone, zoneOffset, zoneTrait } from './zone';

/** The year of dates that name none: the first leap year after 1970. */
const STAND_IN_YEAR = 1972;
/** As in `Thu 04 Mar 2021 10:00:00 AM EST`. */
const MAX_COLUMNS = 7;

// What `read` found, beside the day, the time and the zone. The year is NO_YEAR if neither place had one.
let foundYear = 0;
let hasTime = false;

/** Returns zero if the text is not a date. */
export function putWrittenDate(out: usize, start: usize, end: usize): usize {
  if (byteAt(start) === OPEN_BRACKET && byteAt(end - 1) === CLOSE_BRACKET) {
    start++;
    end--;
  }
  if (!readAndWeigh(start, end)) return putWithoutDay(out, start, end);
  // Only the host knows whether the locale means a day or a year by `Mar 21`.
  if (isMonthAndNumber && !isShortMonth) return 0;

  if (foundYear === NO_YEAR) noteMissingYear();
  else if (isShortMonth) noteShortMonth();
  else if (orderSeparator)
    note(hasShortEnds && isRealDay(day, month, year % 100) ? TRAIT_YEAR_AT_EITHER_END : TRAIT_YEAR_LAST);
  return putTime(
    out,
    daysSinceEpoch(yearOrStandIn(), month, day),
    foundYear === NO_YEAR ? TRAIT_NO_YEAR : TRAIT_YEAR,
  );
}

/**
 * Logs have blanks in their dates. Given a column that opens a bracket, or is only the name of a month or a weekday,
 * returns the end of the date that starts there. For any other column, returns `end`.
 */
export function endOfDate(start: usize, end: usize, lineEnd: usize, order: i32): usize {
  if (start < end && byteAt(start) === OPEN_BRACKET) {
    const close = findBefore(start, lineEnd, CLOSE_BRACKET);
    return close < lineEnd ? close + 1 : end;
  }
  openTokens(start, end);
  if (!takeDateName() || !(isAtEnd() || (take(COMMA) && isAtEnd()))) return end;
  let at = end;
  for (let columns = 1; columns < MAX_COLUMNS && at < lineEnd; columns++) {
    at = skipBlanks(at, lineEnd);
    while (at < lineEnd && !isBlank(byteAt(at))) at++;
    if (read(start, at, order)) end = at;
  }
  return end;
}

function putWithoutDay(out: usize, start: usize, end: usize): usize {
  if (readTimeAlone(start, end)) return putTime(out, 0, TRAIT_TIME_ALONE);
  const partEnd = putUnixTime(out, start, end);
  if (partEnd) note(TRAIT_YEAR);
  return partEnd;
}

function putTime(out: usize, days: i32, trait: i32): usize {
  note(trait);
  if (zoneTrait !== NO_TRAIT) note(zoneTrait);
  return putInstant(out, <i64>days * 86_400 + clockSeconds - zoneOffset, clockNanoseconds);
}

function noteMissingYear(): void {
  if (!hasTime) note(TRAIT_DAY_ALONE);
  if (month <= 4) note(TRAIT_EARLY_IN_NO_YEAR);
  if (month >= 9) note(TRAIT_LATE_IN_NO_YEAR);
}

function noteShortMonth(): void {
  const digits = year % 100;
  if (digits === 0 || digits > 31) note(TRAIT_MONTH_PAST_DAYS);
  else if (digits < 10) note(TRAIT_MONTH_LOW);
  else if (digits > 20) note(TRAIT_MONTH_HIGH);
}

function readAndWeigh(start: usize, end: usize): bool {
  let order = subjectKey.answer;
  if (!read(start, end, order)) {
    order = order === DAY_FIRST ? MONTH_FIRST : DAY_FIRST;
    if (subjectKey.isGiven || !orderSeparator || !read(start, end, order)) return false;
  }
  if (!orderSeparator || day === month) return true;
  weigh(day > 12 ? order : orderSeparator === POINT ? EVIDENCE_CUSTOMARY : EVIDENCE_AMBIGUOUS);
  return true;
}

function open(start: usize, end: usize): void {
  openTokens(start, end);
  clearClock();
  clearZone();
}

function read(start: usize, end: usize, order: i32): bool {
  open(start, end);
  readDay(order);
  foundYear = year;
  hasTime = !isAtEnd();
  if (year === NONE || (hasTime && !readTime())) return false;
  return isRealDay(yearOrStandIn(), month, day);
}

function yearOrStandIn(): i32 {
  return foundYear === NO_YEAR ? STAND_IN_YEAR : foundYear;
}

function readTime(): bool {
  if (!takeTimeSeparator() || !readClock() || !readZone()) return false;
  if (foundYear !== NO_YEAR || isAtEnd()) return isAtEnd();
  skipSpaces();
  foundYear = takeNumber(4);
  return tokenLength() === 4 && (zoneTrait !== NO_TRAIT || readZone()) && isAtEnd();
}

/** Web servers put a colon before the time. */
function takeTimeSeparator(): bool {
  if (takeWord('t')) return true;
  if (take(COLON)) return isClockNext();
  take(COMMA);
  if (!takeSpace()) return false;
  skipSpaces();
  return true;
}

/** It takes a colon, AM or PM to tell a time from a number. */
function readTimeAlone(start: usize, end: usize): bool {
  open(start, end);
  const hasColon = isClockNext();
  return readClock() && (hasColon || hasDayPeriod) && readZone() && isAtEnd();
}
