import fc from 'fast-check';
import { FileArray, SegmentedReader, SwapBuffer, storeArray } from 'spillway/core';
import { expect, test } from 'vitest';
import { coded } from '../support/errors.js';
import { sandbox } from '../support/sandbox.js';

test("lastIndexOf finds what an Array's does, in a view too, and NaN", () => {
  const path = sandbox().path('numbers');
  const values = Array.from({ length: 5000 }, (_, index) => (index === 3 ? NaN : (index * 7) % 2999));
  storeArray(path, Float64Array.from(values));
  const array = FileArray.open(path, Float64Array, { memory: 0 });
  const agrees = (value, start, end) =>
    expect(array.subarray(start).lastIndexOf(value, end)).toBe(
      values.slice(start).lastIndexOf(value, end ?? Infinity),
    );
  const anyEnd = fc.option(fc.nat(6000), { nil: undefined });
  fc.assert(
    fc.property(fc.nat(3100), fc.constantFrom(0, 2500, 5000), anyEnd, (...args) => void agrees(...args)),
  );
  expect([array.lastIndexOf(NaN), array.lastIndexOf(0, 0), array.lastIndexOf(-0)]).toEqual([3, 0, 2999]);
  array.close();
});

test.each([0, 100])('a SwapBuffer with %i bytes of memory skips up to its end', (memory) => {
  const buffer = new SwapBuffer({ memory });
  buffer.write('abcdef');
  expect([buffer.skip(2), String(buffer.read(1)), buffer.skip(9), buffer.skip(1)]).toEqual([2, 'c', 3, 0]);
  buffer.write('g');
  expect(String(buffer.read(9))).toBe('g');
  expect(() => buffer.skip(-1)).toThrow(coded('OPTION', /count/));
  buffer.close();
  expect(() => buffer.skip(0)).toThrow(coded('CLOSED', /SwapBuffer/));
});

test('a SegmentedReader tells whether a segment or a block follows, as blocks are added and read', () => {
  const agrees = (moves) => {
    const reader = new SegmentedReader(Buffer.alloc(0));
    for (const move of moves) {
      if (typeof move === 'number') reader.addBlock(Array(move).fill(0));
      else expect(reader[`hasNext${move}`]()).toBe(reader[`next${move}`]() !== undefined);
    }
  };
  fc.assert(
    fc.property(fc.array(fc.constantFrom(2, 4, 'Segment', 'Segment', 'Block'), { minLength: 8 }), agrees),
  );
});
