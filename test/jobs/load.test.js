// A pool under more work than it has threads: back-pressure, concurrency, and quick jobs that are sent ahead.

import { expect, test } from 'vitest';
import { coded } from '../support/errors.js';
import { range, sharedFlags, testPool, work } from '../support/threads.js';

const codeOf = ({ code }) => code;

test.each([0, 3])('with a maxQueue of %i one more job is refused, until there is room', async (maxQueue) => {
  const pool = testPool(2, { maxQueue });
  const flags = sharedFlags();
  const hold = () => pool.run(work('hold'), { flags, index: 0 });
  const taken = range(2 + maxQueue).map(hold);
  let isFree = false;
  const free = pool.whenFree().then(() => (isFree = true));
  await expect(hold()).rejects.toEqual(coded('BUSY', /maxQueue.*whenFree/));
  await new Promise(setImmediate);
  expect([isFree, pool.stats]).toMatchObject([false, { running: 2, queued: maxQueue, failed: 0 }]);
  Atomics.store(flags, 0, 1);
  await free;
  expect(await Promise.all([hold(), ...taken])).toEqual(Array(3 + maxQueue).fill(0));
});

test('callers who await whenFree are never refused, however many they are', async () => {
  const pool = testPool(2, { maxQueue: 2 });
  const send = (n) => pool.whenFree().then(() => pool.run(work('echo'), n));
  expect(await Promise.all(range(300).map(send))).toEqual(range(300));
  expect(await pool.map(work('echo'), range(300)).toArray()).toEqual(range(300));
});

test('a signal ends one wait for room, and the next waiter gets the place', async () => {
  const pool = testPool(1, { maxQueue: 0 });
  const flags = sharedFlags();
  const held = pool.run(work('hold'), { flags, index: 0 });
  const client = new AbortController();
  const left = pool.whenFree({ signal: client.signal });
  const next = pool.whenFree().then(() => pool.run(work('echo'), 1));
  client.abort('gone');
  await expect(left).rejects.toBe('gone');
  await expect(pool.whenFree({ signal: client.signal })).rejects.toBe('gone');
  await expect(pool.whenFree({ timeout: 1 })).rejects.toEqual(coded('OPTION', /no option 'timeout'/));
  Atomics.store(flags, 0, 1);
  expect(await Promise.all([held, next])).toEqual([0, 1]);
});

test('whenFree does not hang when the pool is closed', async () => {
  const pool = testPool(1, { maxQueue: 0 });
  const job = pool.run(work('nap'), 1e6).catch(codeOf);
  const free = pool.whenFree();
  await pool.close({ cancel: true });
  expect(await Promise.all([job, free])).toEqual(['SPILLWAY_CLOSED', undefined]);
});

/** Ends only when six jobs have been in it at once. Element 0 counts those in it now, and 1 holds the most so far. */
async function meet(counts) {
  const now = Atomics.add(counts, 0, 1) + 1;
  if (now > Atomics.load(counts, 1)) Atomics.store(counts, 1, now);
  while (Atomics.load(counts, 1) < 6) await new Promise((resolve) => setTimeout(resolve, 1));
  Atomics.sub(counts, 0, 1);
  return [1];
}

test.each([
  ['run', (pool, inputs) => Promise.all(inputs.map((input) => pool.run(meet, input)))],
  ['map', (pool, inputs) => pool.map(meet, inputs).toArray()],
  ['produce', (pool, inputs) => pool.produce(meet, inputs).toArray()],
  ['a sorted produce', (pool, inputs) => pool.produce(meet, inputs, { by: [] }).toArray()],
])(
  '%s has threads times concurrency jobs going at once, and no more',
  async (_, start) => {
    const pool = testPool(2, { concurrency: 3 });
    const counts = sharedFlags(2);
    expect(await start(pool, Array(20).fill(counts))).toHaveLength(20);
    expect([counts[1], pool.stats.threads]).toEqual([6, 2]);
  },
  10_000,
);

/** On their first try the jobs wait for each other, and then the one with id 0 ends or blocks the thread. */
async function share({ id, how, calls }, { attempt }) {
  Atomics.add(calls, id, 1);
  if (attempt > 1) return id;
  while (id > 0 || calls.includes(0)) await new Promise((resolve) => setTimeout(resolve, 1));
  if (how === 'exit') process.exit(1);
  for (;;);
}

test.each([
  ['exit', 0, Array(3).fill('SPILLWAY_WORKER')],
  ['exit', 1, [0, 1, 2]],
  ['spin', 0, ['SPILLWAY_TIMEOUT', 'SPILLWAY_WORKER', 'SPILLWAY_WORKER']],
])(
  'jobs beside one that ends their thread by %s fail or use their %i retries',
  async (how, retries, expected) => {
    const pool = testPool(1, { concurrency: 3 });
    const calls = sharedFlags(3);
    const start = (id) =>
      pool.run(share, { id, how, calls }, { retries, timeout: how === 'spin' && id === 0 ? 300 : undefined });
    expect(await Promise.all(range(3).map((id) => start(id).catch(codeOf)))).toEqual(expected);
    expect([...calls]).toEqual(Array(3).fill(1 + retries));
  },
);

test('the jobs of a map that lose their thread use their retries', async () => {
  const calls = sharedFlags(3);
  const inputs = range(3).map((id) => ({ id, how: 'exit', calls }));
  const results = testPool(1, { concurrency: 3 }).map(share, inputs, { retries: 1 });
  expect([await results.toArray(), [...calls]]).toEqual([range(3), [2, 2, 2]]);
});

async function crashAtOne(id) {
  await new Promise((resolve) => setTimeout(resolve, id === 1 ? 30 : 100));
  return id === 1 ? process.exit(1) : id;
}

test.each([
  ['run', (pool, ids) => Promise.allSettled(ids.map((id) => pool.run(crashAtOne, id, { retries: 1 })))],
  ['map', (pool, ids) => pool.map(crashAtOne, ids, { retries: 1, settle: true }).toArray()],
])('in %s, a job that always ends its thread does not use up the retries of others', async (_, start) => {
  const outcomes = await start(testPool(1, { concurrency: 3 }), range(5));
  expect(outcomes.map(({ value, reason }) => reason?.code ?? value)).toEqual([0, 'SPILLWAY_WORKER', 2, 3, 4]);
});

test.each([1, 4])(
  'of thousands of quick jobs at a concurrency of %i, each settles as it should and none runs twice',
  async (concurrency) => {
    const pool = testPool(2, { concurrency });
    const calls = sharedFlags(3000);
    const quick = ({ id, calls }) => {
      Atomics.add(calls, id, 1);
      if (id % 1250 === 1249) process.exit(1);
      if (id % 700 === 699) throw Object.assign(new Error('no'), { code: 'THROWN' });
      return id;
    };
    // Only structured clone itself finds that it cannot send a Proxy.
    const extra = (id) => (id % 900 === 899 ? new Proxy({}, {}) : undefined);
    const outcomes = await Promise.all(
      range(3000).map((id) => pool.run(quick, { id, calls, extra: extra(id) }).catch(codeOf)),
    );
    const expected = (id) =>
      extra(id)
        ? 'SPILLWAY_INPUT'
        : id % 1250 === 1249
          ? 'SPILLWAY_WORKER'
          : id % 700 === 699
            ? 'THROWN'
            : id;
    const others = range(3000).filter(
      (id) => outcomes[id] !== expected(id) || calls[id] !== (extra(id) ? 0 : 1),
    );
    // The jobs that had begun beside one that exits are lost with it.
    expect(others.length).toBeLessThanOrEqual(2 * (concurrency - 1));
    for (const id of others) expect([outcomes[id], calls[id] <= 1]).toEqual(['SPILLWAY_WORKER', true]);
    expect(pool.stats).toMatchObject({
      queued: 0,
      running: 0,
      done: outcomes.filter(Number.isInteger).length,
    });
  },
);

test('quick jobs do not wait behind a blocked one while another thread is free', async () => {
  const pool = testPool(2);
  const flags = sharedFlags();
  const echoes = () => range(2000).map((n) => pool.run(work('echo'), n));
  const [before, held, after] = [echoes(), pool.run(work('hold'), { flags, index: 0 }), echoes()];
  expect(await Promise.all([...before, ...after])).toEqual([...range(2000), ...range(2000)]);
  Atomics.store(flags, 0, 1);
  await held;
});
