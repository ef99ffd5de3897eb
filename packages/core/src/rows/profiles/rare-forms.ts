// Reads the text that stands for a number, a time or a boolean without doubt, in a form that the kernel leaves alone.

import { isRounded } from '../../codec/json-number.js';
import { KIND_FRACTION, KIND_INTEGER, KIND_UNZONED, KIND_ZONED } from '../../kernel/cell-kinds.js';
import { DAY_MS, parseDay } from '../../types/temporal.js';
import { KIND_BIGINT, KIND_BOOLEAN, KIND_COMMA, KIND_COMMA_OR_GROUP, KIND_FINE } from './field-profile.js';

const BOOLEAN = /^(?:(true)|false)$/i;
const NUMBER = /^-?(?:0|[1-9]\d*)(?:([.,])\d+)?(e[+-]?\d+)?$/i;
const GROUPED = /^-?[1-9]\d{0,2},\d{3}$/;
const TIME =
  /^([1-9]\d{3}-\d\d-\d\d)[T ]([01]\d|2[0-3]):([0-5]\d)(?::([0-5]\d)(?:\.(\d{1,9}))?)?(Z|([+-])([01]\d)(?::?([0-5]\d))?)?$/;

/** A time counts milliseconds, or else nanoseconds in a BigInt. */
type RareValue = [kind: number, value: number | bigint] | undefined;

export function readRareForm(text: string, decimalMarks: string): RareValue {
  const truth = BOOLEAN.exec(text);
  if (truth) return [KIND_BOOLEAN, truth[1] ? 1 : 0];
  const [isNumber, mark, exponent] = NUMBER.exec(text) ?? [];
  if (!isNumber) return readTime(text);
  if (!mark && !exponent) {
    const whole = BigInt(text);
    if (Number.isSafeInteger(Number(whole))) return [KIND_INTEGER, Number(whole)];
    return BigInt.asIntN(64, whole) === whole ? [KIND_BIGINT, whole] : undefined;
  }
  const pointed = text.replace(',', '.');
  // Codes such as 12E3 are far more common than numbers that are written so.
  const isCode = !mark && /e\d/i.test(text);
  if (isCode || (mark && !decimalMarks.includes(mark)) || isRounded(pointed)) return undefined;
  if (mark !== ',') return [KIND_FRACTION, Number(text)];
  return [decimalMarks !== ',' && GROUPED.test(text) ? KIND_COMMA_OR_GROUP : KIND_COMMA, Number(pointed)];
}

function readTime(text: string): RareValue {
  const [, day = '', hours, minutes, seconds = 0, fraction = '', zone, sign, zoneHours = 0, zoneMinutes = 0] =
    TIME.exec(text) ?? [];
  const days = parseDay(day);
  if (days === undefined) return undefined;
  const offset = (Number(zoneHours) * 60 + Number(zoneMinutes)) * (sign === '-' ? -1 : 1);
  const whole =
    days * DAY_MS + ((Number(hours) * 60 + Number(minutes) - offset) * 60 + Number(seconds)) * 1000;
  const nanos = Number(fraction.padEnd(9, '0'));
  const kind = zone ? KIND_ZONED : KIND_UNZONED;
  return nanos % 1e6 === 0
    ? [kind, whole + nanos / 1e6]
    : [kind | KIND_FINE, BigInt(whole) * 1_000_000n + BigInt(nanos)];
}
