import { expect, test } from 'vitest';
import { pool } from '../support/datasets.js';
import { query } from '../support/duckdb.js';
import { duckFile, expectSameFile } from '../support/parquet.js';
import { sandbox } from '../support/sandbox.js';

test('a chunk of many pages has all its values, and the statistics of all of them', async () => {
  const box = sandbox();
  const input = await duckFile(
    box.path('in.parquet'),
    `SELECT hash(range) AS u, md5(range::VARCHAR) AS s, (n / 7)::DECIMAL(30, 2) AS d, n::DOUBLE AS x,
       if(range < 4096, n, NULL) AS early, if(range < 5000, NULL, n) AS late, 'é' || range % 3 AS few, [n, NULL, -n] AS list
     FROM (SELECT range, (range + 5000) % 13000 - 6000 AS n FROM range(13000))`,
  );
  const output = box.path('out.parquet');
  await pool.dataset(input).write(output);
  await expectSameFile(output, input);
  const statistics = (path) =>
    query(
      `SELECT num_values, stats_min_value, stats_max_value, stats_null_count FROM parquet_metadata('${path}')`,
    );
  expect(await statistics(output)).toEqual(await statistics(input));
  expect(await pool.dataset(output).toArray()).toEqual(await pool.dataset(input).toArray());
});
