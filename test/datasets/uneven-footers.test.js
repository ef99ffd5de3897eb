import { expect, test } from 'vitest';
import { pool } from '../support/datasets.js';
import { coded } from '../support/errors.js';
import { memorySandbox as sandbox } from '../support/sandbox.js';

const [TOTALLED, PLAIN] = ['1,10\n2,20\nTotal,30\n', '3,30\n4,40\n'];

/** The warnings of files named 0.csv, 1.csv and so on. */
async function warningsOf(tables, options) {
  const box = sandbox();
  const paths = tables.map((rows, index) => box.write(`${index}.csv`, `id,amount\n${rows}`));
  const { warnings } = await pool.dataset(paths, options).write(box.path('out.jsonl'));
  return warnings.map(({ message }) => message);
}

test('the advice to give footer says that it counts for every input', async () => {
  const caveat = /as 1\..* counts for every input: .*read them separately/;
  for (const rows of [TOTALLED, '1,10\n2,20\nTotal,31\n'])
    await expect(warningsOf([rows, PLAIN], { strict: true })).rejects.toEqual(coded('INPUT', caveat));
});

test.for([
  ['a later file', [TOTALLED, PLAIN], 1, [/1\.csv, line 3: '4,40' looks like a record.*0\.csv/]],
  ['earlier files', [PLAIN, PLAIN, TOTALLED], 1, [/0\.csv, line 3: .*2\.csv/, /1\.csv, line 3: .*2\.csv/]],
  ['a file with a shorter footer', [TOTALLED, `${TOTALLED}Source: us\n`], 2, [/0\.csv, line 3: '2,20'/]],
])('a record that a given footer takes from %s is reported', async ([, tables, footer, said]) => {
  expect(await warningsOf(tables, { footer })).toEqual(said.map((each) => expect.stringMatching(each)));
  await expect(warningsOf(tables, { footer, strict: true })).rejects.toEqual(coded('INPUT', said[0]));
});

test.for([
  ['totals', [TOTALLED, TOTALLED], 1],
  ['rows that all look like records', [PLAIN, PLAIN], 1],
  ['a row above each total', [TOTALLED, TOTALLED], 2],
  ['a total and a remark', [TOTALLED, `${PLAIN}end of file\n`], 1],
])('a given footer takes %s without a word', async ([, tables, footer]) => {
  expect(await warningsOf(tables, { footer, strict: true })).toEqual([]);
});
