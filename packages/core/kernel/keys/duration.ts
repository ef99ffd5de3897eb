// Reads a length of time, and writes its seconds as a number, to the nanosecond:
//
//   seconds  90  1.5e3
//   clock    2:03 (minutes and seconds)  1:02:03.5  4:01:02:03  4-01:02:03 (ps)  4.01:02:03 (.NET)
//   units    90s  1h30m  1h30  1.5 hours  1 hour and 5 minutes  2 days, 1:02:03 (Python, PostgreSQL)
//   ISO      PT1H  P1DT2H30M

import { TRAIT_TWO_PART_CLOCK, TRAIT_UNITS } from '../../src/kernel/protocol';
import { byteAt, CASE_BIT, COLON, COMMA, isDigit, MINUS, PLUS, POINT, skipDigits, ZERO } from '../base/ascii';
import { putDecimal, putJsonNumber, skipExponent } from './decimal';
import { billionths, valueOfDigits } from './instant';
import {
  isAtEnd,
  isClockNext,
  openTokens,
  peek,
  position,
  rewind,
  skipSpaces,
  take,
  takeDigits,
  takeWord,
  tokenEnd,
  tokenLength,
  tokenStart,
} from './tokens';
import { note } from './traits';

// The units, from the longest. A year has 365.25 days, and a month is a twelfth of it.
const YEAR = 0;
const MONTH = 1;
const WEEK = 2;
const DAY = 3;
const HOUR = 4;
const MINUTE = 5;
const SECOND = 6;
const NO_UNIT = -1;
/** Up to SECOND, the seconds in a unit. After it, the units in a second. */
const SCALES: StaticArray<i64> = [
  31_557_600, 2_629_800, 604_800, 86_400, 3600, 60, 1, 1000, 1_000_000, 1_000_000_000,
];
// biome-ignore format: a table
const NAMES: StaticArray<string> = [
  's', 'm', 'h', 'd', 'ms', 'us', 'ns', 'w', 'y',
  'sec', 'secs', 'second', 'seconds', 'min', 'mins', 'minute', 'minutes', 'hr', 'hrs', 'hour', 'hours',
  'day', 'days', 'wk', 'wks', 'week', 'weeks', 'mo', 'mon', 'mons', 'mth', 'mths', 'month', 'months',
  'yr', 'yrs', 'year', 'years', 'msec', 'millisecond', 'milliseconds',
  'usec', 'microsecond', 'microseconds', 'nsec', 'nanosecond', 'nanoseconds',
];
// biome-ignore format: a table
const UNITS: StaticArray<i8> = [
  6, 5, 4, 3, 7, 8, 9, 2, 0,
  6, 6, 6, 6, 5, 5, 5, 5, 4, 4, 4, 4,
  3, 3, 2, 2, 2, 2, 1, 1, 1, 1, 1, 1, 1,
  0, 0, 0, 0, 7, 7, 7,
  8, 8, 8, 9, 9, 9,
];
const BILLION: i64 = 1_000_000_000;
/** No part is longer than this, so that their sum fits in 64 bits. */
const MAX_SECONDS: i64 = 100_000_000_000_000_000;
const MAX_DIGITS: usize = 18;
const TEXT_SIZE: usize = 32;
const text = memory.data(<i32>TEXT_SIZE);

// The sum so far, and the sign and unit of its last part.
let seconds: i64 = 0;
let nanoseconds: i64 = 0;
let sign: i64 = 1;
let lastUnit = NO_UNIT;
// What `takeAmount` found. The fraction is in billionths.
let whole: i64 = 0;
let fraction: i64 = 0;
let hasFraction = false;

/** Returns zero if the text is not a duration. */
export function putDuration(out: usize, start: usize, end: usize): usize {
  if (isPlainNumber(start, end)) return putJsonNumber(out, start, end);
  openTokens(start, end);
  seconds = 0;
  nanoseconds = 0;
  sign = 1;
  lastUnit = NO_UNIT;
  takeSign();
  const afterSign = position();
  if (takeLetter('p')) return readIso() ? putSum(out) : 0;
  if (readDays() || isClockNext()) return readClock() ? putSum(out) : 0;
  rewind(afterSign);
  return readUnits() ? putSum(out) : 0;
}

function isPlainNumber(start: usize, end: usize): bool {
  const digits = start + <usize>(byteAt(start) === MINUS);
  let at = skipDigits(digits, end);
  if (at === digits) return false;
  if (at < end && byteAt(at) === POINT) at = skipDigits(at + 1, end);
  return skipExponent(at, end) === end;
}

/** Takes the `4-` or `4.` before a clock, or nothing. */
function readDays(): bool {
  const start = position();
  if (takeWhole() && (take(MINUS) || take(POINT)) && isClockNext()) return add(DAY);
  rewind(start);
  return false;
}

function readClock(): bool {
  const start = position();
  let parts = 0;
  do parts++;
  while (takeDigits() && take(COLON));
  if (parts > 4) return false;
  rewind(start);
  // After days, a clock starts with the hours.
  const first = lastUnit === NO_UNIT ? SECOND + 1 - parts : HOUR;
  const last = first + parts - 1;
  for (let unit = first; unit < last; unit++) {
    if (!takeWhole() || !take(COLON) || !addClockPart(unit, first)) return false;
  }
  if (last > SECOND || !takeAmount() || !isAtEnd() || !addClockPart(last, first)) return false;
  if (first === MINUTE) note(TRAIT_TWO_PART_CLOCK);
  return true;
}

function addClockPart(unit: i32, first: i32): bool {
  return (unit === first || whole < (unit === HOUR ? 24 : 60)) && add(unit);
}

function readUnits(): bool {
  do {
    // The sign of Python's and PostgreSQL's days does not reach the clock: `-1 day, 23:00:00` is minus one hour.
    const isSigned = lastUnit !== NO_UNIT && takeSign();
    if (isClockNext()) {
      if (!isSigned) sign = 1;
      return readClock();
    }
    if (!takeAmount() || hasGroupingComma()) return false;
    skipSpaces();
    if (!add(isAtEnd() ? impliedUnit() : takeUnit())) return false;
    take(COMMA);
    skipSpaces();
    if (takeWord('and')) skipSpaces();
  } while (!isAtEnd());
  note(TRAIT_UNITS);
  return true;
}

/** `1,500 ms` may be one and a half, or fifteen hundred. */
function hasGroupingComma(): bool {
  return hasFraction && tokenLength() === 3 && byteAt(tokenStart - 1) === COMMA;
}

/** The unit of a last number that has none, as in `1h30`. */
function impliedUnit(): i32 {
  return lastUnit === HOUR ? MINUTE : lastUnit === MINUTE || lastUnit === NO_UNIT ? SECOND : NO_UNIT;
}

function takeUnit(): i32 {
  const isCapital = (peek() & CASE_BIT) === 0;
  for (let index = 0; index < NAMES.length; index++) {
    const name = unchecked(NAMES[index]);
    if (!takeWord(name)) continue;
    const unit = <i32>unchecked(UNITS[index]);
    // Some programs mean months by `3M`, and by the `m` of `1y 3m`.
    const mayBeMonths =
      unit === MINUTE && name.length === 1 && (lastUnit === YEAR || (isCapital && lastUnit < DAY));
    return mayBeMonths ? NO_UNIT : unit;
  }
  return NO_UNIT;
}

function readIso(): bool {
  const outerSign = sign;
  let isTime = false;
  do {
    if (!isTime) isTime = takeLetter('t');
    sign = take(MINUS) ? -outerSign : outerSign;
    if (!takeAmount() || !add(isTime ? takeIsoTimeUnit() : takeIsoDateUnit())) return false;
  } while (!isAtEnd());
  note(TRAIT_UNITS);
  return true;
}

function takeIsoDateUnit(): i32 {
  if (takeLetter('y')) return YEAR;
  if (takeLetter('m')) return MONTH;
  return takeLetter('w') ? WEEK : takeLetter('d') ? DAY : NO_UNIT;
}

function takeIsoTimeUnit(): i32 {
  return takeLetter('h') ? HOUR : takeLetter('m') ? MINUTE : takeLetter('s') ? SECOND : NO_UNIT;
}

function takeLetter(letter: string): bool {
  return (peek() | CASE_BIT) === <u32>letter.charCodeAt(0) && take(peek());
}

function takeSign(): bool {
  const isNegative = take(MINUS);
  if (!isNegative && !take(PLUS)) return false;
  sign = isNegative ? -1 : 1;
  return true;
}

function takeWhole(): bool {
  const hasDigits = takeDigits(MAX_DIGITS);
  whole = valueOfDigits(tokenStart, tokenEnd);
  fraction = 0;
  return hasDigits && !isDigit(peek());
}

function takeAmount(): bool {
  const hasWhole = takeWhole();
  hasFraction = take(POINT) || take(COMMA);
  if (!hasFraction) return hasWhole;
  if (!takeDigits()) return false;
  fraction = billionths(tokenStart, tokenEnd);
  return true;
}

/** Adds the amount that was taken last. Each unit has to be shorter than the one before. */
function add(unit: i32): bool {
  if (unit <= lastUnit) return false;
  lastUnit = unit;
  const scale = unchecked(SCALES[unit]);
  if (unit > SECOND) {
    seconds += sign * (whole / scale);
    nanoseconds += sign * (((whole % scale) * BILLION + fraction) / scale);
    return true;
  }
  seconds += sign * whole * scale;
  nanoseconds += sign * fraction * scale;
  return whole <= MAX_SECONDS / scale;
}

function putSum(out: usize): usize {
  let wholePart = seconds + nanoseconds / BILLION;
  let rest = nanoseconds % BILLION;
  const isNegative = wholePart ? wholePart < 0 : rest < 0;
  if (isNegative) {
    wholePart = -wholePart;
    rest = -rest;
  }
  if (rest < 0) {
    wholePart--;
    rest += BILLION;
  }
  const point = text + TEXT_SIZE - 9;
  const end = rest ? point + 9 : point;
  for (let at = end; at > point; rest /= 10) store<u8>(--at, ZERO + <u32>(rest % 10));
  let start = point;
  for (; wholePart; wholePart /= 10) store<u8>(--start, ZERO + <u32>(wholePart % 10));
  return putDecimal(out, isNegative, start, end, point - start);
}
