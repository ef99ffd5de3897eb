import { setTimeout as sleep } from 'node:timers/promises';
import { map } from 'spillway';
import { expect, test } from 'vitest';
import { collect, firstDifference, range, sharedFlags, testPool, work } from '../support/threads.js';

test.each([{}, { memory: '1KiB', maxDisk: '8KiB' }, { threads: 5 }])(
  'tiny jobs keep their order (%o)',
  async (options) => {
    const inputs = range(50_000);
    expect(
      firstDifference(
        await collect(map(work('default'), inputs.values(), options)),
        inputs.map((each) => each * 2),
      ),
    ).toBeUndefined();
  },
);

test('in arrival order a slow job holds up no other', async () => {
  const flags = sharedFlags(3).fill(1, 1);
  const seen = [];
  for await (const index of testPool(2).map(
    work('hold'),
    range(3).map((index) => ({ flags, index })),
    { order: 'arrival' },
  )) {
    if (seen.push(index) === 2) Atomics.store(flags, 0, 1);
  }
  expect(seen).toEqual([1, 2, 0]);
});

test('endless inputs are pulled only so far ahead, and results that wait are spilled', async () => {
  const log = { pulled: 0, isStopped: false };
  function* inputs() {
    try {
      for (;;) yield log.pulled++;
    } finally {
      log.isStopped = true;
    }
  }
  const pool = testPool(2);
  const results = pool.map(work('padded'), inputs(), { memory: '1MiB' });
  await expect
    .poll(() => pool.stats.done >= 20_000 && pool.stats.running === 0, { timeout: 30_000 })
    .toBe(true);
  expect([log.pulled < 30_000, results.stats.spilledBytes > 15e6]).toEqual([true, true]);
  let next = 0;
  for await (const text of results) if (Number(text) !== next || ++next === 40_000) break;
  expect([next, log.isStopped]).toEqual([40_000, true]);
});

test('an input that waits for the result before it is not held back for a batch', async () => {
  let latest = 1;
  async function* inputs() {
    for (let sent = 0; latest < 2 ** 20; await sleep(1)) {
      if (latest === sent) continue;
      sent = latest;
      yield sent;
    }
  }
  for await (latest of map(work('default'), inputs()));
  expect(latest).toBe(2 ** 20);
});

test('a failure in the middle of a batch names its own input', async () => {
  const inputs = range(20_000).map((index) => (index === 15_000 ? 'range' : index));
  const seen = [];
  await expect(collect(map(work('fail'), inputs), seen)).rejects.toMatchObject({
    code: 'E_FAR',
    input: 'range',
  });
  expect(seen).toEqual(range(seen.length));
});

test.each(['throw', 'exit', 'spin'])(
  'a job of a batch that fails by %s is tried again, and no other runs twice',
  async (how) => {
    const pool = testPool(2);
    const inputs = range(3000).map((index) => ({ how, until: index % 1000 === 999 ? 2 : 1 }));
    const attempts = await collect(
      pool.map(work('flaky'), inputs, { retries: 1, timeout: how === 'spin' ? 300 : undefined }),
    );
    expect(attempts).toEqual(inputs.map(({ until }) => until));
    expect(pool.stats).toMatchObject({ queued: 0, running: 0, done: 3000, failed: 0 });
  },
);

test('an input is copied when it is given, so its object may be reused', async () => {
  const pool = testPool(1);
  const reused = { inner: { bytes: Buffer.alloc(1) } };
  function* inputs() {
    for (reused.inner.bytes[0] = 0; reused.inner.bytes[0] < 200; reused.inner.bytes[0]++) yield reused;
  }
  const expected = range(200).map((byte) => ({ inner: { bytes: Buffer.of(byte) } }));
  expect(await collect(pool.map(work('echo'), inputs()))).toEqual(expected);
  expect(await Promise.all(Array.from(inputs(), (input) => pool.run(work('echo'), input)))).toEqual(expected);
});

test('closing a pool does not wait for ever for results that nobody reads', async () => {
  const pool = testPool(1);
  const results = pool.map(work('echo'), Array(500).fill('x'.repeat(1000)), { memory: '4KiB', maxDisk: 0 });
  await pool.close();
  await expect(collect(results)).rejects.toThrow(/unread and at maxDisk/);
});
