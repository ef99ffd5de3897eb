import { deepStrictEqual } from 'node:assert';
import { inspect } from 'node:util';
import v8 from 'node:v8';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { deserialize } from './clone-reader.js';
import { serializeExactly } from './cloning.js';

const copyOf = (value) => deserialize(serializeExactly(value));
const describe = (value) => inspect(value, { depth: null, maxArrayLength: null, maxStringLength: null });
const bytesOf = (text) => Buffer.from(`\xff\x0f${text}`, 'latin1');

const text = fc.oneof(
  fc.string(),
  fc.string({ unit: 'binary', maxLength: 80, size: 'max' }),
  fc.string({ unit: fc.constantFrom('a', 'é', '\0'), maxLength: 200, size: 'max' }),
  fc.constantFrom('__proto__', '\ud800', '\ufeffa', '1', '4294967295', 'length', ''),
);
const error = fc
  .tuple(fc.constantFrom(Error, TypeError, URIError), text, fc.option(fc.record({ cause: fc.anything() })))
  .map(([Type, message, options]) => new Type(message, options));
const anything = fc.anything({
  key: text,
  values: [
    text,
    error,
    fc.double(),
    fc.integer(),
    fc.boolean(),
    fc.date(),
    fc.bigInt(),
    fc.constantFrom(null, undefined),
    fc.subarray([...'dgimsuy']).map((flags) => new RegExp('é/€', flags.join(''))),
    fc.uint8Array().map((bytes) => bytes.buffer),
  ],
  withMap: true,
  withSet: true,
  withTypedArray: true,
  withSparseArray: true,
  withNullPrototype: true,
  withBoxedValues: true,
});

test('any value comes back as structuredClone gives it, also from the bytes of V8 and through its reader', () => {
  const agrees = (part) => {
    const value = [part, { again: part }];
    const expected = describe(structuredClone(value));
    const copies = [copyOf(value), deserialize(v8.serialize(value)), v8.deserialize(serializeExactly(value))];
    for (const copy of copies) {
      expect(describe(copy)).toBe(expected);
      expect(copy[0]).toBe(copy[1].again);
    }
  };
  fc.assert(fc.property(anything, agrees), { numRuns: 250 });
});

test('objects that refer to each other in any way keep their identity', () => {
  const kinds = [
    [() => [], (array, item) => array.push(item)],
    [() => ({}), (object, item, at) => Object.assign(object, { [`k${at}`]: item })],
    [() => new Map(), (map, item) => map.set(item, item)],
    [() => new Set(), (set, item) => set.add(item)],
    [() => new Date(0), () => {}],
    [() => Buffer.from('a'), () => {}],
  ];
  const agrees = (chosen, links) => {
    const nodes = chosen.map(([make]) => make());
    for (const [at, [from, to]] of links.entries()) chosen[from][1](nodes[from], nodes[to], at);
    // V8 writes the second sight of an object as a reference, so its bytes show which objects are the same.
    const expected = v8.serialize(v8.deserialize(v8.serialize(nodes)));
    for (const copy of [copyOf(nodes), deserialize(v8.serialize(nodes))])
      deepStrictEqual(v8.serialize(v8.deserialize(v8.serialize(copy))), expected);
  };
  const nodes = fc.array(fc.constantFrom(...kinds), { minLength: 6, maxLength: 6 });
  fc.assert(fc.property(nodes, fc.array(fc.tuple(fc.nat(5), fc.nat(5))), agrees));
});

test('an error has the same bytes on every Node, and is read with its fields in either order', () => {
  const value = Object.assign(new TypeError('m', { cause: 1 }), { stack: 'S' });
  expect(serializeExactly(value)).toEqual(bytesOf('rTm"\x01ms"\x01ScI\x02.'));
  for (const fields of ['s"\x01ScI\x02', 'cI\x02s"\x01S'])
    expect(describe(deserialize(bytesOf(`rTm"\x01m${fields}.`)))).toBe(describe(value));
});

test.each([
  new AggregateError([1], 'several', { cause: 2 }),
  new (class Custom extends RangeError {})('custom'),
  Object.assign(new Error(), { name: 'SyntaxError', message: 5, stack: null, code: 'X' }),
])('%s keeps what structuredClone keeps', (value) => {
  const fields = (each) => [each.constructor, each.message, each.stack, each.cause, Object.keys(each)];
  expect(fields(copyOf(value))).toEqual(fields(structuredClone(value)));
});

test('the reason of an abort keeps its message as a cause', () => {
  const { reason } = AbortSignal.abort();
  expect(copyOf(new Error('stopped', { cause: reason })).cause.message).toBe(reason.message);
});

test('a hole that a getter made while V8 wrote the array stays one', () => {
  const array = [{}, 2, 3];
  Object.defineProperty(array[0], 'a', { enumerable: true, get: () => delete array[1] });
  deepStrictEqual(deserialize(v8.serialize(array)), Object.assign(Array(3), { 0: { a: true }, 2: 3 }));
});

test('nesting deeper than the call stack comes back whole', () => {
  let list = null;
  for (let count = 0; count < 50_000; count++) list = new Map([[0, [{ next: list }]]]);
  let length = 0;
  for (let each = copyOf(list); each; each = each.get(0)[0].next) length++;
  expect(length).toBe(50_000);
});

test('a typed array comes back with a buffer of its own', () => {
  const [part] = copyOf(new Set([new Float64Array(new SharedArrayBuffer(32), 8, 2).fill(1)]));
  deepStrictEqual(new Float64Array(part.buffer), Float64Array.of(1, 1));
});

test.each([
  ['a URL in a cause', new Error('m', { cause: new URL('file:///a') })],
  ['a Proxy', new Proxy({}, {})],
  ['an object that only claims to be a Map', { [Symbol.toStringTag]: 'Map' }],
  ['a boxed symbol', Object(Symbol('s'))],
])('%s is refused', (_, value) => {
  expect(() => serializeExactly(value)).toThrow(expect.objectContaining({ code: 'SPILLWAY_INPUT' }));
});

test.each(['"', 'c', 'Z', 'B', '~\x80', '\\\x01', '\\\x0a', 'A', 'a', '^'])(
  'a forged size after the tag %j is refused',
  (tag) => {
    expect(() => deserialize(bytesOf(`${tag}\xff\xff\xff\xff\x0f`))).toThrow(RangeError);
  },
);

test('a value that is cut anywhere, or has bytes after it, is refused', () => {
  const bytes = serializeExactly([new Map([['é€', 1n]]), { a: 0.5 }, new Error('m', { cause: Array(2) })]);
  for (const end of bytes.keys()) expect(() => deserialize(bytes.subarray(0, end))).toThrow(RangeError);
  expect(() => deserialize(Buffer.concat([bytes, bytesOf('')]))).toThrow(RangeError);
});

test.each(['?', '\\\x0e\x00', 'rX.', 'R"\x01a\x80\x04'])(
  'the unknown type %j is not called damage',
  (value) => {
    expect(() => deserialize(bytesOf(value))).toThrow(
      expect.objectContaining({ code: 'SPILLWAY_INPUT', message: expect.stringContaining('does not know') }),
    );
  },
);
