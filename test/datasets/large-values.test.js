import { dataset } from 'spillway';
import { expect, test } from 'vitest';
import { pool } from '../support/datasets.js';
import { range } from '../support/threads.js';

/** Rows from `firstLarge` on get 2 MB. The thread counts how many of those wait between the two steps. */
const make = ({ id, firstLarge }) => {
  if (id < firstLarge) return { id };
  globalThis.waitingValues = (globalThis.waitingValues ?? 0) + 1;
  return { id, value: Array(250_000).fill(id) };
};
const reduce = ({ id, value }) => ({ id, waiting: value ? globalThis.waitingValues-- : 0 });

function* makeMany({ count }) {
  for (let id = 0; id < count; id++) {
    globalThis.waitingValues = (globalThis.waitingValues ?? 0) + 1;
    yield { id, value: Array(250_000).fill(id) };
  }
}

function expectFewWaiting(rows, count) {
  expect(rows.map(({ id }) => id)).toEqual(range(count));
  expect(Math.max(...rows.map(({ waiting }) => waiting))).toBeLessThan(64);
}

test.each([0, 3000])(
  'few large values wait for the step that drops them, from row %i on',
  async (firstLarge) => {
    const values = range(firstLarge + 200).map((id) => ({ id, firstLarge }));
    const rows = await pool.dataset({ values }, { threads: 1 }).map(make).map(reduce).toArray();
    expectFewWaiting(rows, values.length);
  },
);

test('few large values of a generator wait for the step that drops them', async () => {
  const source = pool.dataset({ values: [{ count: 200 }] }, { threads: 1 });
  expectFewWaiting(await source.flatMap(makeMany).map(reduce).toArray(), 200);
});

test('a dataset with a small budget gets threads with small heaps', async () => {
  const youngMiB = async () => (await import('node:worker_threads')).resourceLimits.maxYoungGenerationSizeMb;
  const youngOf = async (memory) =>
    (
      await dataset({ values: [1] }, { memory })
        .map(youngMiB)
        .toArray()
    )[0];
  expect(await youngOf('64MiB')).toBeLessThan(await youngOf('256MiB'));
});
