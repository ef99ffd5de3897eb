import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { Piscina } from 'piscina';
import { Pool, SwapVec, task } from 'spillway';
import { afterAll, describe, expect, onTestFinished, test } from 'vitest';
import { ROOT } from '../support/command.js';
import { everyWay } from '../support/datasets.js';
import { coded } from '../support/errors.js';
import { piscinaPool } from '../support/executor.js';
import { sandbox } from '../support/sandbox.js';
import { range, sharedFlags, testPool } from '../support/threads.js';

const TASKS = new URL('../tasks/caller.js', import.meta.url);
const lookUp = (get, options) => task(TASKS, 'lookUp', { ...options, expose: { get } });

/** A function that never answers, and a promise of its first call. */
function silence() {
  let onCall;
  const called = new Promise((resolve) => (onCall = resolve));
  return { called, get: () => new Promise(onCall) };
}

describe.each([
  ['its own threads', () => new Pool({ threads: 2 })],
  ['a Piscina', () => piscinaPool(2)],
])('in a pool on %s', (_, open) => {
  const pool = open();
  afterAll(() => pool.close({ cancel: true }));

  test('jobs of every kind call closures, and each task its own', async () => {
    const times = (factor) => lookUp(async (key) => key * factor);
    const factors = range(40);
    expect(await Promise.all(factors.map((each) => pool.run(times(each), 3)))).toEqual(
      factors.map((each) => each * 3),
    );
    expect(await pool.map(times(2), range(300)).toArray()).toEqual(range(300).map((each) => each * 2));
    const pages = async function* (count, job) {
      for (let page = 0; page < count; page++) yield* await job.caller.page(page, 2);
    };
    const page = (number, size) => range(size).map((index) => number * size + index);
    expect(await pool.produce(task(pages, { expose: { page } }), [3]).toArray()).toEqual(range(6));
  });

  test("a dataset's functions call them", async () => {
    const names = new Map(range(7).map((id) => [id, `name ${id}`]));
    const expose = { name: (id) => names.get(id), has: (id) => names.has(id) };
    const rows = await pool
      .dataset({ values: range(200).map((n) => ({ n, id: n % 9 })) })
      .filter(task((row, job) => job.caller.has(row.id), { expose }))
      .map(
        task(async (row, { caller }) => ({ ...row, name: await caller.name(row.id) }), { expose }),
        { concurrency: 8 },
      )
      .toArray();
    expect(rows).toEqual(
      range(200)
        .filter((n) => n % 9 < 7)
        .map((n) => ({ n, id: n % 9, name: `name ${n % 9}` })),
    );
  });

  test('an error keeps its class, fields and cause, in the job and past it', async () => {
    const cause = new TypeError('deep');
    const get = () =>
      Promise.reject(Object.assign(new RangeError('busy', { cause }), { code: '53300', retryAfter: 5 }));
    const look = (key, job) =>
      job.caller.get(key).catch((error) => [error instanceof RangeError, error.code, error.cause.message]);
    expect(await pool.run(task(look, { expose: { get } }))).toEqual([true, '53300', 'deep']);
    await expect(pool.run(lookUp(get))).rejects.toMatchObject({
      name: 'RangeError',
      code: '53300',
      retryAfter: 5,
    });
  });

  test('a call that the job does not wait for arrives before its result', async () => {
    const seen = [];
    const note = task((n, job) => void job.caller.note(n), { expose: { note: (n) => void seen.push(n) } });
    for await (const _ of pool.map(note, range(500)));
    expect(seen.toSorted((a, b) => a - b)).toEqual(range(500));
  });

  test('a thread that dies in a call fails its job, and the late answer harms nothing', async () => {
    let answer;
    const die = (_, job) => {
      job.caller.get();
      process.exit(3);
    };
    const get = () => new Promise((resolve) => (answer = resolve));
    await expect(pool.run(task(die, { expose: { get } }))).rejects.toEqual(coded('WORKER', /code: 3/));
    answer(1);
    expect(
      await pool.run(
        lookUp((key) => key),
        5,
      ),
    ).toBe(5);
  });

  test('a cancelled job gets out of a call that is never answered', async () => {
    const { called, get } = silence();
    const [flags, stop] = [sharedFlags(), new AbortController()];
    const wait = (shared, job) => job.caller.get().finally(() => Atomics.store(shared, 0, 1));
    const job = pool.run(task(wait, { expose: { get } }), flags, { signal: stop.signal });
    await called;
    stop.abort(new Error('enough'));
    await expect(job).rejects.toThrow('enough');
    expect(flags[0]).toBe(1);
  });

  test('closing the pool with cancel ends a dataset that waits for its caller', async () => {
    const { called, get } = silence();
    const closing = open();
    const counted = closing
      .dataset({ values: range(9) })
      .map(lookUp(get))
      .count()
      .catch((error) => error);
    await called;
    await closing.close({ cancel: true });
    expect(await counted).toEqual(coded('CLOSED', /./));
  });
});

test('groups and batches call them too, whether or not the rows spill', async () => {
  const box = sandbox();
  const expose = { total: (numbers) => numbers.reduce((sum, each) => sum + each) };
  const double = async (rows, job) =>
    Promise.all(rows.map(async ({ k, n }) => ({ k, n: await job.caller.total([n, n]) })));
  const sum = async (rows, job) => [await job.caller.total(Array.from(rows, ({ n }) => n))];
  const sums = await everyWay(box, (dataset) =>
    dataset({ values: range(300).map((n) => ({ k: n % 2, n })) })
      .mapBatches(task(double, { expose }), { size: 50 })
      .mapGroups('k', task(sum, { expose }))
      .toArray(),
  );
  expect(sums).toEqual([149 * 150 * 2, 150 * 150 * 2]);
});

test("a row's timeout ends its call, and the next try calls again", async () => {
  const flags = sharedFlags();
  const ask = (row, { caller, attempt, data }) =>
    caller.get(row, attempt).catch(({ code }) => Atomics.add(data, 0, code === 'SPILLWAY_TIMEOUT' ? 1 : 100));
  const get = (row, attempt) => (attempt === 1 ? new Promise(() => {}) : -row);
  const rows = testPool(1).dataset({ values: [1, 2, 3] });
  const options = { timeout: 50, retries: 100, concurrency: 3 };
  expect(await rows.map(task(ask, { data: flags, expose: { get } }), options).toArray()).toEqual([
    -1, -2, -3,
  ]);
  expect(flags[0]).toBeGreaterThanOrEqual(3);
  expect(flags[0]).toBeLessThan(100);
});

test('arguments and results cross as inputs do, and what cannot is named', async () => {
  const pool = testPool(1);
  const value = {
    bytes: Buffer.from('ab'),
    when: new Date(5),
    big: 1n,
    none: undefined,
    map: new Map([[1, null]]),
  };
  expect(
    await pool.run(
      lookUp((given) => Buffer.isBuffer(given.bytes) && given),
      value,
    ),
  ).toStrictEqual(value);
  const vec = SwapVec.from(range(3));
  const spread = task(async (_, job) => [...(await job.caller.get())], { expose: { get: () => vec } });
  expect([await pool.run(spread), [...vec]]).toEqual([range(3), range(3)]);
  vec.close();

  const refusal = coded('INPUT', /job\.caller\.get takes and returns only plain data/);
  await expect(pool.run(lookUp(() => ({ close() {} })))).rejects.toEqual(refusal);
  await expect(pool.run(lookUp(() => new Proxy({}, {})))).rejects.toEqual(refusal);
  await expect(pool.run(task((_, job) => job.caller.get(() => 1), { expose: { get() {} } }))).rejects.toEqual(
    refusal,
  );
});

test('an exposed function may use the pool whose every thread waits for it', async () => {
  const pool = testPool(1);
  let most = 0;
  const get = async (key) => {
    const squares = await Promise.all([key, key].map((each) => pool.run((n) => n * n, each)));
    const sorted = await pool
      .dataset({ values: squares })
      .map((n) => -n)
      .sort()
      .toArray();
    most = Math.max(most, pool.stats.threads);
    return sorted[0] + sorted[1];
  };
  expect(await Promise.all(range(6).map((key) => pool.run(lookUp(get), key)))).toEqual(
    range(6).map((n) => -2 * n * n),
  );
  expect(most).toBe(2);
});

test('new closures need no new setup, and state may keep the caller of an earlier job', async () => {
  const pool = testPool(1);
  const ask = async (_, { caller, state }) => {
    state.first ??= caller;
    return [await caller.get(), await state.first.get()];
  };
  const made = range(3).map((n) => task(ask, { setup: () => ({}), expose: { get: () => n } }));
  for (const [n, each] of made.entries()) expect(await pool.map(each, [0]).toArray()).toEqual([[n, 0]]);
});

test('a task that a job hands to a pool of its own still reaches its functions', async () => {
  const given = lookUp((key) => `${key} away`);
  expect(await testPool(1).run(task(TASKS, 'handOn'), given)).toBe('far away');
  expect(given.exportName).toBe('lookUp');
});

test('a call that is left when a Piscina gets its thread back is rejected, and spares that thread', async () => {
  const piscina = new Piscina({ minThreads: 1, maxThreads: 1 });
  onTestFinished(() => piscina.destroy());
  const [{ threadId }] = piscina.threads;
  const leave = (_, { caller }) => {
    caller.get();
    globalThis.left = caller.get().catch(({ code }) => code);
  };
  const first = new Pool({ piscina });
  await first.run(task(leave, { expose: { get: silence().get } }));
  await first.close();
  const code = await testPool(1, { piscina }).run(() => globalThis.left);
  expect([code, piscina.threads[0].threadId]).toEqual(['SPILLWAY_CLOSED', threadId]);
});

test('comlink is loaded at the first call, closures go with their task, and the process ends', async () => {
  const script = `
    const { run, task } = require('spillway');
    const isLoaded = () => Object.keys(require.cache).some((path) => path.includes('/comlink/'));
    const use = (rows) => run(task((_, job) => job.caller.size(), { expose: { size: () => rows.length } }));
    (async () => {
      await run(() => 1);
      const rows = new WeakRef([1, 2]);
      console.log(isLoaded(), await use(rows.deref()), isLoaded());
      await run(() => 1);
      for (let round = 0; round < 20 && rows.deref(); round++) await new Promise(setImmediate).then(() => gc());
      console.log(rows.deref());
    })();`;
  const { stdout } = await promisify(execFile)(process.execPath, ['--expose-gc', '-e', script], {
    cwd: ROOT,
    timeout: 60_000,
  });
  expect(stdout).toBe('false 2 true\nundefined\n');
});

test('mistakes are told with their remedy', async () => {
  const pool = testPool(1);
  const cache = new Map();
  expect(() => task(() => 1, { expose: cache })).toThrow(/expose must be a plain object of functions/);
  expect(() => task(() => 1, { expose: () => 1 })).toThrow(/expose must be a plain object of functions/);
  expect(() => task(() => 1, { expose: { cache } })).toThrow(/expose\.cache must be a function/);
  await expect(pool.run((key) => cache.get(key))).rejects.toThrow(
    /uses cache .*task\(fn, \{ expose \}\).*job\.caller/,
  );
  await expect(pool.run(task(TASKS, 'lookUp'))).rejects.toEqual(coded('OPTION', /task\(fn, \{ expose \}\)/));
});
