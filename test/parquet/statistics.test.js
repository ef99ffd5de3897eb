import { expect, test } from 'vitest';
import { pool } from '../support/datasets.js';
import { query } from '../support/duckdb.js';
import { sandbox } from '../support/sandbox.js';
import { range } from '../support/threads.js';

async function written(numbers) {
  const path = sandbox().path('a.parquet');
  await pool.dataset({ values: numbers.map((x) => ({ x, inner: { x } })) }).write(path);
  return path;
}

test.each([
  ['among equal values', [1.5, Number.NaN, 1.5], '<> 1.5'],
  ['in a late page', [...range(9000).map((n) => n + 0.5), Number.NaN], '> 1e9'],
  ['in an early page', [Number.NaN, ...range(9000).map((n) => n + 0.5)], '> 1e9'],
])('a reader that skips by statistics finds a NaN %s', async (_, numbers, condition) => {
  const path = await written(numbers);
  for (const column of ['x', '"inner".x'])
    expect(await query(`SELECT x FROM '${path}' WHERE ${column} ${condition}`)).toEqual([{ x: Number.NaN }]);
});

test.each([
  [[0, 0.5], '-0.0', '0.5'],
  [[-0.5, -0], '-0.5', '0.0'],
])('the bounds of %o cover both zeros', async (numbers, least, greatest) => {
  const bounds = `SELECT DISTINCT stats_min_value AS least, stats_max_value AS greatest`;
  expect(await query(`${bounds} FROM parquet_metadata('${await written(numbers)}')`)).toEqual([
    { least, greatest },
  ]);
});
