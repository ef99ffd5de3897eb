// The types of fields, as plain data that can be sent to a thread. No type belongs to a file format.

/** What a field of a dataset's rows is read as. */
export type FieldType =
  | 'text'
  | 'number'
  | 'integer'
  | 'bigint'
  | `decimal(${number},${number})`
  | 'date'
  | 'day'
  | 'timestamp'
  | 'boolean';

/**
 * What `schema` and `describe` call a type. `'any'` is one that is not known. Taken from a tuple, the union has no name of
 * its own, which the declarations of other packages could not import.
 */
export type TypeName = [
  FieldType | 'time' | 'uuid' | 'interval' | 'bytes' | 'struct' | 'list' | 'map' | 'any',
][0];

export type TimeUnit = 'millis' | 'micros' | 'nanos';

/** A list has one child, and a map has its key and its value. In JavaScript they are an object, an array and a Map. */
export interface NestedType {
  readonly kind: 'struct' | 'list' | 'map';
  readonly children: readonly Field[];
}

/**
 * In JavaScript a decimal, a day, a time, a timestamp and a UUID are text, except that a timestamp in milliseconds is
 * a Date. An interval is `{ months, days, milliseconds }`. `any` is a type that is not known.
 */
export type DataType =
  | NestedType
  | { readonly kind: 'any' | 'null' | 'boolean' | 'day' | 'uuid' | 'interval' }
  /** With `takesAny`, a value of another type is written as its text. */
  | { readonly kind: 'text'; readonly takesAny?: boolean }
  | { readonly kind: 'bytes'; readonly length?: number | undefined }
  | {
      readonly kind: 'integer';
      readonly bits: number;
      readonly isSigned: boolean;
      readonly isBigInt: boolean;
    }
  | { readonly kind: 'float'; readonly bits: 16 | 32 | 64 }
  | { readonly kind: 'decimal'; readonly precision: number; readonly scale: number }
  /** With `isWide`, a timestamp reaches as far as a day does. Otherwise its ticks fit 64 bits. */
  | {
      readonly kind: 'time' | 'timestamp';
      readonly unit: TimeUnit;
      readonly isUtc: boolean;
      readonly isWide?: boolean;
    };

export interface Field {
  readonly name: string;
  readonly type: DataType;
  readonly isOptional: boolean;
  /** The number by which a table, such as one of Iceberg, knows the field. */
  readonly id?: number | undefined;
  /** How the format that the field came from spells its type. Only that format looks inside. */
  readonly native?: { readonly format: string } | undefined;
}

const DECIMAL_NAME = /^decimal\((\d+), ?(\d+)\)$/;
/** Most readers take no wider decimal. */
export const USUAL_PRECISION = 38;

const NAMED_TYPES: Readonly<Record<string, DataType>> = {
  any: { kind: 'any' },
  text: { kind: 'text' },
  number: { kind: 'float', bits: 64 },
  bigint: { kind: 'integer', bits: 64, isSigned: true, isBigInt: true },
  integer: { kind: 'integer', bits: 64, isSigned: true, isBigInt: false },
  boolean: { kind: 'boolean' },
  bytes: { kind: 'bytes' },
  date: { kind: 'timestamp', unit: 'millis', isUtc: true },
  day: { kind: 'day' },
  timestamp: { kind: 'timestamp', unit: 'nanos', isUtc: true },
};

export function optionalField(name: string, type: FieldType | 'bytes' | 'any'): Field {
  return { name, type: decimalNamed(type) ?? (NAMED_TYPES[type] as DataType), isOptional: true };
}

/** Reads a name such as `decimal(18,2)`. Returns undefined for any other, and for digits that no decimal has. */
export function decimalNamed(name: string): Extract<DataType, { kind: 'decimal' }> | undefined {
  const [, precision = 0, scale = 0] = DECIMAL_NAME.exec(name)?.map(Number) ?? [];
  return precision >= Math.max(1, scale) && precision <= USUAL_PRECISION
    ? { kind: 'decimal', precision, scale }
    : undefined;
}

export function typeName(type: DataType): TypeName {
  if (type.kind === 'integer') return type.isBigInt ? 'bigint' : 'integer';
  if (type.kind === 'decimal') return `decimal(${type.precision},${type.scale})`;
  if (type.kind === 'timestamp') return type.unit === 'millis' ? 'date' : 'timestamp';
  return type.kind === 'float' ? 'number' : type.kind === 'null' ? 'any' : type.kind;
}

/** Whether its values tell less than the type does: they are text that stands for something else, or whole numbers. */
export function outlastsValues({ type }: Field): boolean {
  return /^(integer|decimal|day|timestamp)/.test(typeName(type));
}

/** The field for an entry of the option `types`, where text takes any value. */
export function declaredField(name: string, type: FieldType): Field {
  return { ...optionalField(name, type), ...(type === 'text' && { type: { kind: type, takesAny: true } }) };
}

/** A field that takes `null` at every level, except as the key of a map. */
export function loosened(field: Field): Field {
  const { type } = field;
  if (!('children' in type)) return { ...field, isOptional: true };
  const children = type.children.map((child, index) =>
    type.kind === 'map' && index === 0 ? child : loosened(child),
  );
  return { ...field, isOptional: true, type: { ...type, children } };
}

/** A field's type in words, as in `LIST(DECIMAL(9, 2))`. `ownName` gives a format's word for a type, if it has one. */
export function describeType(field: Field, ownName?: (field: Field) => string | undefined): string {
  const { type } = field;
  const kind = type.kind.toUpperCase();
  const own = ownName?.(field);
  if (own) return own;
  if ('children' in type) {
    const label = ({ name }: Field): string => (type.kind === 'struct' ? `${name} ` : '');
    return `${kind}(${type.children.map((child) => label(child) + describeType(child, ownName)).join(', ')})`;
  }
  if (type.kind === 'integer') return `${type.isSigned ? '' : 'U'}INT${type.bits}`;
  if (type.kind === 'float') return kind + type.bits;
  if (type.kind === 'decimal') return `${kind}(${type.precision}, ${type.scale})`;
  return 'unit' in type ? `${kind}(${type.unit.toUpperCase()}${type.isUtc ? ', UTC' : ''})` : kind;
}
