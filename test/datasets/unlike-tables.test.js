import { expect, test } from 'vitest';
import { pool } from '../support/datasets.js';
import { coded } from '../support/errors.js';
import { memorySandbox as sandbox } from '../support/sandbox.js';

test('tables that are spelt differently add up, each read as it spells its numbers', async () => {
  const box = sandbox();
  const tables = [
    box.write('en.csv', 'id,amount\n1,10.50\n2,20.25\n3,5.00\n'),
    box.write('de.csv', 'id;amount\n4;1.250\n5;2,50\n6;1.100,00\n'),
  ];
  const sumOf = (paths) => pool.dataset(paths).group([], { sum: 'sum:amount' }).toArray();
  expect(await sumOf(tables)).toEqual([{ sum: 2388.25 }]);
  expect(await sumOf(tables.toReversed())).toEqual([{ sum: 2388.25 }]);
  const sortedSum = (options) =>
    pool.dataset(tables, options).sort('id').group([], { sum: 'sum:amount' }).toArray();
  await expect(sortedSum()).rejects.toEqual(coded('INPUT', /type in the dataset.s types \(--types\)/));
  expect(await sortedSum({ types: { amount: 'number' } })).toEqual([{ sum: 2388.25 }]);
  for (const path of tables) await pool.dataset(path, { types: { amount: 'number' } }).write(`${path}.jsonl`);
  expect(await sumOf(tables.map((path) => `${path}.jsonl`))).toEqual([{ sum: 2388.25 }]);
});

test('keys find the columns of tables that differ as they find those of one', async () => {
  const box = sandbox();
  const named = [box.write('a.csv', 'k,n\na,1\n'), box.write('b.csv', 'n,k\n2,a\n')];
  expect(await pool.dataset(named).group('K', { n: 'sum:2' }).toArray()).toEqual([{ k: 'a', n: 3 }]);
  const bare = [box.write('c.csv', '7,1\n7,2\n'), box.write('d.csv', '7;4\n7;8\n')];
  const sums = pool.dataset(bare, { header: false }).group('1', { n: 'sum:2' });
  expect(await sums.toArray()).toEqual([{ 1: '7', n: 15 }]);
});
