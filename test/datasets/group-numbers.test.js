// A group takes short numbers and rows with no quotes by a way of their own. These tables mix them with all the others.

import { expect, test } from 'vitest';
import { everyWay, pool } from '../support/datasets.js';
import { randomSource } from '../support/random.js';
import { sandbox } from '../support/sandbox.js';
import { range } from '../support/threads.js';

const PLACES = 12;
const TOTALS = { rows: 'count', sum: 'sum:n', least: 'min:n', most: 'max:n', other: 'sum:m' };

/** Up to ten digits before the point and ten after it, with 15 at most in all. */
function drawNumber(below) {
  if (below(12) === 0) return '';
  const digits = (count) =>
    range(count)
      .map(() => below(10))
      .join('');
  const whole = digits(1 + below(below(4) ? 3 : 10));
  const fraction = digits(below(Math.min(11, 16 - whole.length)));
  return `${below(3) ? '' : '-'}${whole}${fraction && '.'}${fraction}`;
}

function scaled(text) {
  const [whole, fraction = ''] = text.split('.');
  return BigInt(whole + fraction.padEnd(PLACES, '0'));
}

function totalsOf(rows) {
  const over = (field, total) => {
    const texts = rows.map((row) => row[field]).filter(Boolean);
    return texts.length > 0 ? total(texts) : null;
  };
  const sum = (texts) => Number(`${texts.map(scaled).reduce((a, b) => a + b)}e-${PLACES}`);
  return {
    rows: rows.length,
    sum: over('n', sum),
    least: over('n', (texts) => Math.min(...texts) + 0),
    most: over('n', (texts) => Math.max(...texts) + 0),
    other: over('m', sum),
  };
}

test.each([
  [3, '\n'],
  [100, '\r\n'],
  [1500, '\n'],
])('%i groups of numbers of every length have exact totals', async (count, lineEnd) => {
  const { below } = randomSource(count);
  const rows = range(1500).map(() => {
    const id = below(count);
    return { k: `${id}${'é'.repeat(id % 23)}`, n: drawNumber(below), m: drawNumber(below) };
  });
  const lines = rows.map(({ k, n, m }) => `${n},${below(9) ? k : `"${k}"`},${m}${lineEnd}`);
  const box = sandbox();
  const file = box.write('a.csv', `n,k,m${lineEnd}${lines.join('')}`);
  const groups = new Map();
  for (const row of rows) groups.get(row.k)?.push(row) ?? groups.set(row.k, [row]);
  expect(await everyWay(box, (open) => open(file).group('k', TOTALS).toArray())).toEqual(
    [...groups.keys()].sort().map((k) => ({ k, ...totalsOf(groups.get(k)) })),
  );
});

test('a sum of short numbers outgrows 64 bits', async () => {
  const file = sandbox().write(
    'a.csv',
    `k,n\n${'a,99999999.99999999\nb,-99999999.5\n'.repeat(2000)}a,0.00002\n`,
  );
  expect(await pool.dataset(file).group('k', { sum: 'sum:n' }).toArray()).toEqual([
    { k: 'a', sum: 200_000_000_000 },
    { k: 'b', sum: -199_999_999_000 },
  ]);
});

test('groups are found again after their table has grown', async () => {
  const lines = range(90_000).map((index) => `${index % 30_000},${index}\n`);
  const file = sandbox().write('a.csv', `k,n\n${lines.join('')}`);
  const rows = await pool.dataset(file).group('k:number', { sum: 'sum:n' }).toArray();
  expect(rows.length).toBe(30_000);
  expect(rows.filter(({ k, sum }, index) => k !== index || sum !== 3 * k + 90_000)).toEqual([]);
});

test.each([
  ['1.5', [], undefined],
  ['"$1,200.50"', [], undefined],
  ['12345678901234567891', [{ line: 42 }], undefined],
  ['many', [], 42],
])('a typed column that a group does not read is checked: %s', async (cell, warnings, badLine) => {
  const box = sandbox();
  const file = box.write('a.csv', `k,n,other\n${'a,1,2.5\n'.repeat(40)}b,2,${cell}\nb,3,\n`);
  const sums = pool.dataset(file, { types: { other: 'number' } }).group('k', { sum: 'sum:n' });
  expect(String(await sums.explain())).toContain('no row is decoded');
  if (badLine) return expect(sums.toArray()).rejects.toMatchObject({ line: badLine });
  expect(await sums.toArray()).toEqual([
    { k: 'a', sum: 40 },
    { k: 'b', sum: 5 },
  ]);
  expect(sums.stats.warnings).toMatchObject(warnings);
});
