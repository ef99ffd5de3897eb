import { expect, test } from 'vitest';
import { pool } from '../support/datasets.js';
import { coded } from '../support/errors.js';
import { memorySandbox as sandbox } from '../support/sandbox.js';

async function read(box, source, options) {
  const { records, warnings } = await pool.dataset(source, options).write(box.path('out.jsonl'));
  return [records, warnings.map(({ message }) => message)];
}

test.for([
  ['below ids', '1,10.50\n2,2.50\n3,1.25\n', 'Total,11.75\n'],
  ['below dates', '2024-01-01,10\n2024-01-02,20\n2024-01-03,5\n', 'Total,7\n'],
  ['that misses a row', 'a,10.50\nb,2.50\nc,1.25\n', 'Total,11.75\n'],
  ['that misses the last rows', 'a,10\nb,11\nc,12\nd,13\ne,14\n', 'Total,21\n'],
  ['of rows that are gone', 'a,10\nb,11\nc,12\n', 'Total,120\n'],
  ['of debts', 'a,-10\nb,-11\nc,-12\n', 'Total,-32\n'],
  ['that leaves out a stray comma', '1,10.50\n2,"2,5"\n3,1.25\n', 'Total,11.75\n'],
  ['that counts a stray comma', 'a,10.5\nb,"2,5"\nc,1.25\n', 'Total,14.25\n'],
  ['below a net total', '1,10.50,a\n2,20.25,b\n3,5.00,c\n', 'Total net,30.04,\nTotal,35.75,\n'],
  ['below a subtotal', 'a,10\nb,11\nc,12\n', 'Subtotal,30\nTotal,36\n'],
])('a total %s is kept with a warning that says how to leave it out', async ([, rows, totals]) => {
  const box = sandbox();
  const path = box.write('in.csv', `${totals.endsWith(',\n') ? 'k,n,s' : 'k,n'}\n${rows}${totals}`);
  const [records, footer] = [rows, totals].map((text) => text.split('\n').length - 1);
  const doubt = new RegExp(`line ${records + 2}: .*kept as a row.*footer \\(--footer\\) as ${footer}\\.`);
  expect(await read(box, path)).toEqual([records + footer, [expect.stringMatching(doubt)]]);
  await expect(read(box, path, { strict: true })).rejects.toEqual(coded('INPUT', doubt));
  expect(await read(box, path, { strict: true, footer })).toEqual([records, []]);
});

test.for([
  ['among the others', 'Shell,5.5\nBP,7\nEsso,9\nTotal,6.25\n'],
  ['a little above the others', 'Shell,50\nBP,70\nEsso,60\nTotal,80\n'],
  ['below the others', 'Shell,50\nBP,70\nEsso,60\nTotal,8\n'],
])('a brand called Total with a figure %s is a record, without a word', async ([, rows]) => {
  const box = sandbox();
  expect(await read(box, box.write('in.csv', `brand,litres\n${rows}`), { strict: true })).toEqual([4, []]);
});

test('a record whose label starts like a total counts towards the total', async () => {
  const box = sandbox();
  const path = box.write('in.csv', 'film,n\nAlien,5\nTotal Recall,7\nTotal,12\n');
  expect(await read(box, path)).toEqual([2, [expect.stringMatching(/line 4: .*taken for a footer/)]]);
});
