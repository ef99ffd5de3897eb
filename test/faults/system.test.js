import { spawnSync } from 'node:child_process';
import { chmodSync, mkdirSync, readFileSync, symlinkSync, truncateSync, writeFileSync } from 'node:fs';
import { buildSync } from 'esbuild';
import { SwapVec, sortFile } from 'spillway';
import { expect, test } from 'vitest';
import { BIN, ROOT, runScript, spillway } from '../support/command.js';
import { longTest } from '../support/effort.js';
import { coded } from '../support/errors.js';
import { openFilesIn, sandbox } from '../support/sandbox.js';
import { range } from '../support/threads.js';

const lines = range(60_000).map((index) => `${(index * 7919) % 60_013}\n`);

test('hundreds of inputs and of runs need few descriptors', () => {
  const box = sandbox();
  // These files are too large to share a split, so each makes a run.
  const long = lines.map((line) => line.padStart(45, '.'));
  const inputs = range(400).map((index) =>
    box.write(`in${index}`, long.slice(index * 150, index * 150 + 150).join('')),
  );
  const command = [
    process.execPath,
    BIN,
    'sort',
    '--stats',
    '-S',
    '64K',
    '--parallel',
    '2',
    '-T',
    box.spill,
    ...inputs,
  ];
  const { stdout, stderr } = spawnSync('sh', ['-c', 'ulimit -n 64 && exec "$@"', 'sh', ...command], {
    encoding: 'utf8',
    maxBuffer: 2 ** 23,
  });
  expect(stderr).toMatch(/60000 records, .* 400 runs/);
  expect(stdout === long.toSorted().join('')).toBe(true);
});

test('a temp folder that is missing is named, and the old output stays', async () => {
  const box = sandbox();
  const options = { memory: '64KiB', tmpDir: box.path('absent') };
  const failure = coded('IO', /Cannot create a spill file in .*absent: no such file or directory.*tmpDir/);
  await expect(sortFile(box.write('in', lines.join('')), box.write('out', 'old'), options)).rejects.toEqual(
    failure,
  );
  expect(() => SwapVec.from(lines, options)).toThrow(failure);
  expect([box.list(), box.read('out'), openFilesIn(box.dir)]).toEqual([['in', 'out', 'spill'], 'old', 0]);
});

test('so is one that is read-only', () => {
  const box = sandbox();
  chmodSync(box.spill, 0o555);
  // Root may write anywhere, but not there.
  const folder = process.getuid() === 0 ? '/sys' : box.spill;
  const { status, stdout, stderr } = spillway([
    'sort',
    '-S',
    '64K',
    '-T',
    folder,
    box.write('in', lines.join('')),
  ]);
  expect([status, stdout]).toEqual([2, '']);
  expect(stderr).toMatch(
    new RegExp(
      `^spillway: Cannot create a spill file in ${folder}: (permission|read-only|operation not).*-T`,
    ),
  );
});

test('an input that shrinks while it is read is an error', async () => {
  const box = sandbox();
  const input = box.write('in', lines.join(''));
  const onProgress = ({ bytes }) => bytes > 0 && truncateSync(input, 200_000);
  const sorting = sortFile(input, box.write('out', 'old'), {
    memory: '64KiB',
    tmpDir: box.spill,
    onProgress,
  });
  await expect(sorting).rejects.toEqual(coded('IO', /in became shorter while it was read/));
  expect([box.list(), box.read('out'), openFilesIn(box.dir)]).toEqual([['in', 'out', 'spill'], 'old', 0]);
});

const SAVERS = {
  save: [
    'const vec = SwapVec.from(Array(3).fill("x".repeat(200_000)));',
    'vec.save(path)',
    (path) => SwapVec.from(['old']).save(path),
  ],
  freeze: [
    'const queue = ByteQueue.open(path); queue.dequeue(); queue.enqueue(33);',
    'queue.freeze()',
    (path) => writeFileSync(path, 'old'),
  ],
};

longTest.each(Object.keys(SAVERS))(
  'SIGKILL at any operation of %s leaves the old or the new file',
  (name) => {
    const [prepare, save, makeOld] = SAVERS[name];
    const path = sandbox().path('saved');
    const killedAt = (n) => {
      makeOld(path);
      const { signal } = runScript(`
      import { ByteQueue, nodeFileSystem, SwapVec, useFileSystem } from '#core';
      const path = ${JSON.stringify(path)};
      ${prepare}
      let left = ${n};
      const deadly = ([name, operate]) => [name, (...args) => (--left === 0 && process.kill(process.pid, 'SIGKILL'), operate(...args))];
      useFileSystem(Object.fromEntries(Object.entries(nodeFileSystem).map(deadly)));
      ${save};`);
      return { signal, content: readFileSync(path, 'latin1') };
    };
    const outcomes = [killedAt(1)];
    while (outcomes.at(-1).signal) outcomes.push(killedAt(outcomes.length + 1));
    expect(outcomes.length).toBeGreaterThan(4);
    expect(new Set(outcomes.map(({ content }) => content)).size).toBe(2);
  },
);

test.each([
  ['no line end', 'in.txt', '', /line 1: the record is longer than the limit of 64 MiB/],
  [
    'an open quote',
    'in.csv',
    'a,b\n1,2\n3,"',
    /line 3: the record is longer than the limit of 64 MiB.*quote/,
  ],
])('10 GB with %s are refused', async (_, name, start, message) => {
  const box = sandbox();
  truncateSync(box.write(name, start), 1e10);
  await expect(sortFile(box.path(name), box.path('out'))).rejects.toEqual(coded('LIMIT', message));
});

longTest.each([
  ['40 MB of 2-byte', (index) => `${index % 7}\n`, 4e5],
  ['100 MB of 1 MB', (index) => `${String(index % 7).repeat(1e6)}\n`, 2],
])('%s lines stay within a budget of 32 MiB and the overhead of 128', (_, lineAt, count) => {
  const box = sandbox();
  const input = box.write(
    'in',
    range(50)
      .map((index) => lineAt(index).repeat(count))
      .join(''),
  );
  const { stdout } = runScript(`
    import { readFileSync } from 'node:fs';
    import { sortFile } from 'spillway';
    const { records } = await sortFile(${JSON.stringify(input)}, ${JSON.stringify(box.path('out'))}, { memory: '32MiB', threads: 2 });
    console.log(records, /VmHWM:\\s*(\\d+)/.exec(readFileSync('/proc/self/status', 'utf8'))[1]);`);
  const [records, peakKiB] = stdout.split(' ').map(Number);
  expect(records).toBe(50 * count);
  expect(peakKiB / 1024).toBeLessThan(32 + 128);
});

test('a bundled program works with spillway left outside, and otherwise is told so', () => {
  const box = sandbox();
  const contents = `import { sortFile } from 'spillway'; await sortFile('in', 'out', { memory: '64KiB' });`;
  box.write('in', lines.join(''));
  const run = (external) => {
    buildSync({
      stdin: { contents, resolveDir: ROOT },
      bundle: true,
      platform: 'node',
      format: 'esm',
      outfile: box.path('app.mjs'),
      external,
    });
    return spawnSync(process.execPath, ['app.mjs'], { cwd: box.dir, encoding: 'utf8' }).stderr;
  };
  expect(run([])).toMatch(/worker\.js is missing\. If this program is bundled, mark 'spillway' as external/);
  mkdirSync(box.path('node_modules'));
  symlinkSync(ROOT, box.path('node_modules/spillway'));
  expect([run(['spillway']), box.read('out') === lines.toSorted().join('')]).toEqual(['', true]);
});
