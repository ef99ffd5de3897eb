import fc from 'fast-check';
import { expect, test } from 'vitest';
import { everyWay } from '../support/datasets.js';
import { runs } from '../support/effort.js';
import { memorySandbox as sandbox } from '../support/sandbox.js';

const WORDS = ['Total', 'Source: us', '3 rows', '-1.5', '-', '=A1', '＝1', '\ufeff', 'é', 'x', '12'];
const cell = fc
  .array(fc.constantFrom(...WORDS, ...' #\'+@,;"\n\t'), { maxLength: 3 })
  .map((pieces) => pieces.join(''));
const quoted = (cells) => `${cells.map((text) => `"${text.replaceAll('"', '""')}"`).join(',')}\n`;
const AS_GIVEN = { header: true, delimiter: ',', quote: '"', escape: '"', footer: 0, skip: 0 };

test('a joined row that looks like a total is written in quotes, and so is read back', async () => {
  const box = sandbox();
  const left = box.write('left.csv', 'name,id\na,1\nTotal,2\nb,0\n');
  const right = box.write('right.csv', 'id,n\n0,0\n1,3\n2,3\n');
  const rows = await everyWay(box, async (open) => {
    await open(left).join(open(right), { on: 'id' }).write(box.path('out.csv'));
    return open(box.path('out.csv')).count();
  });
  expect(box.read('out.csv')).toBe('name,id,n\nb,0,0\na,1,3\n"Total","2","3"\n');
  expect(rows).toBe(3);
});

test('two tables are joined into the same text, whether or not a function sees the rows', async () => {
  const box = sandbox();
  const pairs = fc.array(fc.tuple(cell, cell), { minLength: 1, maxLength: 200, size: 'max' });
  const output = fc.record(
    { delimiter: fc.constantFrom(',', ';', '\t'), formulas: fc.constantFrom('escape', 'keep') },
    { noNullPrototype: true },
  );
  const property = fc.asyncProperty(pairs, output, async (cells, options) => {
    const left = box.write('left.csv', `a,id\n${cells.map(([a], id) => quoted([a, `${id}`])).join('')}`);
    const right = box.write('right.csv', `id,b\n${cells.map(([, b], id) => quoted([`${id}`, b])).join('')}`);
    await everyWay(box, async (open) => {
      const joined = open(left, AS_GIVEN).join(open(right, AS_GIVEN), { on: 'id' });
      await joined.write(box.path('straight.csv'), options);
      await joined.map((row) => row).write(box.path('mapped.csv'), options);
      expect(box.read('straight.csv')).toBe(box.read('mapped.csv'));
    });
  });
  await fc.assert(property, runs(8));
});
