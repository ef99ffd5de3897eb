import { spawn } from 'node:child_process';
import { existsSync, readFileSync, truncateSync } from 'node:fs';
import { sortFile } from 'spillway';
import {
  ByteReader,
  FileArray,
  iterateArray,
  loadArray,
  loadObject,
  SegmentedReader,
  SwapMap,
  Swapper,
  SwapQueue,
  SwapVec,
  storeObject,
} from 'spillway/core';
import { describe, expect, onTestFinished, test } from 'vitest';
import { nodeFileSystem } from '#core';
import { runScript } from '../support/command.js';
import { coded } from '../support/errors.js';
import { patchFileSystem } from '../support/file-system.js';
import { openFilesIn, sandbox } from '../support/sandbox.js';
import { makeFifo, WRITERS } from './writers.js';

/** A file of 150 kB whose size is given as `size`. */
function misreported(size) {
  const path = sandbox().write(
    'data',
    Array.from({ length: 25_000 }, (_, at) => `${99_999 - at}\n`).join(''),
  );
  const { ino } = nodeFileSystem.stat(path);
  patchFileSystem({
    stat(file) {
      const stats = nodeFileSystem.stat(file);
      return stats.ino === ino ? Object.assign(stats, { size }) : stats;
    },
  });
  return path;
}

describe.each(['/sys/devices/system/cpu/online', '/proc/filesystems', 0, 4096, 1e6])(
  'a file that misreports its size (%s)',
  (given) => {
    const isReal = typeof given === 'string';
    const pathOf = () => (isReal ? given : misreported(given));
    const check = test.skipIf(isReal && !existsSync(given));

    check.each(['256MiB', '64KiB'])('is sorted whole (%s)', async (memory) => {
      const [path, box] = [pathOf(), sandbox()];
      await sortFile(path, box.path('out'), { format: 'lines', memory });
      const lines = readFileSync(path, 'utf8').split('\n').slice(0, -1);
      expect(box.read('out')).toBe(`${lines.sort().join('\n')}\n`);
    });

    check('is read to its end by every reader, and refused by FileArray', () => {
      const path = pathOf();
      const content = readFileSync(path);
      expect(content.equals(loadArray(path, Uint8Array))).toBe(true);
      expect(content.equals(Buffer.from([...iterateArray(path, Uint8Array)]))).toBe(true);
      expect(content.equals(new ByteReader(path).read(1e9))).toBe(true);
      expect([new ByteReader(path).length, new ByteReader(path).skip(1e9)]).toEqual([
        content.length,
        content.length,
      ]);
      const segments = new SegmentedReader(path);
      segments.addBlock([1, content.length]);
      expect(content.subarray(1).equals(segments.nextSegment().read(1e9))).toBe(true);
      expect(() => FileArray.open(path, Uint8Array)).toThrow(coded('INPUT', /its size.*loadArray/));
    });
  },
);

test.each([
  ['sortFile', (path) => sortFile(path, `${path}.out`)],
  ['loadArray', async (path) => loadArray(path, Uint8Array)],
])('%s fails on a file that shrinks just before its first read', async (_, read) => {
  const path = sandbox().write('data', 'c\nb\na\n');
  patchFileSystem({
    read(...args) {
      truncateSync(path, 2);
      return nodeFileSystem.read(...args);
    },
  });
  await expect(read(path)).rejects.toEqual(coded('IO', /became shorter/));
});

function fifoOf(box, name) {
  const fifo = makeFifo(box.path(`${name}.fifo`));
  const writer = spawn('cp', [box.path(name), fifo]);
  onTestFinished(() => writer.kill());
  return fifo;
}

test('every kind of saved file opens from a FIFO', () => {
  const box = sandbox();
  const [swapper, large] = [new Swapper(), 'x'.repeat(600_000)];
  swapper.save(box.path('swapper'), [swapper.put(large)]);
  for (const name of ['storeObject', 'SwapVec.save', 'SwapQueue.save', 'SwapMap.save'])
    WRITERS[name](box.path(name));
  expect(loadObject(fifoOf(box, 'storeObject'))).toEqual({ a: 1 });
  expect([...SwapVec.open(fifoOf(box, 'SwapVec.save'))]).toEqual([1, 2]);
  expect(SwapQueue.open(fifoOf(box, 'SwapQueue.save')).shift()).toBe(1);
  expect(SwapMap.open(fifoOf(box, 'SwapMap.save')).get('a')).toBe(1);
  expect(new Swapper().load(fifoOf(box, 'swapper'))[0].get() === large).toBe(true);
});

test('a saved file opens from standard input that is a socket', () => {
  const path = sandbox().path('saved');
  storeObject(path, 'whole');
  const script = `import { loadObject } from 'spillway/core'; console.log(loadObject('/proc/self/fd/0'));`;
  expect(runScript(script, { input: readFileSync(path) })).toMatchObject({ status: 0, stdout: 'whole\n' });
});

test.each([
  ['', /gave no bytes/],
  ['some text', /did not save/],
])('a FIFO that gives %j is refused by that cause', (content, cause) => {
  const box = sandbox();
  box.write('data', content);
  expect(() => SwapVec.open(fifoOf(box, 'data'), { tmpDir: box.spill })).toThrow(coded('INPUT', cause));
  expect(openFilesIn(box.dir)).toBe(0);
});
