// The command's -m, which merges files where they lie.

import { closeSync, openSync, truncateSync } from 'node:fs';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { spillway } from '../support/command.js';
import { runs } from '../support/effort.js';
import { memorySandbox, sandbox } from '../support/sandbox.js';
import { collector, sortWithExtras } from '../support/sorting.js';

const MERGE = { expectsOrder: true };
const text = (lines) => lines.map((line) => `${line}\n`).join('');
const numbered = (count, line) => Array.from({ length: count }, (_, index) => line(index));
const padded = (number) => String(number).padStart(9, '0');

async function merge(box, paths, options = {}, extras = {}) {
  const settings = { tmpDir: box.spill, ...options };
  const stats = await sortWithExtras(paths, box.path('out'), settings, { ...MERGE, ...extras });
  return { stats, text: box.read('out') };
}

test('a merge gives what a stable sort gives, whether or not its files are in order', async () => {
  const box = memorySandbox();
  const file = fc.record({
    keys: fc.array(fc.nat(300), { maxLength: 1500, size: 'max' }),
    order: fc.constantFrom('sorted', 'sorted', 'one stray', 'unsorted'),
    longLine: fc.nat(3000),
    endsLine: fc.boolean(),
  });
  const options = fc.record({
    memory: fc.constantFrom('1KiB', '100KiB', '256MiB'),
    threads: fc.integer({ min: 1, max: 3 }),
    unique: fc.boolean(),
    limit: fc.constantFrom(undefined, undefined, 700),
    compression: fc.constantFrom('none', 'lz4'),
  });
  const keyOf = (line) => Number.parseInt(line, 10);
  const check = async (files, options, toStream, maxFanIn) => {
    const contents = files.map(({ keys, order, longLine }, file) => {
      const ordered = order === 'unsorted' ? keys : keys.toSorted((a, b) => a - b);
      if (order === 'one stray') ordered.splice(longLine % (keys.length + 1), 0, 150);
      return ordered.map((key, row) => `${key} ${file}.${row}${row === longLine ? 'x'.repeat(70_000) : ''}`);
    });
    const paths = contents.map((lines, index) =>
      box.write(`in${index}`, text(lines).slice(0, files[index].endsLine ? undefined : -1)),
    );
    const sorted = contents.flat().sort((a, b) => keyOf(a) - keyOf(b));
    const kept = sorted.filter((line, at) => !options.unique || keyOf(line) !== keyOf(sorted[at - 1]));

    const output = toStream ? collector() : box.path('out');
    const settings = { ...options, format: 'lines', by: '1:number', tmpDir: box.spill };
    await sortWithExtras(paths, output, settings, { ...MERGE, maxFanIn });
    expect(toStream ? output.bytes().toString() : box.read('out')).toBe(text(kept.slice(0, options.limit)));
  };
  const files = fc.array(file, { minLength: 1, maxLength: 4 });
  await fc.assert(
    fc.asyncProperty(files, options, fc.boolean(), fc.constantFrom(undefined, 2), check),
    runs(30),
  );
});

test('sorted files of many times the budget need no temp folder', async () => {
  const box = sandbox();
  const paths = numbered(3, (file) =>
    box.write(`in${file}`, text(numbered(200_000, (row) => padded(row * 3 + file)))),
  );
  const merged = await merge(box, paths, { memory: '2MiB', threads: 2, tmpDir: box.path('missing') });
  expect(merged.stats).toMatchObject({ records: 600_000, spilledBytes: 0 });
  expect(merged.text === text(numbered(600_000, padded))).toBe(true);
});

test('tables keep one header, their quoted line ends, and a decimal mark that only one row shows', async () => {
  const box = sandbox();
  // Of these amounts only 0,5 shows that the comma in the later ones is a decimal mark.
  const amount = (row) => (row < 20_000 ? row - 20_000 : row === 20_000 ? '0,5' : `${row - 20_000},125`);
  const rows = numbered(20_900, (row) => `${amount(row)};"a\r\nb ${row}"\r`);
  const paths = numbered(2, (file) =>
    box.write(`in${file}.csv`, text(['n;note\r', ...rows.filter((_, row) => row % 2 === file)]).slice(0, -2)),
  );
  const merged = await merge(box, paths, { by: 'n:number', memory: '4MiB', threads: 1 });
  expect(merged.text === text(['n;note\r', ...rows])).toBe(true);
});

test('files in the order of a language are merged, also where a key is far longer than its line', async () => {
  const box = sandbox();
  const words = ['Äpfel', 'apfel', 'Zebra', 'straße', '\ufdfa'.repeat(40)];
  const lines = numbered(3000, (row) => `${words[row % 5]}${row}`).sort(new Intl.Collator('de').compare);
  const paths = numbered(2, (file) =>
    box.write(`in${file}`, text(lines.filter((_, row) => row % 2 === file))),
  );
  const merged = await merge(box, paths, { format: 'lines', locale: 'de', memory: '1MiB', threads: 2 });
  expect(merged.stats.spilledBytes).toBe(0);
  expect(merged.text === text(lines)).toBe(true);
});

test.each([
  ['is rewritten', (box) => box.write('a', 'a\nz\n')],
  ['is cut short', (box) => truncateSync(box.path('a'), 2)],
])('a file that %s after its order was checked is an error, and there is no output', async (_, change) => {
  const box = sandbox();
  const paths = [box.write('a', 'a\nc\n'), box.write('b', 'b\nd\n')];
  const onProgress = ({ phase }) => phase === 'write' && change(box);
  await expect(merge(box, paths, { onProgress })).rejects.toMatchObject({
    code: 'SPILLWAY_IO',
    message: expect.stringContaining(`${paths[0]} changed while it was merged`),
  });
  expect(box.list()).toEqual(['a', 'b', 'spill']);
});

test('standard output is in order although only the last line of a long file is not', () => {
  const box = sandbox();
  const lines = numbered(300_000, padded);
  const path = box.write('a', text([...lines.slice(2), lines[0]]));
  const { stdout } = spillway(['sort', '-m', '-S', '4M', path, '-'], { input: text([lines[1]]) });
  expect(stdout === text(lines)).toBe(true);
});

test('the output may be one of the inputs, by its name or by a descriptor', () => {
  const box = sandbox();
  const lines = numbered(300_000, padded);
  const [low, high] = [box.write('low', text(lines.slice(0, 150_000))), text(lines.slice(150_000))];
  spillway(['sort', '-m', low, box.write('named', high), '-o', box.path('named')]);
  const fd = openSync(box.write('open', high), 'r+');
  spillway(['sort', '-m', low, box.path('open')], { stdio: ['pipe', fd, 'pipe'] });
  closeSync(fd);
  expect([box.read('named'), box.read('open')].map((content) => content === text(lines))).toEqual([
    true,
    true,
  ]);
});
