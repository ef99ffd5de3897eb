// Turns Arrow's fields into those of a schema, and back.

import type * as Flechette from '@uwdata/flechette';
import { SpillwayError } from '#core/base';
import type { DataType, Field, TimeUnit } from '#core/types';
import { flechette } from './library.js';

/** In the order of Arrow's numbers for them. Seconds are read as milliseconds. */
const UNITS: readonly TimeUnit[] = ['millis', 'millis', 'micros', 'nanos'];
const EXTENSION = 'ARROW:extension:name';
const UUID = 'arrow.uuid';
const MOST_DECIMAL_DIGITS = 76;

export function toField({ name, type, metadata }: Flechette.Field): Field {
  const isUuid = metadata?.get(EXTENSION) === UUID && 'stride' in type && type.stride === 16;
  // Writers do not hold their data to `nullable`.
  return { name: name ?? '', isOptional: true, type: isUuid ? { kind: 'uuid' } : dataTypeOf(type) };
}

/** A union is `any`. */
export function dataTypeOf(type: Flechette.DataType): DataType {
  const { Type } = flechette();
  switch (type.typeId) {
    case Type.Null:
      return { kind: 'null' };
    case Type.Bool:
      return { kind: 'boolean' };
    case Type.Int:
      return { kind: 'integer', bits: type.bitWidth, isSigned: type.signed, isBigInt: type.bitWidth > 32 };
    case Type.Duration:
      return { kind: 'integer', bits: 64, isSigned: true, isBigInt: true };
    case Type.Float:
      return { kind: 'float', bits: (16 << type.precision) as 16 | 32 | 64 };
    case Type.Decimal: {
      const { precision, scale } = type;
      // flechette throws at a negative scale.
      if (scale < 0 || Math.max(precision, scale) > MOST_DECIMAL_DIGITS)
        throw new SpillwayError('SPILLWAY_INPUT', `has a DECIMAL(${precision}, ${scale})`);
      return { kind: 'decimal', precision: Math.max(precision, scale), scale };
    }
    case Type.Utf8:
    case Type.LargeUtf8:
    case Type.Utf8View:
      return { kind: 'text' };
    case Type.Binary:
    case Type.LargeBinary:
    case Type.BinaryView:
      return { kind: 'bytes' };
    case Type.FixedSizeBinary:
      return { kind: 'bytes', length: type.stride };
    case Type.Date:
      return { kind: 'day' };
    case Type.Time:
      return { kind: 'time', unit: UNITS[type.unit] as TimeUnit, isUtc: false };
    case Type.Timestamp:
      return { kind: 'timestamp', unit: UNITS[type.unit] as TimeUnit, isUtc: Boolean(type.timezone) };
    case Type.Interval:
      return { kind: 'interval' };
    case Type.Dictionary:
      return dataTypeOf(type.dictionary);
    case Type.RunEndEncoded:
      return toField(type.children[1]).type;
    case Type.Struct:
      return { kind: 'struct', children: type.children.map(toField) };
    case Type.Map: {
      const [key, value] = (type.children[0].type as Flechette.StructType).children.map(toField) as [
        Field,
        Field,
      ];
      return { kind: 'map', children: [{ ...key, isOptional: false }, value] };
    }
    case Type.Union:
    case Type.NONE:
      return { kind: 'any' };
    default:
      return { kind: 'list', children: [toField(type.children[0] as Flechette.Field)] };
  }
}

/** The field as Arrow can hold it. What it has no type for becomes text. */
export function writable({ name, type }: Field, isOptional = true): Field {
  const field = { name, isOptional, type };
  if ('children' in type) {
    const children = type.children.map((child, index) => writable(child, type.kind !== 'map' || index > 0));
    return { ...field, type: { ...type, children } };
  }
  if (type.kind === 'timestamp') return { ...field, type: { ...type, isWide: false } };
  if (type.kind === 'float' && type.bits === 16) return { ...field, type: { ...type, bits: 32 } };
  const isText =
    /^(any|null)$/.test(type.kind) || (type.kind === 'decimal' && type.precision > MOST_DECIMAL_DIGITS);
  return isText ? { ...field, type: { kind: 'text', takesAny: true } } : field;
}

/** Takes a field that is `writable`. */
export function toArrowField({ name, type, isOptional }: Field): Flechette.Field {
  const metadata =
    type.kind === 'uuid'
      ? new Map([
          [EXTENSION, UUID],
          ['ARROW:extension:metadata', ''],
        ])
      : null;
  return flechette().field(name, arrowTypeOf(type), isOptional, metadata);
}

export function arrowTypeOf(type: DataType): Flechette.DataType {
  const arrow = flechette();
  switch (type.kind) {
    case 'boolean':
      return arrow.bool();
    case 'integer':
      return arrow.int(type.bits as Flechette.IntBitWidth, type.isSigned);
    case 'float':
      return type.bits === 64 ? arrow.float64() : arrow.float32();
    case 'decimal':
      return arrow.decimal(type.precision, type.scale, type.precision > 38 ? 256 : 128);
    case 'bytes':
      return type.length ? arrow.fixedSizeBinary(type.length) : arrow.binary();
    case 'uuid':
      return arrow.fixedSizeBinary(16);
    case 'day':
      return arrow.dateDay();
    case 'time':
      return arrow.time(UNITS.lastIndexOf(type.unit) as Flechette.TimeUnit_);
    case 'timestamp':
      return arrow.timestamp(UNITS.lastIndexOf(type.unit) as Flechette.TimeUnit_, type.isUtc ? 'UTC' : null);
    case 'interval':
      return arrow.interval(arrow.IntervalUnit.MONTH_DAY_NANO);
    case 'struct':
      return arrow.struct(type.children.map(toArrowField));
    case 'list':
      return arrow.list(toArrowField({ ...(type.children[0] as Field), name: 'item' }));
    case 'map': {
      const [key, value] = type.children as [Field, Field];
      return arrow.map(toArrowField({ ...key, name: 'key' }), toArrowField({ ...value, name: 'value' }));
    }
    default:
      return arrow.utf8();
  }
}
