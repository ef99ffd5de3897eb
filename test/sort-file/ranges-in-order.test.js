// Merged ranges that pass through the calling thread, at the edges of a limit and of a slot.

import { createWriteStream } from 'node:fs';
import { sort, sortFile } from 'spillway';
import { expect, test } from 'vitest';
import { sandbox } from '../support/sandbox.js';
import { firstDifference, range } from '../support/threads.js';

const shuffled = (count, width) => range(count).map((n) => String((n * 7919) % count).padStart(width, '0'));
const text = (lines) => lines.map((line) => `${line}\n`).join('');

async function sortToStream(box, name, lines, options) {
  const stats = await sortFile(box.write(name, text(lines)), createWriteStream(box.path('out')), options);
  return { ...stats, output: box.read('out') };
}

test('a limit holds wherever it falls among the ranges', async () => {
  const [box, lines] = [sandbox(), shuffled(20_000, 30)];
  const sorted = lines.toSorted();
  for (const limit of [0, 1, 7001, 19_999, 20_000, 20_001]) {
    const options = { limit, memory: '512KiB', threads: 2 };
    const wanted = sorted.slice(0, limit);
    const { records, output } = await sortToStream(box, 'in', lines, options);
    expect([records, output === text(wanted)]).toEqual([wanted.length, true]);
    expect(firstDifference(await sort(lines, options).toArray(), wanted)).toBeUndefined();
  }
});

test('records that are larger than a slot touch no file if the input fits', async () => {
  const lines = [...shuffled(1000, 9), 'b'.repeat(1_200_000), 'a'.repeat(1_200_000)];
  const { spilledBytes, output } = await sortToStream(sandbox(), 'in', lines, {
    memory: '24MiB',
    threads: 1,
  });
  expect([spilledBytes, output === text(lines.toSorted())]).toEqual([0, true]);
});

test('unique keeps all records without a key, though they are one range of many slots', async () => {
  const keyless = range(20_000).map((n) => `{"n":${n}}`);
  const lines = ['{"k":2}', ...keyless, '{"k":1}', '{"k":2}'];
  const options = { by: 'k', unique: true, memory: '256KiB', threads: 2 };
  const { output } = await sortToStream(sandbox(), 'in.jsonl', lines, options);
  expect(output === text(['{"k":1}', '{"k":2}', ...keyless])).toBe(true);
});
