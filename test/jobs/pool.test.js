import { expect, test } from 'vitest';
import { runScript } from '../support/command.js';
import { sandbox } from '../support/sandbox.js';
import { collect, range, sharedFlags, testPool, WORK, work } from '../support/threads.js';

const shards = range(3).map((shard) => ({ shard, count: 10_000 }));
const tight = { memory: '64KiB' };

test('operations that feed each other all finish on one thread', async () => {
  const pool = testPool(1);
  const box = sandbox();
  const blocked = { ...tight, maxDisk: 0 };
  const counts = await Promise.all([
    collect(pool.sort(pool.produce(work('rows'), shards, blocked), { by: 'key', ...tight })),
    collect(pool.map(work('echo'), pool.map(work('echo'), range(30_000), blocked), blocked)),
    collect(
      pool.merge(
        shards.map((shard) => pool.produce(work('rows'), [shard], blocked)),
        { by: 'index' },
      ),
    ),
    pool
      .sortFile(box.write('in', 'a\n'.repeat(30_000)), box.path('out'), tight)
      .then(({ records }) => range(records)),
  ]);
  expect(counts.map(({ length }) => length)).toEqual(Array(4).fill(30_000));
});

test("a job runs inside the loop of an endless producer that has the pool's only thread", async () => {
  const pool = testPool(1);
  const doubled = [];
  for await (const { index } of pool.produce(work('endless'), [0], { ...tight, maxDisk: '1MiB' })) {
    if (doubled.push(await pool.run(work('default'), index)) === 20) break;
  }
  expect(doubled).toEqual(range(20).map((index) => index * 2));
});

test('no more jobs run at once than the pool has threads', async () => {
  const pool = testPool(2);
  const naps = await Promise.all([
    ...range(4).map(() => pool.run(work('nap'), 120)),
    collect(pool.map(work('nap'), [120, 120])),
  ]);
  expect(new Set(naps.flat().map(({ threadId }) => threadId)).size).toBe(2);
});

test('close drains: given work ends, results stay readable, and new work is refused', async () => {
  const pool = testPool(1);
  const jobs = range(3).map((index) => pool.run(work('default'), index));
  const results = [
    pool.map(work('echo'), range(30_000)),
    pool.produce(work('rows'), shards, { by: 'key', ...tight }),
  ];
  await Promise.all([pool.close(), pool.close()]);
  expect(pool.stats).toMatchObject({ queued: 0, running: 0, done: 30_006, failed: 0 });
  expect(await Promise.all(jobs)).toEqual([0, 2, 4]);
  for (const each of results) expect(await collect(each)).toHaveLength(30_000);
  await expect(pool.run(work('echo'), 1)).rejects.toMatchObject({ code: 'SPILLWAY_CLOSED' });
});

test('close with cancel rejects what is running and what waits', async () => {
  const pool = testPool(1);
  const given = [
    pool.run(work('hold'), { flags: sharedFlags(), index: 0 }),
    pool.run(work('echo'), 1),
    collect(pool.produce(work('endless'), [0])),
  ];
  const codes = given.map((each) => each.catch(({ code }) => code));
  await expect.poll(() => pool.stats.running).toBe(1);
  await pool.close({ cancel: true });
  expect(await Promise.all(codes)).toEqual(Array(3).fill('SPILLWAY_CLOSED'));
});

test('a script ends by itself without close, and prints no warning', () => {
  const script = `
    import { Pool, map, task } from 'spillway';
    const work = (name) => task(${JSON.stringify(WORK)}, name);
    const { signal } = new AbortController();
    const pool = new Pool({ threads: 2 });
    const results = await Promise.all(Array.from({ length: 30 }, () => pool.run(work('report'), 1, { signal, timeout: 1e6, onProgress() {} })));
    map(work('default'), [1, 2, 3]);
    await pool.run(work('fail'), 'exit').catch(() => console.log(results.length));`;
  expect(runScript(script)).toMatchObject({ status: 0, stdout: '30\n', stderr: '' });
});

test('the stats count jobs from the moment of the call, and the inputs that a map has yet to take', async () => {
  const pool = testPool(2);
  const flags = sharedFlags();
  const held = Array(10).fill({ flags, index: 0 });
  const jobs = held.map((input) => pool.run(work('hold'), input));
  expect(pool.stats).toMatchObject({ queued: 8, running: 2 });
  const results = collect(pool.map(work('hold'), held));
  expect(pool.stats).toMatchObject({ queued: 18, running: 2 });
  const abandoned = pool.map(work('hold'), new Set(range(5)));
  expect(pool.stats).toMatchObject({ queued: 23, running: 2 });
  await abandoned.close();
  await expect.poll(() => pool.stats).toMatchObject({ queued: 18, running: 2 });
  Atomics.store(flags, 0, 1);
  await Promise.all([...jobs, results]);
  expect(pool.stats).toMatchObject({ queued: 0, running: 0, done: 20 });
});

test.each([
  ['small views on a large buffer warn once', 'new Float64Array(2 ** 18).subarray(index, index + 8)', 1],
  ['copies of the parts do not warn', 'new Float64Array(2 ** 18).slice(index, index + 8)', 0],
  ['views on shared memory do not warn', 'new Float64Array(new SharedArrayBuffer(2 ** 21), 0, 8)', 0],
  ["small Buffers from Node's pool do not warn", "Buffer.from('a')", 0],
])('%s', (_, input, count) => {
  const { status, stderr } = runScript(`
    import { run, task } from 'spillway';
    for (let index = 0; index < 3; index++) await run(task(${JSON.stringify(WORK)}, 'describe'), { bytes: ${input} });`);
  expect([status, stderr.match(/SpillwayWarning.*slice.*transfer.*shared memory/g)?.length ?? 0]).toEqual([
    0,
    count,
  ]);
});
