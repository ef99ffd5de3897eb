// The JavaScript form of each type of leaf. A raw value is what the libraries decode from a page, or encode into one.

import { asBuffer, SpillwayError } from '#core/base';
import { textOf } from '#core/rows';
import { fromWholeNumber, Timestamps, toRaw, UNIT_DIGITS } from '#core/types';
import { library } from './libraries.js';
import type { Leaf, LeafType } from './schema.js';
import { dataTypeOf } from './types.js';

export interface LeafForm<Raw = never> {
  read(raw: Raw): unknown;
  /** Returns undefined if the value cannot be stored exactly. Text stays a string, and a decimal is a BigInt. */
  write(value: unknown): unknown;
}

const JULIAN_1970 = 2_440_588;
const same = (raw: unknown): unknown => raw;

/** Returns undefined for a type that is not known, or that does not go with its physical type. */
export function formOf({ type: leaf, takesAny }: Leaf): LeafForm | undefined {
  const given = dataTypeOf(leaf);
  const type =
    given.kind === 'null'
      ? dataTypeOf({ type: leaf.type, type_length: leaf.type_length } as LeafType)
      : given;
  const write = toRaw(type);
  const writeAs =
    <Raw>(convert: (raw: Raw) => unknown): LeafForm['write'] =>
    (value) => {
      const raw = write(value);
      return raw === undefined ? raw : convert(raw as Raw);
    };
  switch (type.kind) {
    case 'text':
      return {
        read: textReader(),
        write: takesAny ? (value) => write(typeof value === 'string' ? value : textOf(value)) : write,
      };
    case 'boolean':
      return { read: Boolean, write };
    case 'bytes':
      return { read: (bytes: Uint8Array) => Buffer.from(bytes), write };
    case 'integer': {
      const unsigned = type.isBigInt ? (raw: bigint) => BigInt.asUintN(64, raw) : (raw: number) => raw >>> 0;
      return { read: type.isSigned ? same : unsigned, write };
    }
    case 'float':
      return { read: type.bits === 16 ? library('hyparquet/src/convert.js').parseFloat16 : same, write };
    case 'decimal': {
      const text = fromWholeNumber(type);
      return {
        read: (raw: number | bigint | Uint8Array) => text(typeof raw === 'object' ? unscaled(raw) : raw),
        write,
      };
    }
    case 'day':
      return { read: fromWholeNumber(type), write };
    case 'time': {
      const [text, last] = [fromWholeNumber(type), 86_400 * 10 ** UNIT_DIGITS[type.unit]];
      const read = (raw: number | bigint): unknown => {
        if (raw < 0 || raw > last)
          throw new SpillwayError('SPILLWAY_INPUT', 'holds a time that is not within a day');
        return text(raw);
      };
      return { read, write: leaf.type === 'INT32' ? write : writeAs<number>(BigInt) };
    }
    case 'timestamp':
      return leaf.type === 'INT96'
        ? { read: readInt96, write: writeAs(int96Of) }
        : { read: fromWholeNumber(type), write };
    case 'uuid':
      return {
        read: readUuid,
        write: writeAs((text: string) => Buffer.from(text.replaceAll('-', ''), 'hex')),
      };
    case 'interval':
      return {
        read: readInterval,
        write: writeAs((parts: number[]) => new Uint8Array(Uint32Array.from(parts).buffer)),
      };
    default:
      return undefined;
  }
}

function textReader(): (bytes: Uint8Array) => string {
  const decoder = new TextDecoder('utf-8', { fatal: true, ignoreBOM: true });
  return (bytes) => {
    try {
      return decoder.decode(bytes);
    } catch {
      throw new SpillwayError('SPILLWAY_INPUT', 'holds text that is not UTF-8');
    }
  };
}

function unscaled(bytes: Uint8Array): bigint {
  return BigInt.asIntN(bytes.length * 8, BigInt(`0x0${asBuffer(bytes).toString('hex')}`));
}

const NANOS = new Timestamps(9, false);

/** The raw value is 12 bytes: an i64 of nanoseconds since midnight, and an i32 for the Julian day. */
function readInt96(raw: Uint8Array): string {
  const bytes = asBuffer(raw);
  return NANOS.text(BigInt(bytes.readInt32LE(8) - JULIAN_1970) * NANOS.ticksPerDay + bytes.readBigInt64LE(0));
}

function int96Of(ticks: bigint): Uint8Array | undefined {
  const [days, rest] = NANOS.split(ticks);
  if (Math.abs(days + JULIAN_1970) >= 2 ** 31) return undefined;
  const bytes = Buffer.allocUnsafe(12);
  bytes.writeInt32LE(days + JULIAN_1970, bytes.writeBigInt64LE(BigInt(rest)));
  return bytes;
}

function readUuid(raw: Uint8Array): string {
  return asBuffer(raw)
    .toString('hex')
    .replace(/^(.{8})(.{4})(.{4})(.{4})/, '$1-$2-$3-$4-');
}

function readInterval(raw: Uint8Array): unknown {
  const bytes = asBuffer(raw);
  return { months: bytes.readUInt32LE(0), days: bytes.readUInt32LE(4), milliseconds: bytes.readUInt32LE(8) };
}
