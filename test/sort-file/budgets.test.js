// How a sort spends its threads and its memory.

import { createReadStream } from 'node:fs';
import { sortFile } from 'spillway';
import { expect, onTestFinished, test, vi } from 'vitest';
import { defaultThreads } from '#workers';
import { runScript, spillway } from '../support/command.js';
import { sandbox } from '../support/sandbox.js';
import { collect, range, testPool } from '../support/threads.js';

/** Distinct numbers of one width, out of order. The count must not be a multiple of 7919. */
const shuffled = (count, width) => range(count).map((n) => String((n * 7919) % count).padStart(width, '0'));
const text = (lines) => `${lines.join('\n')}\n`;

function crowdedPool() {
  vi.stubEnv('SPILLWAY_OVERSUBSCRIBE', '');
  onTestFinished(() => vi.unstubAllEnvs());
  return testPool(defaultThreads() + 2);
}

test('work without a function of the user starts no more threads than there are cores', async () => {
  const [box, pool] = [sandbox(), crowdedPool()];
  const lines = shuffled(50_000, 60);
  const input = box.write('in.csv', text(['n', ...lines]));
  await pool.sortFile(input, box.path('sorted.csv'));
  await collect(pool.sort(lines));
  await pool.dataset(input).sort('n').write(box.path('rows.csv'));
  expect(box.read('sorted.csv') === text(['n', ...lines.toSorted()])).toBe(true);
  expect(pool.stats.threads).toBeGreaterThan(0);
  expect(pool.stats.threads).toBeLessThanOrEqual(defaultThreads());
});

test('a dataset whose function may wait gets more threads than there are cores', async () => {
  const pool = crowdedPool();
  const wait = (n) => new Promise((resolve) => setTimeout(resolve, 5, n));
  const rows = await pool
    .dataset({ values: range(200) }, { memory: '4GiB' })
    .map(wait)
    .toArray();
  expect(rows).toEqual(range(200));
  expect(pool.stats.threads).toBeGreaterThan(defaultThreads());
});

test.each([
  ['by its size', { count: 77_000, width: 99 }, 1],
  ['by its keys', { count: 600_000, width: 7 }, 0.75],
])(
  'a file that is too large for memory %s does not fill the memory first',
  async (_, { count, width }, least) => {
    const box = sandbox();
    const lines = shuffled(count, width);
    const options = { memory: '8MiB', threads: 2, tmpDir: box.spill };
    const { spilledBytes } = await sortFile(box.write('in', text(lines)), box.path('out'), options);
    expect(box.read('out') === text(lines.toSorted())).toBe(true);
    // A run has 8 bytes for each record beside its line.
    expect(spilledBytes).toBeGreaterThan(least * count * (width + 1 + 8));
  },
);

test('a short first file of tiny records does not make input spill that fits', async () => {
  const box = sandbox();
  const inputs = [box.write('tiny', 'a\n'), box.write('long', text(shuffled(40_000, 99)))];
  const stats = await sortFile(inputs, box.path('out'), { memory: '8MiB', threads: 1 });
  expect(stats).toMatchObject({ records: 40_001, spilledBytes: 0 });
});

test.each([[[]], [['-u']]])(
  'a pipe that makes many short runs is spilled only once, with flags %j',
  (flags) => {
    const lines = shuffled(80_000, 99);
    const args = ['sort', '-S', '2M', '--parallel=2', '--stats', ...flags];
    const { stdout, stderr } = spillway(args, { input: text(lines) });
    expect(stdout === text(lines.toSorted())).toBe(true);
    expect(Number(/([\d.]+) MiB spilled/.exec(stderr)[1])).toBeLessThan(9);
  },
);

test('pieces of a file stream that its owner listens to stay whole', async () => {
  const box = sandbox();
  const content = text(shuffled(5000, 99));
  const stream = createReadStream(box.write('in', content)).pause();
  const pieces = [];
  stream.on('data', (piece) => pieces.push(piece));
  await sortFile(stream, box.path('out'));
  expect(Buffer.concat(pieces).toString() === content).toBe(true);
});

test('a file stream leaves no pile of dead buffers', () => {
  const box = sandbox();
  const path = box.write('in', Buffer.alloc(48e6, `${'x'.repeat(999)}\n`));
  const { stdout } = runScript(`
    import { createReadStream } from 'node:fs';
    import { sortFile } from 'spillway';
    let most = 0;
    const onProgress = () => (most = Math.max(most, process.memoryUsage().arrayBuffers));
    await sortFile(createReadStream(${JSON.stringify(path)}), ${JSON.stringify(box.path('out'))}, { memory: '4MiB', onProgress });
    console.log(most);`);
  expect(Number.parseInt(stdout, 10)).toBeLessThan(12e6);
});
