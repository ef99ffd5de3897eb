// The narrowest type that holds the values of two others, and how a value gets that type.

import { isDeepStrictEqual } from 'node:util';
import { normalDecimal } from '#core/codec';
import { type DataType, describeType, type Field, fromWholeNumber, toRaw, UNIT_DIGITS } from '#core/types';

type Convert = (value: unknown) => unknown;
type Integer = Extract<DataType, { kind: 'integer' }>;

const NUMBERS = ['integer', 'float', 'decimal'];

/**
 * Returns undefined if no type holds both. `describe` tells apart the types that only a format knows to differ. A
 * double stands for any kind of number beside a float, so `widener` has to check that it holds each value.
 */
export function uniteFields(
  ours: Field,
  theirs: Field,
  describe: (field: Field) => string = describeType,
): Field | undefined {
  const [one, other, { name, id }] = [ours.type, theirs.type, ours];
  const isOptional = ours.isOptional || theirs.isOptional;
  if (other.kind === 'null') return { ...ours, isOptional: true };
  if (one.kind === 'null') return { ...theirs, name, isOptional: true };
  if ('children' in one && 'children' in other && one.kind === other.kind) {
    const children =
      one.kind === 'struct'
        ? uniteByName(one.children, other.children, describe)
        : one.children.map((child, index) => uniteFields(child, other.children[index] as Field, describe));
    if (children.includes(undefined)) return undefined;
    const type = { kind: one.kind, children: children as Field[] };
    return describe(ours) === describe(theirs)
      ? { ...ours, isOptional, type }
      : { name, id, isOptional, type };
  }
  if (isDeepStrictEqual(one, other) && describe(ours) === describe(theirs)) return { ...ours, isOptional };
  const type = widerType(one, other);
  return type && { name, id, isOptional, type };
}

function uniteByName(
  ours: readonly Field[],
  theirs: readonly Field[],
  describe: (field: Field) => string,
): (Field | undefined)[] {
  const others = new Map(theirs.map((field) => [field.name, field]));
  const united = ours.map((field) => {
    const other = others.get(field.name);
    others.delete(field.name);
    return other ? uniteFields(field, other, describe) : { ...field, isOptional: true };
  });
  return [...united, ...Array.from(others.values(), (field) => ({ ...field, isOptional: true }))];
}

function widerType(one: DataType, other: DataType): DataType | undefined {
  if (NUMBERS.includes(one.kind) && NUMBERS.includes(other.kind)) return widerNumber(one, other);
  if (one.kind !== other.kind || one.kind === 'any') return undefined;
  if ('unit' in one && 'unit' in other) {
    if (one.isUtc !== other.isUtc) return undefined;
    return other.isWide || UNIT_DIGITS[other.unit] > UNIT_DIGITS[one.unit] ? other : one;
  }
  return one.kind === 'bytes' ? { kind: 'bytes' } : one;
}

function widerNumber(one: DataType, other: DataType): DataType {
  if (one.kind === 'float' || other.kind === 'float') {
    const isShort = [one, other].every((type) => type.kind === 'float' && type.bits < 64);
    return { kind: 'float', bits: isShort ? 32 : 64 };
  }
  if (one.kind === 'integer' && other.kind === 'integer') {
    const isSigned = one.isSigned || other.isSigned;
    const bitsOf = (type: Integer): number => type.bits * (type.isSigned === isSigned ? 1 : 2);
    const bits = Math.max(bitsOf(one), bitsOf(other));
    if (bits <= 64) return { kind: 'integer', bits, isSigned, isBigInt: bits === 64 };
  }
  const [ours, theirs] = [digitsOf(one), digitsOf(other)];
  const scale = Math.max(ours.scale, theirs.scale);
  return { kind: 'decimal', precision: Math.max(ours.whole, theirs.whole) + scale, scale };
}

/** The most digits of a decimal or an integer before its point, and those after it. */
function digitsOf(type: DataType): { whole: number; scale: number } {
  if (type.kind === 'decimal') return { whole: type.precision - type.scale, scale: type.scale };
  const { bits, isSigned } = type as Integer;
  return { whole: String(1n << BigInt(bits - Number(isSigned))).length, scale: 0 };
}

/** `to` comes from `uniteFields`. The function calls `refuse` with a value that it does not hold exactly. */
export function widener(from: DataType, to: DataType, refuse: (value: unknown) => never): Convert {
  const convert = 'children' in from && 'children' in to ? nested(from, to, refuse) : flat(from, to);
  return (value) => (value === null || value === undefined ? null : (convert(value) ?? refuse(value)));
}

function flat(from: DataType, to: DataType): Convert {
  if (isDeepStrictEqual(from, to)) return (value) => value;
  const raw = toRaw(to);
  if (to.kind === 'float' && from.kind === 'decimal')
    return (text) =>
      normalDecimal(String(Number(text))) === normalDecimal(text as string) ? Number(text) : undefined;
  if (to.kind !== 'decimal' && !('unit' in to)) return raw;
  const fromRaw = fromWholeNumber(to);
  return (value) => {
    const whole = raw(to.kind === 'decimal' ? String(value) : value);
    return whole === undefined ? undefined : fromRaw(whole as bigint);
  };
}

function nested(
  from: Extract<DataType, { children: unknown }>,
  { kind, children }: Extract<DataType, { children: unknown }>,
  refuse: (value: unknown) => never,
): Convert {
  const converts = children.map(({ name, type }, index): Convert => {
    const own = kind === 'struct' ? from.children.find((child) => child.name === name) : from.children[index];
    return own ? widener(own.type, type, refuse) : () => null;
  });
  const [first, second] = converts as [Convert, Convert];
  if (kind === 'list') return (list) => Array.from(list as ArrayLike<unknown>, first);
  if (kind === 'map')
    return (map) =>
      new Map(Array.from(map as Map<unknown, unknown>, ([key, value]) => [first(key), second(value)]));
  return (struct) =>
    Object.fromEntries(
      children.map(({ name }, index) => [name, converts[index]?.((struct as Record<string, unknown>)[name])]),
    );
}
