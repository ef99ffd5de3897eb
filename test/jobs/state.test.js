import { setTimeout as sleep } from 'node:timers/promises';
import { Pool, run, task, tasks } from 'spillway';
import { expect, test } from 'vitest';
import { runScript } from '../support/command.js';
import { coded } from '../support/errors.js';
import { sandbox } from '../support/sandbox.js';
import { range, testPool, WORK } from '../support/threads.js';

const STATEFUL = new URL('../tasks/stateful.js', import.meta.url);

function logged(data = {}) {
  const box = sandbox();
  const log = box.write('log', '');
  const use = () => task(STATEFUL, 'use', { data: { log, ...data }, setup: 'open', teardown: 'close' });
  return { box, log, use, calls: () => box.read('log').split('\n').slice(0, -1) };
}

test('data is copied when the task is made, and each task has its own', async () => {
  const pool = testPool(1);
  const data = { rate: 0, bytes: Buffer.from('a') };
  const scale = (n, job) => [n * job.data.rate, Buffer.isBuffer(job.data.bytes)];
  // More tasks than a thread remembers.
  const scalers = range(40).map((rate) => task(scale, { data: Object.assign(data, { rate }) }));
  const order = range(2000).map((index) => (index * index) % 40);
  expect(await Promise.all(order.map((rate) => pool.run(scalers[rate], 3)))).toEqual(
    order.map((rate) => [rate * 3, true]),
  );
  expect(() => task(scale, { data: { call() {} } })).toThrow(coded('INPUT', /cannot cross threads/));
});

test('a task is set up once in each thread, however often it is made, and torn down at close', async () => {
  const { use, calls } = logged();
  const pool = testPool(2, { concurrency: 3 });
  const results = await Promise.all(range(50).map(() => pool.run(use())));
  results.push(...(await pool.map(use(), range(50)).toArray()));
  const threads = new Set(results.map(({ threadId }) => threadId));
  for (const id of threads) {
    const uses = results.filter(({ threadId }) => threadId === id).map((result) => result.uses);
    expect(uses.toSorted((a, b) => a - b)).toEqual(uses.map((_, index) => index + 1));
  }
  expect(calls()).toEqual(['open', 'open']);
  await pool.close();
  expect(calls()).toEqual(['open', 'open', 'close', 'close']);
});

test.each([{ idleTimeout: 20 }, { maxJobsPerThread: 1 }])(
  'a thread that ends by %o tears down',
  async (options) => {
    const { use, calls } = logged();
    const pool = testPool(1, options);
    await pool.run(use());
    await expect.poll(calls, { timeout: 20_000 }).toEqual(['open', 'close']);
    expect(await pool.run(use())).toMatchObject({ uses: 1 });
    await pool.close();
    expect(calls()).toEqual(['open', 'close', 'open', 'close']);
  },
);

test('a process that ends by itself tears down first', () => {
  const { log, calls } = logged();
  const { status, stderr } = runScript(`import { run, task } from 'spillway';
    await run(task('${STATEFUL}', 'use', { data: { log: '${log}' }, setup: 'open', teardown: 'close' }));`);
  expect([status, stderr, calls()]).toEqual([0, '', ['open', 'close']]);
});

test('a failed setup fails its job, and the next job tries again', async () => {
  const model = sandbox();
  const { use, calls } = logged({ needs: model.path('model') });
  const pool = testPool(1);
  await expect(pool.run(use())).rejects.toThrow('no model yet');
  model.write('model', '');
  expect(await pool.run(use())).toMatchObject({ uses: 1 });
  await pool.close();
  expect(calls()).toEqual(['open', 'close']);
});

test('a failed teardown rejects close, and the others still run', async () => {
  const { use, calls } = logged();
  const pool = new Pool({ threads: 1 });
  await pool.run(use());
  await pool.run(task(() => 1, { teardown: () => Promise.reject(new Error('disk gone')) }));
  await expect(pool.close()).rejects.toEqual(coded('WORKER', /teardown failed: disk gone/));
  expect(calls()).toEqual(['open', 'close']);
});

test('a sort on the same pool leaves the state alone', async () => {
  const { use, box } = logged();
  const pool = testPool(1);
  await pool.run(use());
  await pool.sortFile(box.write('in', 'b\na\n'.repeat(1e6)), box.path('out'), { memory: '4MiB' });
  // A thread that has only sorted would end after one idle second.
  await sleep(1300);
  expect(await pool.run(use())).toMatchObject({ uses: 2 });
});

test('no export is called because of its name, and a misspelt one is named', async () => {
  expect(await run(task(STATEFUL, 'stateOf'))).toBeUndefined();
  await expect(run(task(STATEFUL, 'use', { setup: 'opne' }))).rejects.toEqual(
    coded('WORKER', /opne.*no such export/),
  );
  expect(() => task(() => 1, { setup: 'open' })).toThrow(coded('OPTION', /setup must be a function/));
});

test('tasks() gives a task for each export', async () => {
  const { echo, default: double } = await tasks(WORK);
  expect([await run(echo, 'a'), await run(double, 2)]).toEqual(['a', 4]);
});

test.each(['mjs', 'cjs'])('a syntax error in an imported .%s module names that module', async (extension) => {
  const box = sandbox();
  box.write(`broken.${extension}`, '\nconst a = ;');
  box.write('between.mjs', `import './broken.${extension}';`);
  const main = box.write('main.mjs', "import './between.mjs'; export default () => 1;");
  await expect(run(task(main))).rejects.toEqual(coded('WORKER', new RegExp(`broken\\.${extension}:2`)));
});
