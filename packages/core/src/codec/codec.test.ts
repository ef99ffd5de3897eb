import { deepStrictEqual } from 'node:assert';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { ByteWriter } from '../base/byte-writer.js';
import { Decoder, Encoder } from './codec.js';
import { Shapes } from './shapes.js';

/** The reader has only the shared table, as another thread would. */
function roundTrip(values, codec = undefined) {
  const shapes = new Shapes();
  const out = new ByteWriter(64);
  const encoder = new Encoder(out, codec, shapes);
  for (const value of values) encoder.write(value);
  const copies = new Decoder(codec, new Shapes(shapes.memory)).readAll(out.content);
  out.bytes.fill(0);
  return copies;
}

test('any value comes back as structuredClone gives it', () => {
  const text = fc.oneof(
    fc.string(),
    fc.string({ unit: 'binary', size: 'medium' }),
    fc.constantFrom('__proto__', '\ud800', '\ufeffa', '1', ''),
  );
  const options = {
    withBigInt: true,
    withMap: true,
    withSet: true,
    withTypedArray: true,
    withSparseArray: true,
    withNullPrototype: true,
    withBoxedValues: true,
  };
  const leaves = [
    text,
    fc.double(),
    fc.integer(),
    fc.nat(200),
    fc.boolean(),
    fc.constantFrom(null, undefined),
    fc.date({ noInvalidDate: true }),
    fc.bigInt({ min: -(2n ** 64n), max: 2n ** 64n }),
  ];
  const value = fc.oneof(
    fc.anything({ key: text, values: leaves }),
    fc.anything({ ...options, key: text, values: leaves }),
  );
  const agrees = (values) =>
    deepStrictEqual(
      roundTrip(values),
      values.map((each) => structuredClone(each)),
    );
  fc.assert(fc.property(fc.array(value, { maxLength: 100, size: 'max' }), agrees), { numRuns: 100 });
});

class Point {
  x = 1;
  get length() {
    return 2;
  }
}

test.each([
  ['a lone surrogate', 'k\udc00'],
  ['a long text that starts with a mark', `\ufeff${'é'.repeat(100)}`],
  ['-0', { zero: -0 }],
  ['a key __proto__', JSON.parse('{"__proto__":1}')],
  ['an array with a hole and a name', Object.assign(Array(2).fill(1, 1), { name: 'x' })],
  ['an instance of a class', new Point()],
  ['dates far from now', [new Date(-1), new Date(-8.64e15), new Date(8.64e15), new Date(2 ** 32 * 1000)]],
  ['a RegExp, an Error and an ArrayBuffer', [/a/gu, new RangeError('far'), new ArrayBuffer(3)]],
  ['a part of a typed array', new Float64Array([1, 2, 3]).subarray(1)],
  [
    'deep nesting',
    Array(500)
      .fill(0)
      .reduce((inner) => ({ inner }), 1),
  ],
  ['a key that looks like code', { 'a:r()});throw 1;//': 1 }],
])('%s comes back equal, again and again', (_, value) => {
  const values = Array(5).fill(value);
  deepStrictEqual(roundTrip(values), structuredClone(values));
});

test('a Buffer stays one, and an invalid date stays invalid', () => {
  const [plain, beside, date] = roundTrip([
    Buffer.from('ab'),
    { bytes: Buffer.from('cd'), set: new Set() },
    new Date(Number.NaN),
  ]);
  deepStrictEqual([plain, beside.bytes, date.getTime()], [Buffer.from('ab'), Buffer.from('cd'), Number.NaN]);
});

test.each([0, 100])('an object that is referred to twice stays one, after %i others', (count) => {
  const shared = { others: Array.from({ length: count }, () => ({})) };
  const [twice] = roundTrip([{ a: shared, b: shared }]);
  shared.self = shared;
  const [circle] = roundTrip([shared]);
  expect([twice.a === twice.b, circle.self === circle]).toEqual([true, true]);
});

test.each([
  () => {},
  Symbol('s'),
  new URL('file:///a'),
  new WeakMap(),
  Promise.resolve(),
  new SharedArrayBuffer(1),
])('%o is refused, and leaves nothing behind', (inner) => {
  const out = new ByteWriter(64);
  expect(() => new Encoder(out, undefined, new Shapes()).write({ a: 1, list: [inner] })).toThrow(
    expect.objectContaining({ code: 'SPILLWAY_INPUT' }),
  );
  expect(out.length).toBe(0);
});

test("a codec of one's own gets bytes of any length that it may keep", () => {
  const values = [0, 1, 31, 32, 10_000].map((length) => new Float64Array(length).fill(length));
  const codec = {
    encode: (numbers) => new Uint8Array(numbers.buffer),
    decode: (bytes) => new Float64Array(bytes.buffer),
  };
  expect(roundTrip(values, codec)).toEqual(values);
});
