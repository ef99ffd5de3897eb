import fc from 'fast-check';
import { Pool, task } from 'spillway';
import { afterAll, expect, test, vi } from 'vitest';
import { runs } from '../support/effort.js';
import { coded } from '../support/errors.js';
import { referenceSort } from '../support/reference-order.js';
import { openFilesIn, sandbox } from '../support/sandbox.js';
import { firstDifference, range, sharedFlags, testPool, work } from '../support/threads.js';
import { byText, json } from '../tasks/orders.js';
import { rowOf } from '../tasks/work.js';

const order = (name, options) => task(new URL('../tasks/orders.js', import.meta.url), name, options);
const KEY = { of: (row) => row.key, compare: (a, b) => a - b };
const rowsOf = (count) => range(count).map((index) => rowOf(0, index));
const pool = new Pool({ threads: 3 });
afterAll(() => pool.close());

const SHAPES = {
  scattered: (index) => (index * 7919) % 10_007,
  'few keys': (index) => (index * 7) % 3,
  rising: (index) => index >> 2,
  falling: (index) => -index,
};

test('a task gives the stable order of Array.prototype.sort, for any budget and options', async () => {
  const anyOptions = fc.record(
    { unique: fc.boolean(), reverse: fc.boolean(), limit: fc.oneof(fc.nat(3), fc.nat(9000)) },
    { requiredKeys: [] },
  );
  const anyBudget = fc.record({
    memory: fc.constantFrom('1KiB', '1MiB', '4MiB', '256MiB'),
    threads: fc.constantFrom(1, 2, 3),
    compression: fc.constantFrom('none', 'lz4'),
    codec: fc.constantFrom(undefined, undefined, order('json')),
  });
  const agrees = async (count, shape, options, budget) => {
    const rows = range(count).map((index) => ({
      index,
      key: SHAPES[shape](index),
      text: 'x'.repeat(index % 40),
    }));
    const sorted = await pool.sort(rows, { compare: order('byKey'), ...options, ...budget }).toArray();
    expect(firstDifference(sorted, referenceSort(rows, [KEY], options))).toBeUndefined();
  };
  const [anyCount, anyShape] = [
    fc.constantFrom(0, 1, 700, 5000, 12_000),
    fc.constantFrom(...Object.keys(SHAPES)),
  ];
  await fc.assert(fc.asyncProperty(anyCount, anyShape, anyOptions, anyBudget, agrees), runs(15));
});

test('every thread sorts and merges, and the calling thread does neither', async () => {
  const data = sharedFlags(16);
  const phases = new Map();
  const onProgress = ({ phase, ...figures }) => phases.set(phase, figures);
  const sorted = testPool(2).sort(rowsOf(200_000), { compare: order('watched', { data }), onProgress });
  expect(await sorted.toArray()).toHaveLength(200_000);
  const threadsIn = (flags) => ({ caller: flags[0], workers: flags.slice(1).filter(Boolean).length });
  expect([data.slice(0, 8), data.slice(8)].map(threadsIn)).toEqual(Array(2).fill({ caller: 0, workers: 2 }));
  const { bytes } = phases.get('read');
  expect(phases.get('write')).toEqual({ bytes, total: bytes });
  expect(sorted.stats).toMatchObject({ records: 200_000, bytes, spilledBytes: 0 });
});

test('values may be undefined, or larger than the budget', async () => {
  const values = range(300).map((index) =>
    index % 9 ? `${(index * 7) % 100}`.padEnd(index % 50 ? 9 : 70_000) : undefined,
  );
  const sorted = await pool.sort(values, { compare: order('byText'), memory: '1KiB' }).toArray();
  const expected = values.map((value) => [value]).sort(([a], [b]) => byText(a, b));
  expect(firstDifference(sorted, expected.flat())).toBeUndefined();
});

test('a comparison that contradicts itself loses no value and doubles none', async () => {
  const values = range(100_000);
  const sorted = await pool.sort(values, { compare: order('contradictory'), memory: '1MiB' }).toArray();
  expect(firstDifference(sorted.sort(KEY.compare), values)).toBeUndefined();
});

test("a comparison gets its task's data and state, wherever it runs", async () => {
  const compare = order('byField', { data: 'index', setup: 'downwards' });
  const rows = rowsOf(3000);
  for (const sorted of [
    pool.sort(rows, { compare }),
    pool.sort(rows, { compare, memory: '1KiB' }),
    pool.sort(rows, { compare, codec: json }),
    pool.merge([rows.toReversed(), []], { compare }),
  ])
    expect(firstDifference(await sorted.toArray(), rows.toReversed())).toBeUndefined();
});

test('producers sort their own items, with ties in input order', async () => {
  const shards = range(4).map((shard) => ({ shard, count: 4000 }));
  const rows = shards.flatMap(({ shard, count }) => range(count).map((index) => rowOf(shard, index)));
  for (const options of [
    {},
    { memory: '64KiB' },
    { memory: '1MiB', unique: true, reverse: true, limit: 900 },
  ]) {
    const sorted = await pool
      .produce(work('rows'), shards, { compare: order('byKey'), ...options })
      .toArray();
    expect(firstDifference(sorted, referenceSort(rows, [KEY], options))).toBeUndefined();
  }
});

test('a failure or a break in the merge leaves no file open', async () => {
  const box = sandbox();
  const options = { memory: '256KiB', tmpDir: box.spill };
  await expect(
    pool.sort(rowsOf(20_000), { compare: order('failsInMerge'), ...options }).toArray(),
  ).rejects.toThrow(new RangeError('cannot tell'));
  for await (const _ of pool.sort(rowsOf(20_000), { compare: order('byKey'), ...options })) {
    expect(openFilesIn(box.spill)).toBeGreaterThan(0);
    break;
  }
  expect(openFilesIn(box.spill)).toBe(0);
});

test('a task that cannot be loaded is an error, even with nothing to sort', async () => {
  await expect(pool.sort([], { compare: order('missing') }).toArray()).rejects.toEqual(
    coded('WORKER', /no such export/),
  );
});

test('a sort whose comparison never returns can be aborted', async () => {
  const data = sharedFlags();
  const controller = new AbortController();
  const options = { compare: order('stuck', { data }), memory: '1KiB', signal: controller.signal };
  const sorted = testPool(1).sort(rowsOf(2000), options).toArray();
  await vi.waitUntil(() => Atomics.load(data, 0), { timeout: 10_000 });
  controller.abort(new Error('enough'));
  await expect(sorted).rejects.toThrow('enough');
});
