// The JavaScript form of each type of leaf. A raw value is what the libraries decode from a page, or encode into one.

import { asBuffer, SpillwayError } from '#core/base';
import { textOf } from '#core/rows';
import { library } from './libraries.js';
import { annotationOf, type Leaf, type LeafType } from './schema.js';
import { dayText, parseDay, parseTime, Timestamps, timeText } from './temporal.js';

export interface LeafForm<Raw = never> {
  read(raw: Raw): unknown;
  /** Returns undefined if the value cannot be stored exactly. Text stays a string, and a decimal is a BigInt. */
  write(value: unknown): unknown;
}

const DIGITS = { MILLIS: 3, MICROS: 6, NANOS: 9 };
const LAST_DATE = 8_640_000_000_000_000n;
const JULIAN_1970 = 2_440_588;
const MOST_DECIMAL_DIGITS = 1000;
const DECIMAL = /^(-?\d+)(?:\.(\d+))?$/;
const UUID = /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/;
const same = (raw: unknown): unknown => raw;

/** Returns undefined for a type that is not known, or that does not go with its physical type. */
export function formOf({ type: leaf, takesAny }: Leaf): LeafForm | undefined {
  const { type, type_length: length } = leaf;
  const annotation = annotationOf(leaf);
  const isFixed = (bytes: number): boolean => type === 'FIXED_LEN_BYTE_ARRAY' && length === bytes;
  const isInteger = type === 'INT32' || type === 'INT64';
  if (!annotation) return plainForm(leaf);
  switch (annotation.type) {
    case 'NULL':
      return plainForm(leaf);
    case 'STRING':
    case 'ENUM':
    case 'JSON':
      return type === 'BYTE_ARRAY' ? textForm(takesAny) : undefined;
    case 'BSON':
    case 'GEOMETRY':
    case 'GEOGRAPHY':
      return type === 'BYTE_ARRAY' ? plainForm(leaf) : undefined;
    case 'INTEGER':
      return isInteger ? integerForm(leaf, annotation.bitWidth, annotation.isSigned) : undefined;
    case 'DECIMAL':
      return isInteger || type?.endsWith('BYTE_ARRAY') ? decimalForm(annotation) : undefined;
    case 'DATE':
      return type === 'INT32' ? DATE_FORM : undefined;
    case 'TIME':
      return isInteger ? timeForm(leaf, DIGITS[annotation.unit]) : undefined;
    case 'TIMESTAMP':
      return type === 'INT64'
        ? timestampForm(DIGITS[annotation.unit], annotation.isAdjustedToUTC)
        : undefined;
    case 'UUID':
      return isFixed(16) ? UUID_FORM : undefined;
    case 'FLOAT16':
      return isFixed(2) ? float16Form() : undefined;
    case 'INTERVAL':
      return isFixed(12) ? INTERVAL_FORM : undefined;
    default:
      return undefined;
  }
}

function plainForm(leaf: LeafType): LeafForm {
  const { type, type_length: length } = leaf;
  if (type === 'INT32' || type === 'INT64') return integerForm(leaf, type === 'INT32' ? 32 : 64, true);
  if (type === 'INT96') return int96Form();
  if (type === 'BOOLEAN')
    return { read: Boolean, write: (value) => (typeof value === 'boolean' ? value : undefined) };
  if (type === 'FLOAT' || type === 'DOUBLE') {
    const round = type === 'FLOAT' ? Math.fround : Number;
    const write = (value: unknown): unknown => {
      if (typeof value === 'number') return Object.is(round(value), value) ? value : undefined;
      const rounded = typeof value === 'bigint' ? round(Number(value)) : Infinity;
      return Number.isFinite(rounded) && BigInt(rounded) === value ? rounded : undefined;
    };
    return { read: same, write };
  }
  return {
    read: (bytes: Uint8Array) => Buffer.from(bytes),
    write: (value) =>
      value instanceof Uint8Array && (type === 'BYTE_ARRAY' || value.length === length) ? value : undefined,
  };
}

function integerForm({ type }: LeafType, bits: number, isSigned: boolean): LeafForm {
  const [least, bound] = isSigned ? [-(2 ** (bits - 1)), 2 ** (bits - 1)] : [0, 2 ** bits];
  const convert = type === 'INT32' ? Number : BigInt;
  const unsigned = type === 'INT32' ? (raw: number) => raw >>> 0 : (raw: bigint) => BigInt.asUintN(64, raw);
  return {
    read: isSigned ? same : unsigned,
    write(value) {
      if (typeof value !== 'bigint' && !Number.isSafeInteger(value)) return undefined;
      return (value as number) >= least && (value as number) < bound ? convert(value as number) : undefined;
    },
  };
}

function textForm(takesAny: boolean | undefined): LeafForm {
  const decoder = new TextDecoder('utf-8', { fatal: true, ignoreBOM: true });
  return {
    read(bytes: Uint8Array) {
      try {
        return decoder.decode(bytes);
      } catch {
        throw new SpillwayError('SPILLWAY_INPUT', 'holds text that is not UTF-8');
      }
    },
    write(value) {
      const text = takesAny && typeof value !== 'string' ? textOf(value) : value;
      return typeof text === 'string' && text.isWellFormed() ? text : undefined;
    },
  };
}

function decimalForm({ precision, scale }: { precision: number; scale: number }): LeafForm | undefined {
  if (!(scale >= 0 && scale <= precision && precision <= MOST_DECIMAL_DIGITS)) return undefined;
  const bound = 10n ** BigInt(precision);
  const unscaled = (bytes: Uint8Array): bigint =>
    BigInt.asIntN(bytes.length * 8, BigInt(`0x0${asBuffer(bytes).toString('hex')}`));
  return {
    read(raw: number | bigint | Uint8Array) {
      const whole = typeof raw === 'object' ? unscaled(raw) : raw;
      if (scale === 0) return String(whole);
      const digits = String(whole < 0 ? -whole : whole).padStart(scale + 1, '0');
      return `${whole < 0 ? '-' : ''}${digits.slice(0, -scale)}.${digits.slice(-scale)}`;
    },
    write(value) {
      const [, whole, fraction = ''] = (typeof value === 'string' && DECIMAL.exec(value)) || [];
      if (whole === undefined || Number(fraction.slice(scale)) > 0) return undefined;
      const raw = BigInt(whole + fraction.slice(0, scale).padEnd(scale, '0'));
      return raw < bound && raw > -bound ? raw : undefined;
    },
  };
}

const DATE_FORM: LeafForm = {
  read: dayText,
  write(value) {
    const days = typeof value === 'string' ? parseDay(value) : undefined;
    return days !== undefined && (days | 0) === days ? days : undefined;
  },
};

function timeForm({ type }: LeafType, digits: number): LeafForm {
  return {
    read(raw: number | bigint) {
      if (raw < 0 || raw > 86_400 * 10 ** digits)
        throw new SpillwayError('SPILLWAY_INPUT', 'holds a time that is not within a day');
      return timeText(Number(raw), digits);
    },
    write(value) {
      const ticks = typeof value === 'string' ? parseTime(value, digits) : undefined;
      return ticks === undefined || type === 'INT32' ? ticks : BigInt(ticks);
    },
  };
}

function timestampForm(digits: number, isUtc: boolean): LeafForm {
  const timestamps = new Timestamps(digits, isUtc);
  return {
    read: (ticks: bigint) =>
      digits === 3 && ticks <= LAST_DATE && ticks >= -LAST_DATE
        ? new Date(Number(ticks))
        : timestamps.text(ticks),
    write(value) {
      const ticks = timestamps.ticksOf(value);
      return ticks !== undefined && BigInt.asIntN(64, ticks) === ticks ? ticks : undefined;
    },
  };
}

/** The raw value is 12 bytes: an i64 of nanoseconds since midnight, and an i32 for the Julian day. */
function int96Form(): LeafForm {
  const timestamps = new Timestamps(9, false);
  return {
    read(raw: Uint8Array) {
      const bytes = asBuffer(raw);
      return timestamps.text(
        BigInt(bytes.readInt32LE(8) - JULIAN_1970) * timestamps.ticksPerDay + bytes.readBigInt64LE(0),
      );
    },
    write(value) {
      const ticks = timestamps.ticksOf(value);
      if (ticks === undefined) return undefined;
      const [days, rest] = timestamps.split(ticks);
      if (Math.abs(days + JULIAN_1970) >= 2 ** 31) return undefined;
      const bytes = Buffer.allocUnsafe(12);
      bytes.writeInt32LE(days + JULIAN_1970, bytes.writeBigInt64LE(BigInt(rest)));
      return bytes;
    },
  };
}

function float16Form(): LeafForm {
  const { parseFloat16 } = library('hyparquet/src/convert.js');
  const { unconvertFloat16 } = library('hyparquet-writer/src/unconvert.js');
  return {
    read: parseFloat16,
    write: (value) =>
      typeof value === 'number' && Object.is(parseFloat16(unconvertFloat16(value)), value)
        ? value
        : undefined,
  };
}

const UUID_FORM: LeafForm = {
  read: (raw: Uint8Array) =>
    asBuffer(raw)
      .toString('hex')
      .replace(/^(.{8})(.{4})(.{4})(.{4})/, '$1-$2-$3-$4-'),
  write: (value) =>
    typeof value === 'string' && UUID.test(value) ? Buffer.from(value.replaceAll('-', ''), 'hex') : undefined,
};

const INTERVAL_FORM: LeafForm = {
  read(raw: Uint8Array) {
    const bytes = asBuffer(raw);
    return {
      months: bytes.readUInt32LE(0),
      days: bytes.readUInt32LE(4),
      milliseconds: bytes.readUInt32LE(8),
    };
  },
  write(value) {
    const { months, days, milliseconds, ...other } = value as Record<string, number>;
    const parts = [months, days, milliseconds] as number[];
    const fits =
      parts.every((part) => typeof part === 'number' && part >>> 0 === part) &&
      Object.keys(other).length === 0;
    return fits ? new Uint8Array(Uint32Array.from(parts).buffer) : undefined;
  },
};
