// The numbers of JSON may have any number of digits. One that a double would alter goes through a dataset as its text.

import { INSPECT } from '../base/printing.js';

const PARTS = /^(-?)(\d*)\.?(\d*)(?:e([+-]?\d+))?$/i;
const WHOLE = /^-?\d+$/;
/** Programs print a double with up to so many digits, as C's `%.18e` does. */
const MOST_PRINTED_DIGITS = 19;

/** Spillway's own steps pass it on and write it as it stands. Users never get one: they get the nearest double. */
export class JsonNumber {
  /** How many this thread has made. Rows have to be searched for them only once that has risen. */
  static made = 0;
  readonly #text: string;

  constructor(text: string) {
    this.#text = text;
    JsonNumber.made++;
  }

  get [Symbol.toStringTag](): string {
    return 'JsonNumber';
  }

  toString(): string {
    return this.#text;
  }

  [INSPECT](): string {
    return this.#text;
  }
}

/** One spelling for all that have the same value: digits with no zero at either end, and an exponent. */
export function normalDecimal(text: string): string {
  const [, sign, whole, fraction = '', exponent = '0'] = PARTS.exec(text) ?? [];
  if (whole === undefined) return text;
  const digits = (whole + fraction).replace(/^0+/, '');
  let length = digits.length;
  while (digits[length - 1] === '0') length--;
  const shift = digits.length - length - fraction.length;
  return length === 0 ? '0' : `${sign}${digits.slice(0, length)}e${BigInt(exponent) + BigInt(shift)}`;
}

/** Whether the nearest double is written with the same value. */
export function fitsDouble(text: string): boolean {
  const written = String(Number(text));
  return written === text || normalDecimal(written) === normalDecimal(text);
}

/** Whether the nearest double loses something. It does not in `0.10000000000000001`, which is a double printed at length. */
export function isRounded(text: string): boolean {
  if (fitsDouble(text)) return false;
  const normal = normalDecimal(text);
  const digits = normal.indexOf('e') - Number(normal.startsWith('-'));
  if (WHOLE.test(text) || digits < 1 || digits > MOST_PRINTED_DIGITS) return true;
  return normalDecimal(Number(text).toPrecision(digits)) !== normal;
}
