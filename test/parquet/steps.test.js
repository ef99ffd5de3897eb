import { expect, test } from 'vitest';
import { pool } from '../support/datasets.js';
import { query } from '../support/duckdb.js';
import { duckFile, spelled, typesOf } from '../support/parquet.js';
import { sandbox } from '../support/sandbox.js';

const PRICES = 'SELECT range::INT AS id, (range * 4.5)::DECIMAL(9, 2) AS price FROM range(5)';
const SORTED_PRICES = ['0.00', '4.50', '9.00', '13.50', '18.00'];

test.each([
  `[['a', NULL], ['a', ''], ['a'], [NULL], [''], [], ['a', 'b'], NULL]`,
  `[[NULL], ['nan'::DOUBLE], ['inf'::DOUBLE], [1]]`,
  '[[NULL], [[NULL, 1]], [[NULL]], [[]], [[1], NULL], [[1]]]',
  '[{ a: NULL, b: 1 }, { a: { c: NULL }, b: 1 }, { a: { c: 1 }, b: NULL }, { a: { c: 1 }, b: 1 }]',
  '[[NULL], [MAP { 1: NULL }], [MAP { 1: 2 }]]',
])('keys with missing parts sort and join as in DuckDB: %s', async (values) => {
  const box = sandbox();
  const input = await duckFile(box.path('in.parquet'), `SELECT unnest(${values}) AS v`);
  const output = box.path('out.parquet');
  const rows = pool.dataset(input);
  await rows.sort('v').write(output);
  expect(await spelled(`FROM '${output}'`)).toEqual(await spelled(`FROM '${input}' ORDER BY v`));
  await rows.join(rows, { on: 'v' }).write(output);
  expect(await spelled(`FROM '${output}'`)).toEqual(
    await spelled(`FROM '${input}' a JOIN '${input}' b USING (v) ORDER BY v`),
  );
});

test('a decimal sorts as a number after a function, unless its key says text', async () => {
  const rows = pool.dataset(await duckFile(sandbox().path('in.parquet'), PRICES)).map((row) => row);
  const prices = async (by) => (await rows.sort(by).toArray()).map(({ price }) => price);
  expect(await prices('price')).toEqual(SORTED_PRICES);
  expect(await prices('price:text')).toEqual(SORTED_PRICES.toSorted());
});

test('columns keep their types through a join with JSON, on either side', async () => {
  const box = sandbox();
  const table = pool.dataset(await duckFile(box.path('in.parquet'), PRICES));
  const json = pool.dataset(box.write('in.jsonl', '{"id":3,"price":"x"}\n{"id":2}\n'));
  const output = box.path('out.parquet');
  for (const [joined, name] of [
    [table.join(json, { on: 'id' }), 'price'],
    [json.join(table, { on: 'id' }), 'price_right'],
  ]) {
    await joined.sort(name).write(output);
    expect((await typesOf(output))[name]).toBe('DECIMAL(9,2)');
    expect(await query(`SELECT ${name}::VARCHAR AS p FROM '${output}'`)).toEqual([
      { p: '9.00' },
      { p: '13.50' },
    ]);
  }
});

test('aggregates have the type of their column, even if the first results are whole', async () => {
  const box = sandbox();
  const input = await duckFile(
    box.path('in.parquet'),
    `SELECT 18446744073709551615::UBIGINT AS u, 2::INT AS i, 1::DOUBLE AS d, TIME '10:00:00' AS t`,
  );
  const output = box.path('out.parquet');
  const aggregates = { u: 'max:u', i: 'min:i', d: 'sum:d', t: 'max:t', mean: 'mean:i' };
  await pool.dataset(input).group([], aggregates).write(output);
  expect(await typesOf(output)).toEqual({ ...(await typesOf(input)), mean: 'DOUBLE' });
  expect(await spelled(`FROM '${output}'`)).toEqual(
    await spelled(`SELECT *, 2::DOUBLE AS mean FROM '${input}'`),
  );
});

test('a function that makes no row leaves the columns of the source', async () => {
  const box = sandbox();
  const input = await duckFile(box.path('in.parquet'), PRICES);
  const output = box.path('out.parquet');
  await pool
    .dataset(input)
    .flatMap(() => [])
    .write(output);
  expect(await typesOf(output)).toEqual(await typesOf(input));
});
