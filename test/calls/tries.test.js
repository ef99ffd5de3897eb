// `retries`, `backoff`, `timeout`, `rate` and `retryAfter`. Times are only compared with the least that they must be.

import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { task } from 'spillway';
import { expect, onTestFinished, test, vi } from 'vitest';
import { spillway } from '../support/command.js';
import { everyWay, parseLines, pool } from '../support/datasets.js';
import { coded } from '../support/errors.js';
import { piscinaPool } from '../support/executor.js';
import { mostWithin } from '../support/rates.js';
import { sandbox } from '../support/sandbox.js';
import { range, sharedFlags, testPool } from '../support/threads.js';

const SLOW = new URL('../tasks/slow.js', import.meta.url);
const slow = (name, data) => task(SLOW, name, { data });
const rowsOf = (count, options) => pool.dataset({ values: range(count) }, options);

test('a row is tried again, and goes to rejects with its last error once it has failed every try', async () => {
  const box = sandbox();
  const [path, rejects] = [box.write('rows.txt', `${range(40).join('\n')}\n`), box.path('bad.jsonl')];
  const [rows, bad] = await everyWay(box, async (open) => [
    await open(path, { rejects }).map(slow('flaky'), { retries: 2, concurrency: 5 }).toArray(),
    parseLines(readFileSync(rejects, 'utf8')).map(({ line, message }) => [line, message]),
  ]);
  expect(rows).toEqual(range(40).flatMap((row) => (row % 4 < 3 ? `${row} at try ${(row % 4) + 1}` : [])));
  expect(bad).toEqual(range(10).map((each) => [each * 4 + 4, 'try 3 failed']));
  await expect(pool.dataset(path).map(slow('flaky'), { retries: 1 }).count()).rejects.toThrow(
    /line 3: try 2 failed/,
  );
});

test('every try gets the row as it came, and a generator that fails leaves no rows behind', async () => {
  const spoils = (row, { attempt }) => {
    row.list.push(attempt);
    if (attempt < 3) throw new Error('again');
    return row;
  };
  expect(
    await pool
      .dataset({ values: [{ list: [0] }] })
      .map(spoils, { retries: 2 })
      .toArray(),
  ).toEqual([{ list: [0, 3] }]);
  const pages = async function* (row, { attempt }) {
    yield `${row}a${attempt}`;
    if (attempt === 1 && row === 1) throw new Error('again');
    yield `${row}b${attempt}`;
  };
  expect(await rowsOf(2).flatMap(pages, { retries: 1 }).toArray()).toEqual(['0a1', '0b1', '1a2', '1b2']);
  const second = (rows, { attempt }) => (attempt === 1 ? Promise.reject(new Error('again')) : rows.splice(1));
  expect(await rowsOf(5).mapBatches(second, { size: 3, retries: 1 }).toArray()).toEqual([1, 2, 4]);
});

test('a try that times out has its own signal aborted, and gives its slot to the next', async () => {
  const waits = async (row, { attempt, signal }) => {
    if (attempt > 1) return [row, globalThis.timedOut.reason.code, signal.aborted];
    globalThis.timedOut = signal;
    await new Promise(() => {});
  };
  expect(await rowsOf(1).map(waits, { timeout: 200, retries: 1 }).toArray()).toEqual([
    [0, 'SPILLWAY_TIMEOUT', false],
  ]);
  const spins = () => {
    for (;;);
  };
  await expect(rowsOf(1).map(spins, { timeout: 1 }).count()).rejects.toThrow(/timeout of 1 ms/);
});

const CALLS = {
  'a dataset': async (call, options) => (await rowsOf(1).map(call, options).toArray())[0],
  map: async (call, options) => (await pool.map(call, [0], options).toArray())[0],
  run: (call, options) => pool.run(call, 0, options),
};

test.each(Object.keys(CALLS))(
  'in %s the pause doubles from backoff, unless the error asks for more',
  async (name) => {
    const failsThrice = (_, { attempt, data: times }) => {
      times[attempt - 1] = Number(process.hrtime.bigint()) / 1e6;
      if (attempt < 4) throw Object.assign(new Error('again'), { retryAfter: attempt === 3 ? 200 : 'soon' });
      return attempt;
    };
    const times = new Float64Array(new SharedArrayBuffer(32));
    expect(await CALLS[name](task(failsThrice, { data: times }), { retries: 3, backoff: 25 })).toBe(4);
    // A timer may fire a millisecond early.
    for (const [index, least] of [25, 50, 200].entries())
      expect(times[index + 1] - times[index]).toBeGreaterThan(least - 2);
  },
);

test('a pause of an hour ends with an abort, or with a pool that is closed with cancel', async () => {
  const counts = sharedFlags();
  const refuses = (_, { data }) => {
    Atomics.add(data, 0, 1);
    throw Object.assign(new Error('later'), { retryAfter: 3_600_000 });
  };
  const [call, own, controller] = [task(refuses, { data: counts }), testPool(2), new AbortController()];
  const start = (signal) => [
    own.run(call, 0, { retries: 1, signal }),
    own.map(call, [0], { retries: 1, signal }).toArray(),
  ];
  const rows = rowsOf(1, { signal: controller.signal }).map(call, { retries: 1 });
  const ended = Promise.allSettled([...start(controller.signal), rows.count(), ...start()]);
  await vi.waitFor(() => expect([counts[0], own.stats.running]).toEqual([5, 0]), 20_000);
  controller.abort('enough');
  await own.close({ cancel: true });
  expect((await ended).map(({ reason }) => reason.code ?? reason)).toEqual([
    ...Array(3).fill('enough'),
    'SPILLWAY_CLOSED',
    'SPILLWAY_CLOSED',
  ]);
  expect(own.stats).toMatchObject({ queued: 0, running: 0, cancelled: 4 });
});

test.each([
  ['a dataset', (call) => rowsOf(200).map(call, { retries: 1, concurrency: 2 })],
  ['map', (call) => pool.map(call, range(200), { retries: 1 })],
])('in %s, retryAfter pauses the calls on every thread', async (_, start) => {
  // The other calls end only once the first has been refused, and has had time to say so.
  const refusesFirst = async (row, { attempt, data: refusedAt }) => {
    const now = () => Number(process.hrtime.bigint()) / 1e6;
    const startedAt = now();
    if (row === 0 && attempt === 1) {
      refusedAt[0] = now();
      throw Object.assign(new Error('slow down'), { retryAfter: 600 });
    }
    while (!refusedAt[0] || now() < refusedAt[0] + 300)
      await new Promise((resolve) => setTimeout(resolve, 5));
    return startedAt - refusedAt[0];
  };
  const starts = await start(
    task(refusesFirst, { data: new Float64Array(new SharedArrayBuffer(8)) }),
  ).toArray();
  // Only the calls that had a slot already start within the pause.
  expect(starts.filter((since) => since < 598).length).toBeLessThanOrEqual(8);
});

test('a rate holds over all threads, for datasets, map and produce, and on a Piscina', async () => {
  const [rate, borrowed] = ['40/s', piscinaPool(2)];
  onTestFinished(() => borrowed.close());
  const all = await Promise.all([
    rowsOf(50).map(slow('stamp'), { rate, concurrency: 10 }).toArray(),
    borrowed
      .dataset({ values: range(50) })
      .map(slow('stamp'), { rate })
      .toArray(),
    borrowed.map(slow('stamp'), range(50), { rate }).toArray(),
    testPool(2).produce(slow('stamps'), range(50), { rate }).toArray(),
  ]);
  for (const times of all) {
    expect(times).toHaveLength(50);
    expect(mostWithin(times, 1000)).toBeLessThanOrEqual(40);
  }
});

test('a rate counts retries, and keeps nobody waiting for the end of its period', async () => {
  const counts = sharedFlags();
  const fails = (_, { data }) => Promise.reject(Atomics.add(data, 0, 1));
  const signal = AbortSignal.timeout(60_000);
  expect(await rowsOf(20, { signal }).map(slow('stamp'), { rate: '100/h' }).count()).toBe(20);
  const controller = new AbortController();
  const rows = rowsOf(2, { signal: controller.signal }).map(task(fails, { data: counts }), {
    rate: '30/h',
    retries: 99,
  });
  const ended = rows.count().catch((reason) => reason);
  await vi.waitFor(() => expect(counts[0]).toBeGreaterThanOrEqual(30), 20_000);
  controller.abort('enough');
  expect([await ended, counts[0]]).toEqual(['enough', 30]);
});

test.each([
  { rate: 200 },
  { rate: '0/s' },
  { rate: '1.5/s' },
  { rate: '5/day' },
  { backoff: -1 },
  { timeout: 0 },
  { retries: 0.5 },
])('%o is refused by name', (options) => {
  const error = coded('OPTION', new RegExp(Object.keys(options)[0]));
  expect(() => rowsOf(1).map(slow('stamp'), options)).toThrow(error);
  expect(() => pool.map(slow('stamp'), [], options)).toThrow(error);
});

test('spillway map has them as flags', () => {
  const rejects = sandbox().path('bad.jsonl');
  const map = (name, flags) =>
    spillway(['map', '--task', `${fileURLToPath(SLOW)}#${name}`, ...flags.split(' ')], {
      input: '0\n1\n2\n',
    });
  const { stdout } = map(
    'flaky',
    `--retries 1 --backoff 1 --rate 500/s --concurrency 2 --rejects ${rejects}`,
  );
  expect(stdout).toBe('0 at try 1\n1 at try 2\n');
  expect(parseLines(readFileSync(rejects, 'utf8'))).toMatchObject([{ text: '2', message: 'try 2 failed' }]);
  expect(map('hangsOnce', '--timeout 100').stderr).toMatch(/line 2: .*timeout of 100 ms/);
});
