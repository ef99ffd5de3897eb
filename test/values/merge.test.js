import { Readable } from 'node:stream';
import fc from 'fast-check';
import { merge, sort } from 'spillway';
import { expect, test } from 'vitest';
import { referenceSort } from '../support/reference-order.js';
import { collect } from '../support/threads.js';

test('sorted sources of any kind merge as their concatenation would sort', async () => {
  const shaping = fc.record(
    { unique: fc.boolean(), reverse: fc.boolean(), limit: fc.nat(50) },
    { requiredKeys: [] },
  );
  const key = { of: (row) => row.n, compare: (a, b) => a - b };
  const kinds = [(rows) => rows, (rows) => Readable.from(rows), (rows) => sort(rows, { by: () => 0 })];
  const agrees = async (lists, options, order) => {
    const sorted = lists.map((list, source) =>
      referenceSort(
        list.map((n, index) => ({ n, source, index })),
        [key],
        { reverse: options.reverse },
      ),
    );
    const merged = merge(
      sorted.map((rows, index) => kinds[index % 3](rows)),
      { ...order, ...options },
    );
    expect(await collect(merged)).toEqual(referenceSort(sorted.flat(), [key], options));
  };
  const lists = fc.array(fc.array(fc.integer({ min: -9, max: 9 }), { maxLength: 40, size: 'max' }), {
    maxLength: 7,
  });
  await fc.assert(
    fc.asyncProperty(lists, shaping, fc.constantFrom({ by: 'n' }, { compare: (a, b) => a.n - b.n }), agrees),
  );
});

test('endless sources are read only a little ahead, and are stopped by a break', async () => {
  const log = { pulled: 0, stopped: 0 };
  function* multiples(step) {
    try {
      for (let value = step; ++log.pulled; value += step) yield value;
    } finally {
      log.stopped++;
    }
  }
  const seen = [];
  for await (const value of merge([multiples(2), multiples(3)])) if (seen.push(value) === 6) break;
  expect(seen).toEqual([2, 3, 4, 6, 6, 8]);
  expect([log.pulled < 20, log.stopped]).toEqual([true, 2]);
});

test('a value is given without waiting for more than the next of each source', async () => {
  async function* stalling(values) {
    yield* values;
    await new Promise(() => {});
  }
  const seen = [];
  for await (const value of merge([stalling([1, 2, 3, 4, 5, 6]), stalling([9])]))
    if (seen.push(value) === 6) break;
  expect(seen).toEqual([1, 2, 3, 4, 5, 6]);
});

test.each([{}, { compare: (a, b) => a - b }])(
  'a source that is out of order is named (%o)',
  async (options) => {
    await expect(
      collect(
        merge(
          [
            [1, 2],
            [1, 5, 3],
          ],
          options,
        ),
      ),
    ).rejects.toMatchObject({
      code: 'SPILLWAY_INPUT',
      message: expect.stringMatching(/Source 2 .* its value 3: 3 follows 5/),
    });
  },
);
