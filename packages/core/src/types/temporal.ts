// Days, times of day and timestamps as ISO 8601 text, which keeps the digits that a Date would lose.

export const DAY_MS = 86_400_000;
/** The calendar repeats after 400 years. Counting such eras apart reaches the years that a Date cannot hold. */
const ERA_DAYS = 146_097;
const DAY = /^([+-]\d{6,9}|\d{4})-(\d\d)-(\d\d)$/;
const TIME = /^([01]\d|2[0-4]):([0-5]\d):([0-5]\d)(?:\.(\d{1,9}))?$/;

const padded = (number: number, digits: number): string => String(number).padStart(digits, '0');

export function dayText(days: number): string {
  const eras = Math.floor(days / ERA_DAYS);
  const date = new Date((days - eras * ERA_DAYS) * DAY_MS);
  const year = date.getUTCFullYear() + eras * 400;
  const yearText =
    year >= 0 && year <= 9999 ? padded(year, 4) : (year < 0 ? '-' : '+') + padded(Math.abs(year), 6);
  return `${yearText}-${padded(date.getUTCMonth() + 1, 2)}-${padded(date.getUTCDate(), 2)}`;
}

/** The days since 1970, or undefined if the text is no day. */
export function parseDay(text: string): number | undefined {
  const match = DAY.exec(text);
  if (!match) return undefined;
  const [year, month] = [Number(match[1]), Number(match[2]) - 1];
  const eras = Math.floor((year - 2000) / 400);
  const date = new Date(Date.UTC(year - eras * 400, month, Number(match[3])));
  return date.getUTCMonth() === month ? date.getTime() / DAY_MS + eras * ERA_DAYS : undefined;
}

/** A tick is a second divided by ten to the power of `digits`. */
export function timeText(ticks: number, digits: number): string {
  const fraction = ticks % 10 ** digits;
  const seconds = (ticks - fraction) / 10 ** digits;
  const [hours, minutes] = [Math.floor(seconds / 3600), Math.floor(seconds / 60) % 60];
  return `${padded(hours, 2)}:${padded(minutes, 2)}:${padded(seconds % 60, 2)}.${padded(fraction, digits)}`;
}

/** The ticks since midnight, or undefined if the text is no time or is finer than a tick. */
export function parseTime(text: string, digits: number): number | undefined {
  const match = TIME.exec(text);
  const fraction = match?.[4] ?? '';
  if (!match || Number(fraction.slice(digits)) > 0) return undefined;
  const seconds = Number(match[1]) * 3600 + Number(match[2]) * 60 + Number(match[3]);
  return seconds * 10 ** digits + Number(fraction.slice(0, digits).padEnd(digits, '0'));
}

/** Timestamps of one unit, as ticks since 1970. */
export class Timestamps {
  readonly ticksPerDay: bigint;
  readonly #digits: number;
  readonly #zone: string;

  constructor(digits: number, isUtc: boolean) {
    this.ticksPerDay = BigInt(86_400 * 10 ** digits);
    this.#digits = digits;
    this.#zone = isUtc ? 'Z' : '';
  }

  /** The days since 1970, and the ticks since midnight. */
  split(ticks: bigint): [days: number, ticks: number] {
    const [days, rest] = [Number(ticks / this.ticksPerDay), Number(ticks % this.ticksPerDay)];
    return rest < 0 ? [days - 1, rest + Number(this.ticksPerDay)] : [days, rest];
  }

  text(ticks: bigint): string {
    const [days, rest] = this.split(ticks);
    return `${dayText(days)}T${timeText(rest, this.#digits)}${this.#zone}`;
  }

  /** Takes a Date or ISO text. */
  ticksOf(value: unknown): bigint | undefined {
    if (value instanceof Date)
      return Number.isNaN(value.getTime())
        ? undefined
        : BigInt(value.getTime()) * BigInt(10 ** (this.#digits - 3));
    if (typeof value !== 'string') return undefined;
    const middle = value.indexOf('T');
    const days = parseDay(value.slice(0, middle));
    const rest = parseTime(value.slice(middle + 1, value.endsWith('Z') ? -1 : undefined), this.#digits);
    return days === undefined || rest === undefined
      ? undefined
      : BigInt(days) * this.ticksPerDay + BigInt(rest);
  }
}
