import { execFile } from 'node:child_process';
import { mkdirSync } from 'node:fs';
import { dirname } from 'node:path';
import { promisify } from 'node:util';
import { Pool, task } from 'spillway';
import { expect, test } from 'vitest';
import { memoryLimit } from '#workers';
import { ROOT } from '../support/command.js';
import { sandbox } from '../support/sandbox.js';
import { firstDifference, range, sharedFlags, testPool } from '../support/threads.js';

const COUNT = 10_000;
const rowAt = (key) => ({ key, text: 'x'.repeat(90) });
const shuffled = range(COUNT).map((index) => rowAt((index * 7919) % COUNT));
const sorted = range(COUNT).map(rowAt);

test("a pool's memory bounds its calls together, and comes back when they end", async () => {
  const pool = testPool(2, { memory: '8MiB' });
  const spills = async (results) => {
    expect(firstDifference(await results.toArray(), sorted)).toBeUndefined();
    return results.stats.spilledBytes > 0;
  };
  const sort = () => pool.sort(shuffled, { by: 'key' });
  expect(await Promise.all(range(8).map(sort).map(spills))).toEqual(Array(8).fill(true));
  expect(await spills(sort())).toBe(false);
});

test('a dataset and a file sort keep within the memory of their pool too', async () => {
  const box = sandbox();
  const input = box.write('in.jsonl', shuffled.map((row) => `${JSON.stringify(row)}\n`).join(''));
  const pool = testPool(2, { memory: '1MiB' });
  const stats = await Promise.all([
    pool.sortFile(input, box.path('a.jsonl'), { by: 'key' }),
    pool.dataset(input).sort('key').write(box.path('b.jsonl')),
  ]);
  expect(stats.map(({ spilledBytes }) => spilledBytes > 0)).toEqual([true, true]);
  const expected = sorted.map((row) => `${JSON.stringify(row)}\n`).join('');
  expect([box.read('a.jsonl') === expected, box.read('b.jsonl') === expected]).toEqual([true, true]);
});

test('calls that feed each other go on, while unread results hold memory', async () => {
  const pool = testPool(1, { memory: '1MiB' });
  const unread = range(3).map(() => pool.sort([3, 1, 2]));
  const doubled = pool.map((number) => number * 2, pool.sort(range(2000), { reverse: true }));
  const rows = pool.dataset({ values: pool.sort(doubled) }).map((number) => number / 2);
  expect(await rows.toArray()).toEqual(range(2000));
  for (const results of unread) expect(await results.toArray()).toEqual([1, 2, 3]);
});

test('in a pool with a budget, a call that is closed at once, or whose source fails, ends as ever', async () => {
  const pool = testPool(1, { memory: '1MiB' });
  await pool.sort([2, 1]).close();
  const failing = pool.map((number) => (number < 1 ? number : Promise.reject(new Error('no'))), [0, 1]);
  await expect(failing.toArray()).rejects.toThrow(/no/);
  const last = pool.sort([2, 1]);
  await pool.close();
  expect(await last.toArray()).toEqual([1, 2]);
  expect(() => new Pool({ memory: 'much' })).toThrow(/memory/);
});

test('a small dataset ends while a large one holds every thread', async () => {
  const pool = testPool(1);
  const flags = sharedFlags(2);
  const hold = (row, { data }) => {
    Atomics.store(data, 0, 1);
    Atomics.notify(data, 0);
    Atomics.wait(data, 1, 0);
    return row;
  };
  const large = pool
    .dataset({ values: range(100) })
    .map(task(hold, { data: flags }))
    .count();
  await Atomics.waitAsync(flags, 0, 0).value;
  const small = pool.dataset({ values: range(200) }).map((number) => -number);
  expect(await small.toArray()).toEqual(range(200).map((number) => -number));
  Atomics.store(flags, 1, 1);
  Atomics.notify(flags, 1);
  expect(await large).toBe(100);
});

test('an idle process gives back the shared memory of its sorts', async () => {
  // The script makes no garbage while it waits, so V8 has no reason of its own to collect.
  const script = `
    import { sort } from 'spillway';
    const made = [];
    globalThis.SharedArrayBuffer = new Proxy(SharedArrayBuffer, {
      construct(Target, [size]) {
        const buffer = new Target(size);
        if (size > 2 ** 20) made.push(new WeakRef(buffer));
        return buffer;
      },
    });
    await Promise.all([1, 2, 3].map(() => sort([2, 1]).toArray()));
    while (made.some((buffer) => buffer.deref())) await new Promise((wake) => setTimeout(wake, 1000));
    console.log(made.length);`;
  const args = ['--no-memory-reducer', '--input-type=module', '-e', script];
  const { stdout } = await promisify(execFile)(process.execPath, args, { cwd: ROOT, timeout: 60_000 });
  expect(stdout).toBe('3\n');
});

const V2 = '30 23 0:26 / /sys/fs/cgroup rw - cgroup2 cgroup2 rw';
const V1 = '33 32 0:30 /docker/abc /sys/fs/cgroup/memory rw - cgroup cgroup rw,memory';
const V1_GROUPS = '4:memory:/docker/abc\n3:cpu,cpuacct:/\n0::/';

test.each([
  ['a container under cgroup v2', '0::/', V2, { 'memory.max': '536870912' }, 2 ** 29],
  ['v2 without a limit', '0::/a', V2, { 'a/memory.max': 'max' }, Infinity],
  ['v2 with a limit above', '0::/a/b', V2, { 'a/memory.max': '4096', 'a/b/memory.max': 'max' }, 4096],
  ['a container under v1', V1_GROUPS, V1, { 'memory/memory.limit_in_bytes': '8192' }, 8192],
  ['v1 without a limit', V1_GROUPS, V1, { 'memory/memory.limit_in_bytes': '9223372036854771712' }, Infinity],
])('the memory limit is found in %s', (_, groups, mounts, limits, bytes) => {
  const box = sandbox();
  const files = Object.entries(limits).map(([name, text]) => [`sys/fs/cgroup/${name}`, text]);
  for (const [name, text] of [['proc/self/cgroup', groups], ['proc/self/mountinfo', mounts], ...files]) {
    mkdirSync(dirname(box.path(name)), { recursive: true });
    box.write(name, `${text}\n`);
  }
  expect(memoryLimit(box.dir)).toBe(bytes);
});

test("the default budget and -S 50% follow a container's limit", async () => {
  const box = sandbox();
  const input = box.write('in', shuffled.map(({ key, text }) => `${key}${text}\n`).join(''));
  const limit = box.write('limit.cjs', 'process.constrainedMemory = () => 2 ** 20;');
  // A sort that has to spill fails for want of this folder.
  const sort = (node, flags) =>
    promisify(execFile)(process.execPath, [
      ...node,
      `${ROOT}bin/spillway.js`,
      'sort',
      input,
      '-o',
      box.path('out'),
      '-T',
      box.path('none'),
      ...flags,
    ]).then(
      () => 'fits',
      ({ stderr }) => /spill file/.exec(stderr)?.[0] ?? stderr,
    );
  const outcomes = [sort([], ['-S', '50%']), sort(['-r', limit], ['-S', '50%']), sort(['-r', limit], [])];
  expect(await Promise.all(outcomes)).toEqual(['fits', 'spill file', 'spill file']);
});
