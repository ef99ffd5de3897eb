import { run, SwapVec, sort, task } from 'spillway';
import { expect, test } from 'vitest';
import { meterFileSystem } from '../support/file-system.js';
import { openFilesIn, sandbox } from '../support/sandbox.js';
import { collect, firstDifference, range, testPool, work } from '../support/threads.js';
import { jsonCodec, rowOf } from '../tasks/work.js';

const vecWork = (name) => task(new URL('../tasks/vectors.js', import.meta.url), name);
const rows = range(100_000).map((index) => rowOf(0, index));
const total = rows.reduce((sum, { key }) => sum + key, 0);

test('a job returns a vector without its blocks being read or written again', async () => {
  const box = sandbox();
  const pool = testPool(1);
  const moved = meterFileSystem();
  const { vec } = await pool.run(vecWork('fill'), { count: rows.length, tmpDir: box.spill });
  await pool.close();
  expect([vec instanceof SwapVec, vec.stats.spilledBytes > 1e6, moved.read + moved.write]).toEqual([
    true,
    true,
    0,
  ]);
  vec.push('last');
  expect(firstDifference(vec.toArray(), [...rows, 'last'])).toBeUndefined();
  vec.close();
  expect(openFilesIn(box.spill)).toBe(0);
});

test('several threads read one vector at once, as it was when it was given, even if it is closed meanwhile', async () => {
  const box = sandbox();
  const vec = SwapVec.from(rows, { memory: '64KiB', compression: 'lz4', tmpDir: box.spill });
  const moved = meterFileSystem();
  const pool = testPool(3);
  const sums = range(4).map(() => pool.run(vecWork('sumKeys'), { vec }));
  const returned = pool.run(work('echo'), vec);
  vec.push({ key: 1 });
  vec.close();
  expect([await Promise.all(sums), moved.read]).toEqual([Array(4).fill(total), 0]);
  const copy = await returned;
  expect(copy.at(-1)).toEqual(rows.at(-1));
  copy.close();
  expect(openFilesIn(box.spill)).toBe(0);
});

test('a thread that dies with a vector leaves it whole, and its file is closed with it', async () => {
  const box = sandbox();
  const vec = SwapVec.from(rows, { memory: 1000, tmpDir: box.spill });
  await expect(run(vecWork('die'), vec)).rejects.toMatchObject({ code: 'SPILLWAY_WORKER' });
  expect(vec.at(5)).toEqual(rows[5]);
  vec.close();
  expect(openFilesIn(box.spill)).toBe(0);
});

test("a vector with a codec of one's own crosses threads only if that is a task", async () => {
  const some = rows.slice(0, 3);
  await expect(run(vecWork('sumKeys'), { vec: SwapVec.from(some, { codec: jsonCodec }) })).rejects.toThrow(
    /task\(\)/,
  );
  const copy = await run(work('echo'), SwapVec.from(some, { codec: work('jsonCodec') }));
  expect(copy.toArray()).toEqual(some.map((row) => ({ ...row, isDecoded: true })));
});

test('sort by fields leaves all reading of a vector to the threads, and toVec keeps the result', async () => {
  const vec = SwapVec.from(rows, { memory: '64KiB' });
  const moved = meterFileSystem();
  const sorted = await sort(vec, { by: 'key' }).toVec({ memory: '64KiB' });
  expect(moved.read + moved.readAsync).toBe(0);
  const expected = rows.toSorted((a, b) => a.key - b.key);
  expect(firstDifference(sorted.toArray(), expected)).toBeUndefined();
});

test('a vector is sorted by a field or a function with a small budget, and so is an empty one', async () => {
  const some = rows.slice(0, 20_000);
  const [vec, expected] = [SwapVec.from(some, { memory: '64KiB' }), some.toSorted((a, b) => a.key - b.key)];
  for (const by of ['key', (row) => row.key])
    expect(firstDifference(await collect(sort(vec, { by, memory: '128KiB' })), expected)).toBeUndefined();
  expect(await collect(sort(new SwapVec()))).toEqual([]);
});
