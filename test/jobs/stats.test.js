import { subscribe, unsubscribe } from 'node:diagnostics_channel';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, onTestFinished, test } from 'vitest';
import { range, testPool, work } from '../support/threads.js';

test('the stats tell how long jobs waited and ran, and how busy the threads were', async () => {
  const pool = testPool(1);
  const none = { mean: 0, p50: 0, p99: 0, max: 0 };
  expect(pool.stats).toMatchObject({ threads: 0, idle: 0, utilization: 0, waitMs: none, runMs: none });
  const timed = async (ms) => {
    const startedAt = performance.now();
    await new Promise((resolve) => setTimeout(resolve, ms));
    return performance.now() - startedAt;
  };
  const startedAt = performance.now();
  const times = await Promise.all([100, 20, 20, 20, 20].map((ms) => pool.run(timed, ms)));
  const elapsed = performance.now() - startedAt;
  const total = times.reduce((sum, ms) => sum + ms);
  const { runMs, waitMs, utilization, ...counts } = pool.stats;
  expect(counts).toEqual({ queued: 0, running: 0, done: 5, failed: 0, cancelled: 0, threads: 1, idle: 1 });
  const expectBetween = (value, least, most) => expect(Math.min(Math.max(value, least), most)).toBe(value);
  expectBetween(runMs.mean, total / 5, elapsed / 5);
  expectBetween(runMs.p50, times.toSorted((a, b) => a - b)[2] * 0.97, runMs.p99);
  expectBetween(runMs.max, Math.max(...times), runMs.p99 * 1.03);
  expectBetween(waitMs.max, total - times[4], elapsed);
  expectBetween(utilization, total / elapsed / 2, 1);
});

test('jobs that are no longer wanted count as cancelled, and not as done or failed', async () => {
  const pool = testPool(1);
  const wait = (ms, { signal }) =>
    ms && new Promise((resolve) => signal.addEventListener('abort', () => resolve()));
  const controller = new AbortController();
  const jobs = range(3).map(() => pool.run(wait, 1, { signal: controller.signal }));
  controller.abort();
  await Promise.allSettled(jobs);
  expect(pool.stats).toMatchObject({ queued: 0, running: 0, done: 0, failed: 0, cancelled: 3 });

  for await (const _ of pool.map(wait, [0, ...Array(99).fill(1)])) {
    // Lets the second job start, which then returns when it sees the signal.
    await sleep(50);
    break;
  }
  expect(pool.stats).toMatchObject({ queued: 0, running: 0, done: 1, failed: 0, cancelled: 102 });

  await expect(pool.map(work('fail'), ['fine', 'range', 'a', 'b']).toArray()).rejects.toThrow('too far');
  expect(pool.stats).toMatchObject({ queued: 0, running: 0, done: 2, failed: 1, cancelled: 104 });

  const last = Promise.allSettled(range(2).map(() => pool.run(wait, 1)));
  await Promise.all([pool.close({ cancel: true }), last]);
  expect(pool.stats).toMatchObject({ queued: 0, running: 0, done: 2, failed: 1, cancelled: 106 });
});

test('each attempt at a job publishes its start and its end', async () => {
  const events = { start: [], end: [] };
  for (const [name, list] of Object.entries(events)) {
    const listener = (event) => list.push(event);
    subscribe(`spillway:job:${name}`, listener);
    onTestFinished(() => unsubscribe(`spillway:job:${name}`, listener));
  }
  const pool = testPool(1);
  await pool.run(work('flaky'), { until: 2 }, { retries: 1 });
  await pool.map(work('echo'), range(200)).toArray();
  await Promise.all(range(200).map((n) => pool.run(work('echo'), n)));

  const number = expect.any(Number);
  const task = expect.stringMatching(/^flaky of .*work\.js/);
  expect(events.end.slice(0, 2)).toEqual([
    {
      id: number,
      task,
      input: { until: 2 },
      attempt: 1,
      waitMs: number,
      runMs: number,
      error: expect.any(Error),
    },
    { id: number, task, input: { until: 2 }, attempt: 2, waitMs: number, runMs: number },
  ]);
  expect(events.start.slice(2).map(({ input }) => input)).toEqual([...range(200), ...range(200)]);
  expect(events.end.map(({ id }) => id)).toEqual(events.start.map(({ id }) => id));
});
