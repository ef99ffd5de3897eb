// The types whose values are text in a standard form: days, timestamps and decimals.

import { normalDecimal } from '../../codec/json-number.js';
import { decimalNamed, type FieldType } from '../../types/data-type.js';
import { fromWholeNumber } from '../../types/raw-values.js';
import { DAY_MS, dayText } from '../../types/temporal.js';

const PLAIN_DAY = /^[1-9]\d{3}-(?:0[1-9]|1[0-2])-(?:0[1-9]|[12]\d|3[01])/;
const PLAIN_CLOCK = /^[T ](?:[01]\d|2[0-3]):[0-5]\d:[0-5]\d(?:\.\d{1,9})?Z?$/;
const DAY_LENGTH = 10;

/** Returns undefined unless the text is a day or a timestamp in ISO 8601 already, but perhaps for a blank before its time. */
export function plainIso(text: string, type: 'day' | 'timestamp'): string | undefined {
  if (!PLAIN_DAY.test(text)) return undefined;
  const [day, clock] = [text.slice(0, DAY_LENGTH), text.slice(DAY_LENGTH)];
  const dayOfMonth = Number(day.slice(-2));
  if (dayOfMonth > 28 && new Date(day).getUTCDate() !== dayOfMonth) return undefined;
  if (type === 'day') return clock === '' ? text : undefined;
  return PLAIN_CLOCK.test(clock) ? `${day}T${clock.slice(1)}` : undefined;
}

/** `fine` is the instant with all its digits, if a Date lacks some. A time that is not midnight in UTC is no day. */
export function isoOf(date: Date, type: 'day' | 'timestamp', fine?: string): string | undefined {
  const days = date.getTime() / DAY_MS;
  if (type === 'timestamp') return fine ?? date.toJSON() ?? undefined;
  return Number.isInteger(days) && !fine ? dayText(days) : undefined;
}

/** A number's text with just the digits that the type has after the point. Undefined if that would alter it. */
export function decimalOf(number: string, name: FieldType): string | undefined {
  const type = decimalNamed(name);
  const [, digits, exponent = 0] = /^(-?\d+)(?:e(.+))?$/.exec(normalDecimal(number)) ?? [];
  if (!type || digits === undefined) return undefined;
  const zeros = digits === '0' ? 0 : Number(exponent) + type.scale;
  if (zeros < 0 || digits.replace('-', '').length + zeros > type.precision) return undefined;
  return fromWholeNumber(type)(BigInt(digits + '0'.repeat(zeros))) as string;
}
