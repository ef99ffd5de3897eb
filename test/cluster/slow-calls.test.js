import { task } from 'spillway';
import { expect, test } from 'vitest';
import { sharedSite } from '../support/cluster.js';
import { mostWithin } from '../support/rates.js';
import { range } from '../support/threads.js';

const siteFor = sharedSite([1, 1]);
const slow = (name, data) => task(new URL('../tasks/slow.js', import.meta.url), name, { data });
const now = () => Number(process.hrtime.bigint()) / 1e6;

test('a rate holds over all workers', async (context) => {
  const cluster = (await siteFor(context)).cluster();
  const [rate, inputs] = ['20/s', range(26)];
  for (const results of [
    () => cluster.dataset({ values: inputs }).map(slow('stamp'), { rate, concurrency: 3 }),
    () => cluster.map(slow('stamp'), inputs, { rate }),
  ]) {
    const times = await results().toArray();
    expect(times).toHaveLength(26);
    expect(mostWithin(times, 1000)).toBeLessThanOrEqual(20);
  }
});

test('rows and jobs are tried again after their backoff', async (context) => {
  const cluster = (await siteFor(context)).cluster();
  const rows = cluster.dataset({ values: range(8) });
  expect(await rows.map(slow('flaky'), { retries: 3, backoff: 1, concurrency: 2 }).toArray()).toEqual(
    range(8).map((row) => `${row} at try ${(row % 4) + 1}`),
  );
  const startedAt = now();
  expect(await cluster.run(slow('flaky'), 2, { retries: 2, backoff: 100 })).toBe('2 at try 3');
  expect(now() - startedAt).toBeGreaterThan(298);
});

test('retryAfter pauses the calls on all workers', async (context) => {
  const rows = (await siteFor(context)).cluster().dataset({ values: range(20) });
  // At this rate the calls would otherwise start 50 ms apart.
  const times = await rows.map(slow('refusedOnce', 1200), { retries: 1, rate: '20/s' }).toArray();
  times.sort((a, b) => a - b);
  const gaps = times.slice(1).map((time, index) => time - times[index]);
  expect(Math.max(...gaps)).toBeGreaterThan(600);
});
