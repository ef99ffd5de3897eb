import { deepStrictEqual } from 'node:assert';
import { setTimeout as sleep } from 'node:timers/promises';
import fc from 'fast-check';
import { produce } from 'spillway';
import { describe, expect, test, vi } from 'vitest';
import { runs } from '../support/effort.js';
import { referenceSort } from '../support/reference-order.js';
import { sandbox, spillFileBytes } from '../support/sandbox.js';
import { collect, firstDifference, range, sharedFlags, testPool, work } from '../support/threads.js';
import { rowOf } from '../tasks/work.js';

const rowsOf = (inputs) =>
  inputs.flatMap(({ shard, count }) => range(count).map((index) => rowOf(shard, index)));
const shardsOf = (counts) => counts.map((count, shard) => ({ shard, count }));
const byShard = (rows) => rows.toSorted((a, b) => a.shard - b.shard);
const KEY = { of: (row) => row.key, compare: (a, b) => a - b };

test('every item arrives once and in order, whatever the budget, the bound on disk and the pace of the consumer', async () => {
  const options = fc.record({
    order: fc.constantFrom('arrival', 'input'),
    memory: fc.constantFrom('1KiB', '32KiB', '64MiB'),
    maxDisk: fc.constantFrom(0, '20KiB', Infinity, Infinity),
    compression: fc.constantFrom('none', 'lz4'),
    threads: fc.constantFrom(1, 2, 5),
  });
  const pool = testPool(5);
  const agrees = async (counts, chosen, pauseEvery) => {
    const seen = [];
    for await (const row of pool.produce(work('rows'), shardsOf(counts), chosen))
      if (seen.push(row) % pauseEvery === 0) await sleep(2);
    expect(
      firstDifference(chosen.order === 'input' ? seen : byShard(seen), rowsOf(shardsOf(counts))),
    ).toBeUndefined();
  };
  const counts = fc.array(fc.oneof(fc.nat(3), fc.nat(3000)), { maxLength: 8 });
  await fc.assert(fc.asyncProperty(counts, options, fc.constantFrom(300, Infinity), agrees), runs(25));
});

describe.each([{}, { memory: '64KiB' }])('with %o', (budget) => {
  const inputs = shardsOf([8000, 0, 3, 6000, ...Array(2000).fill(2)]);

  test('thousands of inputs keep their order', async () => {
    expect(
      firstDifference(
        await collect(produce(work('rows'), inputs, { order: 'input', ...budget })),
        rowsOf(inputs),
      ),
    ).toBeUndefined();
  });

  test.each([
    [{ by: 'key' }, {}],
    [
      { by: work('keyOf'), unique: true },
      { reverse: true, unique: true },
    ],
    [
      { by: 'key:desc', limit: 500 },
      { reverse: true, limit: 500 },
    ],
    [{ compare: work('byKey') }, {}],
  ])('items are sorted with ties in input order (%#)', async (options, shaping) => {
    const sorted = await collect(produce(work('rows'), inputs, { ...options, ...budget }));
    expect(firstDifference(sorted, referenceSort(rowsOf(inputs), [KEY], shaping))).toBeUndefined();
  });

  test.each([{ order: 'input' }, { by: 'length' }])(
    'vectors of any size arrive whole (%o)',
    async (options) => {
      const lengths = [0, 1, 2000, 8190, 8191, 8192, 1_000_000];
      const vectors = await collect(
        produce(work('vectors'), [{ shard: 1, lengths }], { ...options, ...budget }),
      );
      deepStrictEqual(
        vectors,
        lengths.map((length, index) => new Float64Array(length).fill(1 + index / 8)),
      );
    },
  );

  test('odd and large values come back equal', async () => {
    const values = [
      'k\udc00',
      -0,
      JSON.parse('{"__proto__":1}'),
      null,
      undefined,
      Buffer.alloc(100_000, 1),
      { text: 'é'.repeat(200_000) },
      new Map([[1n, new Date(5)]]),
    ];
    deepStrictEqual(await collect(produce(work('each'), [values, values], { order: 'input', ...budget })), [
      ...values,
      ...values,
    ]);
  });

  test.each([{ order: 'input' }, { by: 'shard' }])(
    "async producers, a codec and a compression of one's own work together (%o)",
    async (options) => {
      const few = shardsOf([30, 20]);
      const own = { codec: work('jsonCodec'), compression: work('gzipCompressor') };
      expect(await collect(produce(work('slowRows'), few, { ...options, ...own, ...budget }))).toEqual(
        rowsOf(few).map((row) => ({ ...row, isDecoded: true })),
      );
    },
  );
});

test('three producers of a million items in all finish while the consumer is away, and nothing is lost', async () => {
  const finished = sharedFlags();
  const rows = produce(
    work('rows'),
    range(3).map((shard) => ({ shard, count: 350_000, finished })),
    { memory: '1MiB' },
  );
  await vi.waitFor(() => expect(finished[0]).toBe(3), { timeout: 60_000 });
  expect(rows.stats.spilledBytes).toBeGreaterThan(10.5e6);
  const next = [0, 0, 0];
  for await (const batch of rows.batches())
    for (const { shard, index } of batch) if (index === next[shard]) next[shard]++;
  expect([next, rows.stats.records]).toEqual([Array(3).fill(350_000), 1_050_000]);
});

test('an endless stream stays within maxDisk, and uses that disk again and again', async () => {
  const box = sandbox();
  const rows = produce(work('endless'), [0], { memory: '16KiB', maxDisk: '200KiB', tmpDir: box.spill });
  let most = 0;
  for await (const _ of rows.batches()) {
    most = Math.max(most, spillFileBytes(box.spill));
    if (rows.stats.spilledBytes > 1e6) break;
    await sleep(1);
  }
  expect(most).toBeGreaterThan(0);
  expect(most).toBeLessThanOrEqual(200 * 1024);
});

test('a sort cannot wait for its consumer, and says so at maxDisk', async () => {
  const sorted = produce(work('rows'), shardsOf([50_000]), { by: 'key', memory: '64KiB', maxDisk: '100KiB' });
  await expect(collect(sorted)).rejects.toMatchObject({
    code: 'SPILLWAY_LIMIT',
    message: expect.stringContaining('maxDisk'),
  });
});

test('an item arrives though its producer never returns to the event loop', async () => {
  const flags = sharedFlags();
  const seen = [];
  for await (const item of produce(work('oneThenBlock'), [flags])) Atomics.store(flags, 0, seen.push(item));
  expect(seen).toEqual(['first', 'second']);
});

test("producers' progress comes with their input", async () => {
  const reports = [];
  await collect(
    produce(work('rows'), shardsOf([3, 5]), {
      onProgress: (count, { shard }) => reports.push([shard, count]),
    }),
  );
  expect(reports.sort()).toEqual([
    [0, 3],
    [1, 5],
  ]);
});

test.each([
  [{ by: (row) => range(row.key) }, /uses range from outside/],
  [{ compare: () => range(0) }, /uses range from outside/],
  [{ codec: { encode() {}, decode() {} } }, /task\(\)/],
  [{ by: 'key', order: 'input' }, /only one/],
  [{ limit: 5 }, /Give by/],
  [{ order: 'any' }, /order must be/],
])('the options %o are refused', (options, message) => {
  expect(() => produce(work('rows'), [], options)).toThrow(message);
});
