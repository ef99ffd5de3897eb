import { task } from 'spillway';
import { expect, test } from 'vitest';
import { everyWay, pool } from '../support/datasets.js';
import { coded } from '../support/errors.js';
import { openFilesIn, sandbox } from '../support/sandbox.js';
import { range, sharedFlags, testPool } from '../support/threads.js';

const ROWS = new URL('../tasks/rows.js', import.meta.url);
const lines = (count) =>
  range(count)
    .map((n) => `${n}\n`)
    .join('');

/** Returns once `job.data.count` calls are under way at the same time. */
async function meet(row, { data: { arrived, count } }) {
  Atomics.add(arrived, 0, 1);
  while (Atomics.load(arrived, 0) < count) await new Promise((resolve) => setTimeout(resolve, 1));
  return row;
}

test('a slow function on a small file uses every thread', async () => {
  const waiting = task(meet, { data: { arrived: sharedFlags(), count: 4 } });
  expect(
    await pool
      .dataset(sandbox().write('a.txt', lines(4)))
      .map(waiting)
      .toArray(),
  ).toEqual(['0', '1', '2', '3']);
});

test('concurrency has many async calls under way in one thread, and keeps their order', async () => {
  const waiting = task(meet, { data: { arrived: sharedFlags(), count: 12 } });
  const rows = pool
    .dataset(sandbox().write('a.txt', lines(50)), { threads: 1 })
    .map(waiting, { concurrency: 12 });
  expect(await rows.toArray()).toEqual(range(50).map(String));
});

test('a task gets its data, and its set-up runs once in each thread', async () => {
  const opened = sharedFlags();
  const stamp = task(ROWS, 'stamp', { data: { rate: 3, opened }, setup: 'open' });
  const rows = await testPool(2)
    .dataset({ values: range(5000) })
    .map(stamp)
    .toArray();
  expect(rows.map(({ row, rate }) => row * rate)).toEqual(range(5000).map((n) => n * 3));
  expect(new Set(rows.map(({ thread, number }) => `${thread} ${number}`)).size).toBe(opened[0]);
  expect(opened[0]).toBeLessThanOrEqual(2);
});

test('a flatMap that makes many rows from one spills them, and a limit ends an endless one', async () => {
  const box = sandbox();
  const one = pool.dataset({ values: [200_000] }, { memory: '64KiB', tmpDir: box.spill });
  function* count(end) {
    for (let n = 0; n < end; n++) yield n;
  }
  const { records } = await one.flatMap(count).write(box.path('a.txt'));
  expect([records, box.read('a.txt') === lines(200_000)]).toEqual([200_000, true]);
  expect(
    await everyWay(box, (open) =>
      open({ values: [Infinity] })
        .flatMap(count)
        .limit(3)
        .toArray(),
    ),
  ).toEqual([0, 1, 2]);
  expect(openFilesIn(box.dir)).toBe(0);
});

test('limit stops reading an endless source, and closes it', async () => {
  let isClosed = false;
  function* endless() {
    try {
      for (let n = 0; ; n++) yield n;
    } finally {
      isClosed = true;
    }
  }
  expect(
    await pool
      .dataset({ values: endless() })
      .filter((n) => n % 2)
      .limit(2)
      .toArray(),
  ).toEqual([1, 3]);
  expect(isClosed).toBe(true);
});

test('every end gives the same rows, and a step leaves its dataset as it was', async () => {
  const all = pool.dataset(sandbox().write('a.txt', lines(2000)));
  const numbers = all.map((line) => Number(line));
  const [iterated, batched] = [[], []];
  for await (const row of numbers) iterated.push(row);
  for await (const batch of numbers.batches()) batched.push(...batch);
  const vec = await numbers.toVec();
  expect([iterated, batched, vec.toArray(), await numbers.toArray()]).toEqual(Array(4).fill(range(2000)));
  expect([await numbers.count(), numbers.stats.records, await all.limit(1).toArray()]).toEqual([
    2000,
    2000,
    ['0'],
  ]);
});

test('a consumer that leaves, or an abort, frees the files and leaves the pool usable', async () => {
  const box = sandbox();
  const controller = new AbortController();
  const options = { memory: '1KiB', tmpDir: box.spill, signal: controller.signal };
  const sorted = pool
    .dataset(box.write('a.txt', lines(20_000)), options)
    .sort()
    .map((line) => line);
  for await (const _ of sorted) break;
  expect(openFilesIn(box.dir)).toBe(0);
  const reading = (async () => {
    for await (const _ of sorted) controller.abort(new Error('enough'));
  })();
  await expect(reading).rejects.toThrow('enough');
  expect([openFilesIn(box.dir), await pool.dataset({ values: [1] }).count()]).toEqual([0, 1]);
});

test('a mistake in a plan is refused at the call, with the remedy', () => {
  const rows = pool.dataset({ values: [] });
  const rate = 2;
  expect(() => rows.map((row) => row * rate)).toThrow(/rate.*data/s);
  expect(() => rows.group('a', { n: 'average:b' })).toThrow(coded('OPTION', /mean.*'sum:amount'/));
  expect(() => rows.join([], { on: 'a' })).toThrow(coded('OPTION', /a dataset/));
  expect(() => rows.join(rows, { on: 'a', type: 'outer' })).toThrow(coded('OPTION', /full/));
  expect(() => rows.limit(-1)).toThrow(coded('OPTION', /limit/));
  expect(() => pool.dataset([1, 2])).toThrow(coded('OPTION', /\{ values \}/));
  expect(() => pool.dataset('a.csv', { types: { a: 'int' } })).toThrow(coded('OPTION', /bigint/));
});
