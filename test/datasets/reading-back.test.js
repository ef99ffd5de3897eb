import { readdirSync, readFileSync } from 'node:fs';
import { parse } from 'csv-parse/sync';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { everyWay, pool } from '../support/datasets.js';
import { runs } from '../support/effort.js';
import { memorySandbox as sandbox } from '../support/sandbox.js';

const AWKWARD = [
  ...[
    'Total',
    'TOTAL',
    ' Sum',
    'Grand total:',
    'Total (1,5)',
    'Итого',
    '合计',
    'Source: a, b',
    'Note: x',
    'Note',
  ],
  ...[
    '(2 rows)',
    '© us',
    '#x',
    '#1',
    '# a',
    '//',
    '// a',
    '% a',
    '-- a',
    'track a=1',
    'sep=;',
    'sep=,',
    'name',
  ],
  ...[
    '0',
    '1',
    '2',
    '3',
    '1,5',
    '2.5',
    '-1',
    '2020',
    '2021',
    '2024-01-02',
    '',
    '',
    '',
    ' ',
    '\t',
    'a',
    'b',
    'é',
  ],
  ...['"', '"a"', '5"', "'", "'a'", "it's", '\\', 'a\\', '\\"', '\\\\a', 'a,b', 'a;b', 'a|b', 'a\tb', 'a, b'],
  ...[
    '\n',
    'a\nb',
    'a\r\nb',
    '\r',
    '1\n2,3',
    '1\n2\t3',
    'a;b\nc;d\ne;f',
    '\ufeff',
    '\ufeffa',
    '\x1a',
    '{"a":1}',
  ],
];
const label = fc.constantFrom(...AWKWARD);
const cell = fc.oneof(
  { weight: 5, arbitrary: label },
  fc.tuple(label, label).map((parts) => parts.join('')),
);

/** The cells of a table come from a few, so that patterns run through its rows as they do through a real one. */
const table = fc
  .tuple(fc.uniqueArray(cell, { minLength: 1, maxLength: 5 }), fc.array(cell, { minLength: 1, maxLength: 4 }))
  .chain(([names, few]) => {
    const rowOf = (each) => fc.array(each, { minLength: names.length, maxLength: names.length });
    const figure = fc.constantFrom('1', '1', '2', '');
    const labelled = fc.tuple(label, rowOf(figure)).map(([first, others]) => others.with(0, first));
    const lone = label.map((first) => names.map((_, index) => (index ? '' : first)));
    const row = fc.oneof(rowOf(fc.constantFrom(...few)), rowOf(cell), labelled, lone);
    return fc.tuple(fc.constant(names), fc.array(row, { minLength: 1, maxLength: 6 }));
  });

const objectsOf = (names, rows) =>
  rows.map((cells) => Object.fromEntries(names.map((name, index) => [name, cells[index]])));

test.for(['csv', 'tsv'])(
  'a table that was written as %s is read back equal, even with strict',
  async (format) => {
    const box = sandbox();
    let count = 0;
    const property = fc.asyncProperty(table, fc.boolean(), async ([names, cells], isInParts) => {
      const rows = objectsOf(names, cells);
      const options = { format, columns: names, formulas: 'keep' };
      const path = box.path(isInParts ? `parts${count++}` : `table.${format}`);
      const source = pool.dataset({ values: rows }, { threads: 1 });
      await (isInParts ? source.writeParts(path, { ...options, rows: 3 }) : source.write(path, options));
      if (!isInParts) {
        const delimiter = format === 'csv' ? ',' : '\t';
        expect(parse(readFileSync(path), { delimiter, record_delimiter: '\n' })).toEqual([names, ...cells]);
      }
      for (const strict of [false, true])
        expect(await pool.dataset(path, { strict, threads: 1 }).toArray()).toEqual(rows);
    });
    await fc.assert(property, runs(100));
  },
);

test('a brand called Total comes back from every part, even where its litres are the sum of the others', async () => {
  const box = sandbox();
  const brands = ['BP', 'Esso', 'Shell', 'Total'];
  const lines = Array.from(
    { length: 40 },
    (_, at) => `d${at >> 2},${brands[at % 4]},${[1, 2, 3, 6][at % 4]}\n`,
  );
  const input = box.write('in.csv', `day,brand,litres\n${lines.join('')}`);
  await pool.dataset(input).writeParts(box.path('days'), { format: 'csv', partitionBy: 'day' });
  await pool.dataset(input).writeParts(box.path('fours'), { rows: 4 });
  expect(readdirSync(box.path('days'))).toHaveLength(10);
  for (const folder of ['days', 'fours'])
    expect(await everyWay(box, (open) => open(box.path(folder), { strict: true }).count())).toBe(40);
});

test('only a row that could be mistaken gets quotes that it does not need', async () => {
  const box = sandbox();
  const rows = objectsOf(
    ['name', '2021'],
    [
      ['Total Recall', 1],
      ['Note: x', 2],
      ['Total', 3],
    ],
  );
  await pool.dataset({ values: rows }).write(box.path('out.csv'), { columns: ['name', '2021'] });
  expect(box.read('out.csv')).toBe('name,2021\nTotal Recall,1\nNote: x,2\n"Total","3"\n');
});
