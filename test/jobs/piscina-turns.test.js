// A dataset's slow calls leave an application its turns in its Piscina. A wait is measured in calls, and not in time.

import { fileURLToPath } from 'node:url';
import { Piscina } from 'piscina';
import { task } from 'spillway';
import { expect, onTestFinished, test, vi } from 'vitest';
import { range, sharedFlags, testPool } from '../support/threads.js';

function start(threads, count, options) {
  const filename = fileURLToPath(new URL('../tasks/piscina.js', import.meta.url));
  const piscina = new Piscina({ filename, minThreads: threads, maxThreads: threads });
  onTestFinished(() => piscina.destroy());
  const [calls, controller] = [sharedFlags(), new AbortController()];
  const slow = async (row, { data }) => {
    Atomics.add(data, 0, 1);
    await new Promise((resolve) => setTimeout(resolve, 100));
    return row;
  };
  const rows = testPool(threads, { piscina })
    .dataset({ values: range(count) }, { signal: controller.signal })
    .map(task(slow, { data: calls }), options)
    .toArray();
  const reach = (least) => vi.waitFor(() => expect(calls[0]).toBeGreaterThanOrEqual(least), 30_000);
  return { piscina, calls, controller, rows, reach };
}

test.each([
  [{ concurrency: 100, rate: '100/s' }, 200],
  [{ concurrency: 15 }, 250],
])("with %j, few calls start while the application's task waits", async (options, count) => {
  const { piscina, calls, rows, reach } = start(1, count, options);
  for (const least of [20, 80]) {
    await reach(least);
    const answer = piscina.run(21);
    const before = calls[0];
    expect(await answer).toBe(42);
    expect(calls[0] - before).toBeLessThanOrEqual(60);
  }
  expect(await rows).toEqual(range(count));
});

test("calls that wait for the next hour's rate hold none of the application's threads", async () => {
  const { piscina, controller, rows, reach } = start(2, 50, { concurrency: 4, rate: '10/h' });
  await reach(10);
  expect(await piscina.run(21)).toBe(42);
  controller.abort('enough');
  await expect(rows).rejects.toBe('enough');
});
