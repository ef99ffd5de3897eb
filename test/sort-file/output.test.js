import { execFileSync } from 'node:child_process';
import { chmodSync, createWriteStream, lstatSync, statSync, symlinkSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { PassThrough, Writable } from 'node:stream';
import { text } from 'node:stream/consumers';
import { sortFile } from 'spillway';
import { expect, onTestFinished, test } from 'vitest';
import { nodeFileSystem, useFileSystem } from '#core';
import { BIN, runScript, startNode } from '../support/command.js';
import { openFilesIn, sandbox } from '../support/sandbox.js';

const linesOf = (tag, count = 60_000) =>
  Array.from({ length: count }, (_, index) => `${(index * 7919) % count} ${tag}\n`);
const lines = linesOf('x');
const [unsorted, sorted] = [lines.join(''), lines.toSorted().join('')];

test.each(['256MiB', '64KiB'])(
  'a file is sorted onto itself, and keeps its mode and its link (%s)',
  async (memory) => {
    const box = sandbox();
    symlinkSync('data', box.path('link'));
    for (const name of ['data', 'link']) {
      chmodSync(box.write('data', unsorted), 0o640);
      await sortFile(box.path(name), box.path(name), { memory });
      expect(box.read('data') === sorted).toBe(true);
      expect(statSync(box.path('data')).mode & 0o777).toBe(0o640);
      expect(lstatSync(box.path('link')).isSymbolicLink()).toBe(true);
    }
  },
);

test.each(['read', 'merge', 'write'])(
  'a failure in the %s phase leaves the file as it was, and nothing else',
  async (failing) => {
    const box = sandbox();
    const path = box.write('data', unsorted);
    const controller = new AbortController();
    const onProgress = ({ phase, bytes }) => phase === failing && bytes > 0 && controller.abort('enough');
    await expect(
      sortFile(path, path, { memory: '64KiB', tmpDir: box.spill, signal: controller.signal, onProgress }),
    ).rejects.toBe('enough');
    expect(box.read('data') === unsorted).toBe(true);
    expect([box.list(), openFilesIn(box.dir)]).toEqual([['data', 'spill'], 0]);
  },
);

test('an output that replaces its input is synced first, and any other is not', async () => {
  const box = sandbox();
  const calls = [];
  const spy =
    (name) =>
    (...args) =>
      calls.push(name) && nodeFileSystem[name](...args);
  useFileSystem({ ...nodeFileSystem, sync: spy('sync'), rename: spy('rename') });
  onTestFinished(() => useFileSystem(nodeFileSystem));
  await sortFile(box.write('data', 'b\na\n'), box.write('other', 'old'));
  await sortFile(box.path('data'), box.path('data'));
  expect(calls).toEqual(['rename', 'sync', 'rename']);
});

test('FIFOs and devices are read and written, never replaced', async () => {
  const box = sandbox();
  execFileSync('mkfifo', [box.path('in'), box.path('out')]);
  createWriteStream(box.path('in')).end(unsorted);
  const [received] = await Promise.all([
    readFile(box.path('out'), 'utf8'),
    sortFile(box.path('in'), box.path('out'), { memory: '64KiB' }),
  ]);
  expect(received === sorted).toBe(true);
  expect(statSync(box.path('out')).isFIFO()).toBe(true);
});

test('a slow Writable has everything as soon as the promise resolves', async () => {
  const box = sandbox();
  const pieces = [];
  const slow = new Writable({
    write: (piece, _, done) => setTimeout(() => done(null, pieces.push(piece)), 1),
  });
  await sortFile(box.write('in', unsorted), slow, { memory: '64KiB' });
  expect([slow.writableFinished, Buffer.concat(pieces).toString() === sorted]).toEqual([true, true]);
});

test('a stream that keeps its pieces, or a file stream, gets the same bytes', async () => {
  const box = sandbox();
  const through = new PassThrough({ highWaterMark: 2 ** 24 });
  await sortFile(box.write('in', unsorted), through, { memory: '64KiB' });
  await sortFile(box.path('in'), createWriteStream(box.path('out')), { memory: '64KiB' });
  expect([(await text(through)) === sorted, box.read('out') === sorted]).toEqual([true, true]);
});

test('a Writable that fails or closes early fails the sort, and a sort that fails before its first byte leaves it alone', async () => {
  const box = sandbox();
  const input = box.write('in', unsorted);
  const failure = new Error('no more');
  await expect(sortFile(input, new Writable({ write: (_, __, done) => done(failure) }))).rejects.toBe(
    failure,
  );
  const closing = new Writable({ write: () => closing.destroy() });
  await expect(sortFile(input, closing)).rejects.toMatchObject({ code: 'SPILLWAY_IO' });

  const output = new PassThrough();
  await expect(sortFile(input, output, { format: 'jsonl' })).rejects.toMatchObject({
    code: 'SPILLWAY_INPUT',
  });
  expect([output.destroyed, output.writableEnded]).toEqual([false, false]);
});

test('sorts that share a temp folder, in one process and in two, each get their own records', async () => {
  const box = sandbox();
  const tags = ['a', 'b', 'c', 'd'];
  const sorts = tags.map((tag, index) => {
    const path = box.write(tag, linesOf(tag).join(''));
    if (index < 2) return sortFile(path, path, { memory: '64KiB', tmpDir: box.spill });
    return startNode([BIN, 'sort', path, '-o', path, '-S', '64K', '-T', box.spill]).ended;
  });
  await Promise.all(sorts);
  for (const tag of tags) expect(box.read(tag) === linesOf(tag).sort().join('')).toBe(true);
});

test('small input starts no thread, large input does, and the process ends by itself', () => {
  const box = sandbox();
  const script = (input) => `
    import { sortFile } from 'spillway';
    let threads = 0;
    process.on('worker', () => threads++);
    await sortFile(${JSON.stringify(input)}, ${JSON.stringify(box.path('out'))}, { threads: 2 });
    console.log(threads);`;
  expect(runScript(script(box.write('small', unsorted)))).toMatchObject({ status: 0, stdout: '0\n' });
  expect(runScript(script(box.write('large', unsorted.repeat(10))))).toMatchObject({
    status: 0,
    stdout: '2\n',
  });
});
