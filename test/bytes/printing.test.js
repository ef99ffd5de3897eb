import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { inspect } from 'node:util';
import { ByteQueue, FileArray, SwapBuffer } from 'spillway/core';
import { expect, onTestFinished, test } from 'vitest';

const line = (value) => inspect(value).replace(/\s+/g, ' ');

test('buffers, queues and file arrays print their size, and printing moves nothing', () => {
  const folder = mkdtempSync(`${tmpdir()}/printing-`);
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const buffer = new SwapBuffer({ memory: 1 });
  const queue = ByteQueue.create(`${folder}/queue`);
  const array = FileArray.create(`${folder}/array`, Int32Array);
  buffer.write('abc');
  buffer.skip(1);
  queue.enqueue(7);
  array.write(Int32Array.of(4, 5));
  const all = [buffer, queue, array];
  expect(all.map(line)).toEqual([
    'SwapBuffer { length: 3, position: 1, first: <Buffer 61 62 63> }',
    'ByteQueue { length: 1 }',
    `FileArray { path: '${folder}/array', length: 2, first: Int32Array(2) [ 4, 5 ] }`,
  ]);
  expect(String(buffer.read(9))).toBe('bc');
  for (const each of all) each.close();
  expect(all.map(line)).toEqual(['SwapBuffer <closed>', 'ByteQueue <closed>', 'FileArray <closed>']);
});
