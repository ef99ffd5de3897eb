// Reads a time of day: `13:05`, `13:05:09.25`, `130509`, `1:05 p.m.`, `1 PM`.

import { COMMA, POINT } from '../base/ascii';
import { billionths } from './instant';
import {
  NONE,
  position,
  rewind,
  skipSpaces,
  take,
  takeDigits,
  takeNumber,
  takeSixtieths,
  takeWord,
  tokenEnd,
  tokenStart,
} from './tokens';

/** Since midnight. */
export let clockSeconds = 0;
export let clockNanoseconds: i64 = 0;
/** Whether the time had AM or PM. */
export let hasDayPeriod = false;

export function clearClock(): void {
  clockSeconds = 0;
  clockNanoseconds = 0;
}

export function readClock(): bool {
  let hour = takeNumber(2);
  const minute = takeSixtieths();
  const second = takeSixtieths();
  if (take(POINT) || take(COMMA)) {
    if (second === NONE || !takeDigits()) return false;
    clockNanoseconds = billionths(tokenStart, tokenEnd);
  }
  skipSpaces();
  const isAfternoon = takeDayPeriod('pm', 'p');
  hasDayPeriod = isAfternoon || takeDayPeriod('am', 'a');
  if (hasDayPeriod) {
    if (hour < 1 || hour > 12) return false;
    hour = (hour % 12) + (isAfternoon ? 12 : 0);
  }
  clockSeconds = hour * 3600 + max(minute, 0) * 60 + max(second, 0);
  // 24:00:00 and a leap second are allowed.
  return hour >= 0 && minute < 60 && second <= 60 && clockSeconds <= 86_400;
}

/** Takes `pm`, `p.m.` or `p. m.`. */
function takeDayPeriod(word: string, initial: string): bool {
  if (takeWord(word)) return true;
  const start = position();
  if (takeWord(initial) && take(POINT)) {
    skipSpaces();
    if (takeWord('m')) {
      take(POINT);
      return true;
    }
  }
  rewind(start);
  return false;
}
