import { execFileSync } from 'node:child_process';
import { closeSync, fstatSync, openSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { Piscina } from 'piscina';
import { Pool, task } from 'spillway';
import { expect, onTestFinished, test } from 'vitest';
import { ROOT } from '../support/command.js';
import { openFilesIn, sandbox } from '../support/sandbox.js';
import { range, sharedFlags, testPool } from '../support/threads.js';

const TASKS = new URL('../tasks/piscina.js', import.meta.url);
const named = (name, options) => task(TASKS, name, options);
const lines = range(20_000).map((index) => `${(index * 7919) % 20_011}\n`);

function application(options = {}) {
  const piscina = new Piscina({ filename: fileURLToPath(TASKS), ...options });
  onTestFinished(() => piscina.destroy());
  return piscina;
}

test.each([
  {},
  { maxThreads: 2, maxQueue: 0 },
  { maxThreads: 2, concurrentTasksPerWorker: 3, atomics: 'async' },
])(
  "a sort that spills runs beside the application's tasks, and leaves open a Piscina with %j",
  async (options) => {
    const box = sandbox();
    const piscina = application(options);
    const pool = testPool(2, { piscina });
    let isSorted = false;
    const sorting = pool
      .sortFile(box.write('in', lines.join('')), box.path('out'), { memory: '64KiB', tmpDir: box.spill })
      .finally(() => (isSorted = true));
    while (!isSorted && options.maxQueue !== 0) expect(await piscina.run(21)).toBe(42);
    expect((await sorting).spilledBytes).toBeGreaterThan(0);
    expect(box.read('out') === lines.toSorted().join('')).toBe(true);
    await pool.close();
    expect([await piscina.run(2), openFilesIn(box.dir)]).toEqual([4, 0]);
  },
);

test("jobs run in the Piscina's threads, and their errors keep class and fields", async () => {
  const pool = testPool(2, { piscina: application({ workerData: 'theirs' }) });
  expect(await pool.map(named('whose'), range(3)).toArray()).toEqual(Array(3).fill('theirs'));
  const error = await pool
    .run(() => Promise.reject(Object.assign(new RangeError('no'), { status: 7 })))
    .catch((e) => e);
  expect([error instanceof RangeError, error.status]).toEqual([true, 7]);
});

test('spill files outlive the threads that made them, and no other file is closed with those', async () => {
  const box = sandbox();
  const piscina = application();
  const pool = testPool(2, { piscina });
  const produce = () =>
    pool.produce(named('count'), [5000, 5000], { by: 'n', memory: '16KiB', tmpDir: box.spill });
  await produce().toArray();
  const results = produce()[Symbol.asyncIterator]();
  const seen = [(await results.next()).value.n];
  await pool.close();
  const files = range(20).map(() => openSync(box.spill));
  await piscina.destroy();
  for await (const { n } of results) seen.push(n);
  expect(seen).toEqual(range(10_000).map((index) => index >> 1));
  for (const fd of files) expect(fstatSync(fd).isDirectory()).toBe(true);
  for (const fd of files) closeSync(fd);
});

test("a job that exits or outruns its timeout costs none of the application's tasks", async () => {
  const piscina = application({ minThreads: 0, maxThreads: 1, concurrentTasksPerWorker: 2 });
  const pool = testPool(1, { piscina });
  await expect(pool.run(() => process.exit(3))).rejects.toMatchObject({ code: 'SPILLWAY_WORKER' });
  const flags = sharedFlags();
  const spinning = pool.run(named('spin'), flags, { timeout: 50 }).catch((error) => error.code);
  await Atomics.waitAsync(flags, 0, 0).value;
  expect(await Promise.all([piscina.run(1), spinning, pool.run(named('default'), 2)])).toEqual([
    2,
    'SPILLWAY_TIMEOUT',
    4,
  ]);
});

test("endless jobs let the application's tasks have their turn", async () => {
  const piscina = application({ maxThreads: 1 });
  const pool = testPool(1, { piscina });
  const endless = (function* () {
    for (;;) yield 1;
  })();
  let answer;
  let asked;
  for await (const _ of pool.map(named('default'), endless)) {
    asked ??= piscina.run(4).then((value) => (answer = value));
    if (answer) break;
  }
  expect(await asked).toBe(8);
});

test('a consumer can use the pool while producers hold every thread', async () => {
  const pool = testPool(1, { piscina: application({ maxThreads: 1 }) });
  for await (const { n } of pool.produce(named('count'), [1e9], { memory: '16KiB', maxDisk: 0 })) {
    expect(await pool.run(named('default'), n + 1)).toBe(2);
    break;
  }
});

test('a thread that is slow to start is waited for, and not taken for a deadlock', async () => {
  const filename = fileURLToPath(new URL('../tasks/slow-start.js', import.meta.url));
  const piscina = application({ filename, minThreads: 1, maxThreads: 2, workerData: sharedFlags(2) });
  const pool = testPool(2, { piscina });
  await piscina.run();
  const flags = sharedFlags();
  const holding = pool.run((shared) => Atomics.wait(shared, 0, 0), flags);
  expect(await pool.run(named('whose'))).toBeInstanceOf(Int32Array);
  await pool.run(named('raise'), flags);
  await holding;
});

test('a teardown runs before its thread is given back', async () => {
  const flags = sharedFlags();
  const pool = testPool(1, { piscina: application() });
  await pool.run(named('default', { data: flags, setup: 'keep', teardown: 'raise' }), 1);
  await pool.close();
  expect(flags[0]).toBe(1);
});

test('a pool makes its own Piscina from options, which is loaded only then and lets the process end', () => {
  const script = `
    const isLoaded = () => Object.keys(require.cache).some((path) => path.includes('/piscina/'));
    import('spillway').then(async ({ Pool }) => {
      const before = isLoaded();
      console.log(before, await new Pool({ piscina: { maxThreads: 1 } }).run((n) => n + 1, 1), isLoaded());
    });`;
  expect(execFileSync(process.execPath, ['-e', script], { cwd: ROOT, encoding: 'utf8' })).toBe(
    'false 2 true\n',
  );
});

test.each([
  [{ piscina: { loadBalancer: (_, [first]) => first } }, /loadBalancer/],
  [{ piscina: { maxThreads: 0 } }, /maxThreads/],
  [{ piscina: {}, env: {} }, /^env cannot be used with piscina/],
  [{ piscina: true }, /piscina must be a Piscina/],
])('%j is refused by name', (options, message) => {
  expect(() => new Pool(options)).toThrow(message);
});
