import { setTimeout as sleep } from 'node:timers/promises';
import { Pool } from 'spillway';
import { expect, test } from 'vitest';
import { runScript } from '../support/command.js';
import { coded } from '../support/errors.js';
import { sandbox } from '../support/sandbox.js';
import { range, testPool, work } from '../support/threads.js';

test('minThreads start at once, outlast idleTimeout and are replaced when they die', async () => {
  const pool = testPool(3, { minThreads: 1, idleTimeout: 30 });
  await pool.ready();
  expect(pool.stats).toMatchObject({ threads: 1, idle: 1 });
  const naps = range(3).map(() => pool.run(work('nap'), 1));
  expect(pool.stats).toMatchObject({ threads: 3, idle: 0 });
  await Promise.all(naps);
  await expect.poll(() => pool.stats.threads, { timeout: 20_000 }).toBe(1);
  await sleep(100);
  expect(pool.stats.threads).toBe(1);
  await expect(pool.run(work('fail'), 'exit')).rejects.toEqual(coded('WORKER', /exited/));
  await expect.poll(() => pool.stats, { timeout: 20_000 }).toMatchObject({ threads: 1, idle: 1 });
});

test('ready keeps the process alive, and idle minThreads do not', () => {
  const ended = runScript(`import { Pool } from 'spillway';
    const pool = new Pool({ minThreads: 1, idleTimeout: 1e6 });
    await pool.ready();
    console.log(pool.stats.idle);`);
  expect(ended).toMatchObject({ status: 0, stdout: '1\n', stderr: '' });
});

test('ready rejects if a thread cannot start, and so does a job', async () => {
  const preload = sandbox().write('preload.cjs', 'throw new Error("no start")');
  const pool = testPool(1, { minThreads: 1, execArgv: ['--require', preload] });
  await expect(pool.ready()).rejects.toEqual(coded('WORKER', /as it started: no start/));
  const codes = range(3).map((n) => pool.run(work('echo'), n).catch(({ code }) => code));
  expect(await Promise.all(codes)).toEqual(Array(3).fill('SPILLWAY_WORKER'));
});

test('ready rejects if the pool is closed meanwhile', async () => {
  const pool = testPool(1, { minThreads: 1 });
  const [ready] = await Promise.allSettled([pool.ready(), pool.close()]);
  expect(ready.reason).toEqual(coded('CLOSED', /closed/));
});

test('no thread gets more than maxJobsPerThread, from run or from map', async () => {
  const pool = testPool(1, { maxJobsPerThread: 150, concurrency: 2 });
  const count = () => (globalThis.jobs = (globalThis.jobs ?? 0) + 1);
  const ran = await Promise.all(range(200).map(() => pool.run(count)));
  const mapped = await pool.map(count, range(300)).toArray();
  for (const counts of [ran, mapped]) expect([149, 150]).toContain(Math.max(...counts));
});

test('env, argv and execArgv reach the threads', async () => {
  const pool = testPool(1, { env: { MODE: 'test' }, argv: ['--fast'], execArgv: ['--no-deprecation'] });
  expect(await pool.run(() => [{ ...process.env }, process.argv.at(-1), process.noDeprecation])).toEqual([
    { MODE: 'test' },
    '--fast',
    true,
  ]);
  await expect(testPool(1, { execArgv: ['--max-old-space-size=9'] }).run(() => 1)).rejects.toEqual(
    coded('OPTION', /max-old-space-size.*command line/),
  );
});

test.each([
  [{ threads: 2, minThreads: 3 }, /minThreads must be at most threads/],
  [{ idleTimeout: -1 }, /idleTimeout/],
  [{ maxQueue: 'auto' }, /maxQueue/],
  [{ concurrency: 0 }, /concurrency/],
  [{ maxJobsPerThread: 0 }, /maxJobsPerThread/],
  [{ env: 'A=1' }, /env/],
  [{ argv: [1] }, /argv/],
  [{ maxThreads: 2 }, /maxThreads/],
])('a pool refuses %o', (options, message) => {
  expect(() => new Pool(options)).toThrow(coded('OPTION', message));
});
