import { expect, test } from 'vitest';
import type { DataType } from './data-type.js';
import { fromWholeNumber, toRaw } from './raw-values.js';

test('a float of 16 bits holds each of its values, and none between two of them', () => {
  const write = toRaw({ kind: 'float', bits: 16 });
  const valueOfBits = (bits: number): number =>
    bits < 1024 ? bits * 2 ** -24 : (1024 + (bits % 1024)) * 2 ** ((bits >> 10) - 25);
  const finite = Array.from({ length: 31 * 1024 }, (_, bits) => valueOfBits(bits));
  const held = [...finite, ...finite.map((value) => -value), Infinity, -Infinity, Number.NaN];
  const others = [...finite.map((value, bits) => (value + valueOfBits(bits + 1)) / 2), 65_536, 1n, '1'];
  expect(held.filter((value) => !Object.is(write(value), value))).toEqual([]);
  expect(others.filter((value) => write(value) !== undefined)).toEqual([]);
});

test.each<[DataType, unknown, number | bigint]>([
  [{ kind: 'decimal', precision: 5, scale: 2 }, '-0.05', -5n],
  [{ kind: 'day' }, '1969-12-31', -1],
  [{ kind: 'time', unit: 'micros', isUtc: false }, '00:00:01.000002', 1_000_002],
  [{ kind: 'timestamp', unit: 'millis', isUtc: true }, new Date(-1), -1n],
  [{ kind: 'timestamp', unit: 'nanos', isUtc: true }, '1970-01-01T00:00:00.000000007Z', 7n],
  [
    { kind: 'timestamp', unit: 'nanos', isUtc: false, isWide: true },
    '9999-01-01T00:00:00.000000000',
    BigInt(Date.UTC(9999, 0)) * 1_000_000n,
  ],
])('a value of %o becomes its whole number and comes back', (type, value, whole) => {
  expect(toRaw(type)(value)).toBe(whole);
  expect(fromWholeNumber(type)(whole)).toEqual(value);
});
