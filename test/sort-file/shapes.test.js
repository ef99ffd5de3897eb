import { readFileSync } from 'node:fs';
import { sortFile } from 'spillway';
import { describe, expect, test } from 'vitest';
import { randomSource } from '../support/random.js';
import { sandbox, spillFileBytes } from '../support/sandbox.js';
import { collector, inPieces } from '../support/sorting.js';

const { below, shuffled } = randomSource();
const ROWS = 6000;
const padded = (number) => String(number).padStart(6, '0');
const KEYS = {
  random: () => padded(below(1e6)),
  'all equal': () => 'same',
  'two distinct': () => 'ab'[below(2)],
  skewed: () => (below(10) ? 'common' : padded(below(1e6))),
  sorted: padded,
  reversed: (index) => padded(ROWS - index),
  'long shared prefixes': (index) => (index % 40 ? '' : 'p'.repeat(3000)) + padded(below(500)),
};
const print = (rows) => `key,index\n${rows.map((row) => `${row}\n`).join('')}`;
const byKey = ([a], [b]) => (a < b ? -1 : a > b ? 1 : 0);

/** Random lines of one length, in order. They are made so, since sorting them here would take longer than the test. */
function ascendingLines(count, length) {
  let key = 1e9;
  return Array.from({ length: count }, () => {
    key += below((1e9 / count) | 0);
    return `${String(key).padEnd(length - 1)}\n`;
  });
}

describe.each(Object.keys(KEYS))('keys that are %s', (shape) => {
  const rows = Array.from({ length: ROWS }, (_, index) => [KEYS[shape](index), index]);
  const sorted = rows.toSorted(byKey);
  const [content, whole] = [Buffer.from(print(rows)), print(sorted)];

  test.each([1, 2, 5])(
    'keep their input order among equals, on %i threads, with files and with streams',
    async (threads) => {
      const box = sandbox();
      const options = { format: 'csv', by: 'key', memory: '64KiB', threads, tmpDir: box.spill };
      const stats = await sortFile(box.write('in', content), box.path('out'), options);
      expect(box.read('out') === whole).toBe(true);
      expect(stats.spilledBytes).toBeGreaterThan(0);

      const output = collector();
      await sortFile(inPieces(content, 10_000), output, options);
      expect(output.bytes().toString() === whole).toBe(true);
    },
  );

  test('are written in many ranges of like size', async () => {
    const box = sandbox();
    const sizes = [];
    const onProgress = ({ phase, bytes }) => phase === 'write' && sizes.push(bytes);
    const { bytes } = await sortFile(box.write('in.csv', content), box.path('out'), {
      by: 'key',
      memory: '64KiB',
      threads: 4,
      onProgress,
    });
    expect(Math.max(...sizes.slice(1).map((done, index) => done - sizes[index]))).toBeLessThan(bytes / 4);
  });

  test('give the first of each with unique, and the first so many with limit', async () => {
    const box = sandbox();
    const input = box.write('in.csv', content);
    const firsts = sorted.filter(([key], index) => key !== sorted[index - 1]?.[0]);
    for (const [options, expected] of [
      [{ unique: true }, firsts],
      [{ limit: 4001 }, sorted.slice(0, 4001)],
      [{ unique: true, limit: 333 }, firsts.slice(0, 333)],
    ]) {
      const { records } = await sortFile(input, box.path('out'), { by: 'key', memory: '64KiB', ...options });
      expect([records, box.read('out') === print(expected)]).toEqual([expected.length, true]);
    }
  });
});

test('records larger than the whole budget are sorted, even if they are equal for megabytes', async () => {
  const box = sandbox();
  const lines = ['c', 'a', '', 'b', 'a'].flatMap((end) => [`${'x'.repeat(3_000_000)}${end}\n`, `${end}\n`]);
  const expected = lines.toSorted().join('');
  await sortFile(box.write('in', lines.join('')), box.path('out'), { memory: '64KiB' });
  expect(box.read('out') === expected).toBe(true);

  const output = collector();
  await sortFile(inPieces(readFileSync(box.path('in')), 65_536), output, { memory: '64KiB' });
  expect(output.bytes().toString() === expected).toBe(true);
});

test('keys that differ only near the longest prefix that a merge code can name are in order', async () => {
  const box = sandbox();
  const lines = Array.from(
    { length: 300 },
    () => `${'p'.repeat(49_135 + below(25))}${'apz'[below(3)]}${below(30)}`,
  );
  const { runs } = await sortFile(box.write('in', lines.join('\n')), box.path('out'), {
    memory: '2MiB',
    unique: true,
  });
  expect(runs).toBeGreaterThan(10);
  expect(box.read('out') === `${[...new Set(lines)].sort().join('\n')}\n`).toBe(true);
});

test.each(['file', 'stream'])('spill files are freed while the output is written to a %s', async (kind) => {
  const box = sandbox();
  const lines = ascendingLines(40_000, 1000);
  const output = kind === 'file' ? box.path('out') : collector();
  let least = Infinity;
  const onProgress = ({ phase, bytes, total }) => {
    if (phase === 'write' && bytes < total) least = Math.min(least, spillFileBytes(box.spill));
  };
  const options = { memory: '16MiB', threads: 2, tmpDir: box.spill, onProgress };
  const { spilledBytes } = await sortFile(box.write('in', shuffled(lines).join('')), output, options);
  expect(least).toBeLessThan(spilledBytes * 0.7);
  expect((kind === 'file' ? box.read('out') : output.bytes().toString()) === lines.join('')).toBe(true);
});

test('more runs than one merge can hold take further passes', async () => {
  const box = sandbox();
  const lines = ascendingLines(200_000, 11);
  const phases = new Set();
  const { runs } = await sortFile(box.write('in', shuffled(lines).join('')), box.path('out'), {
    memory: '64KiB',
    onProgress: ({ phase }) => phases.add(phase),
  });
  expect(runs).toBeGreaterThan(200);
  expect([...phases]).toEqual(['read', 'merge', 'write']);
  expect(box.read('out') === lines.join('')).toBe(true);
});

test.each(['lz4', 'gzip'])('%s makes spill files smaller and changes nothing else', async (compression) => {
  const box = sandbox();
  const input = box.write(
    'in',
    Array.from({ length: 50_000 }, () => `a line with ${below(1000)} in it\n`).join(''),
  );
  const plain = await sortFile(input, box.path('plain'), { memory: '1MiB' });
  const compressed = await sortFile(input, box.path('compressed'), { memory: '1MiB', compression });
  expect(compressed.spilledBytes).toBeGreaterThan(0);
  expect(compressed.spilledBytes).toBeLessThan(plain.spilledBytes / 2);
  expect(box.read('compressed') === box.read('plain')).toBe(true);
});

test('input that fits the budget needs no temp folder', async () => {
  const box = sandbox();
  const lines = ascendingLines(90_000, 100);
  const stats = await sortFile(box.write('in', shuffled(lines).join('')), box.path('out'), {
    memory: '16MiB',
    tmpDir: box.path('missing'),
  });
  expect(stats).toMatchObject({ records: 90_000, spilledBytes: 0 });
  expect(stats.runs).toBeGreaterThan(1);
  expect(box.read('out') === lines.join('')).toBe(true);
});

test.each([
  ['a file', false],
  ['a stream', true],
])('hundreds of runs of raw numbers merge into %s', async (_, isStream) => {
  const box = sandbox();
  const numbers = new Float64Array(500_000);
  for (let index = 1; index < numbers.length; index++) numbers[index] = numbers[index - 1] + below(1000) / 7;
  const output = isStream ? collector() : box.path('out');
  const input = box.write('in', Buffer.from(shuffled(numbers).buffer));
  const { runs } = await sortFile(input, output, { format: 'f64', memory: '64KiB', threads: 2 });
  expect(runs).toBeGreaterThan(200);
  const sorted = isStream ? output.bytes() : readFileSync(output);
  expect(sorted.equals(Buffer.from(numbers.buffer))).toBe(true);
});
