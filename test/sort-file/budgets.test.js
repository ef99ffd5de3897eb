// How a sort spends its threads and its memory.

import { expect, onTestFinished, test, vi } from 'vitest';
import { defaultThreads } from '#workers';
import { sandbox } from '../support/sandbox.js';
import { collect, range, testPool } from '../support/threads.js';

/** Distinct numbers of one width, out of order. The count must not be a multiple of 7919. */
const shuffled = (count, width) => range(count).map((n) => String((n * 7919) % count).padStart(width, '0'));
const text = (lines) => `${lines.join('\n')}\n`;

function crowdedPool() {
  vi.stubEnv('SPILLWAY_OVERSUBSCRIBE', '');
  onTestFinished(() => vi.unstubAllEnvs());
  return testPool(defaultThreads() + 2);
}

test('work without a function of the user starts no more threads than there are cores', async () => {
  const [box, pool] = [sandbox(), crowdedPool()];
  const lines = shuffled(50_000, 60);
  const input = box.write('in.csv', text(['n', ...lines]));
  await pool.sortFile(input, box.path('sorted.csv'));
  await collect(pool.sort(lines));
  await pool.dataset(input).sort('n').write(box.path('rows.csv'));
  expect(box.read('sorted.csv') === text(['n', ...lines.toSorted()])).toBe(true);
  expect(pool.stats.threads).toBeGreaterThan(0);
  expect(pool.stats.threads).toBeLessThanOrEqual(defaultThreads());
});

test('a dataset whose function may wait gets more threads than there are cores', async () => {
  const pool = crowdedPool();
  const wait = (n) => new Promise((resolve) => setTimeout(resolve, 5, n));
  const rows = await pool.dataset({ values: range(200) }, { memory: '4GiB' }).map(wait).toArray();
  expect(rows).toEqual(range(200));
  expect(pool.stats.threads).toBeGreaterThan(defaultThreads());
});
