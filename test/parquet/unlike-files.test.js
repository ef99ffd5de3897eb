import { describe, expect, test } from 'vitest';
import { everyWay, pool } from '../support/datasets.js';
import { query } from '../support/duckdb.js';
import { coded } from '../support/errors.js';
import { duckFile } from '../support/parquet.js';
import { sandbox } from '../support/sandbox.js';

describe.each(['parquet', 'arrow'])('%s files that differ', (format) => {
  async function filesOf(box, ...queries) {
    const files = [];
    for (const [index, sql] of queries.entries()) {
      const parquet = await duckFile(box.path(`${index}.parquet`), `SELECT ${sql}`);
      files.push(box.path(`${index}.${format}`));
      if (format !== 'parquet') await pool.dataset(parquet).write(files[index]);
    }
    return files;
  }

  test('have all their columns, as for DuckDB', async () => {
    const box = sandbox();
    const files = await filesOf(
      box,
      `range::INT AS id, 'a' AS k, {x: 1} AS s FROM range(3000)`,
      `[1.5::FLOAT] AS l, 5000000000 AS id, {y: 'b', x: 2.5::DOUBLE} AS s`,
      `'c' AS k, -1::TINYINT AS id, [2::SMALLINT, NULL] AS l`,
    );
    const united = `FROM read_parquet('${box.dir}/[0-2].parquet', union_by_name = true)`;
    for (const [ordered, order] of [
      [(rows) => rows, ''],
      [(rows) => rows.sort('id'), 'ORDER BY id'],
    ]) {
      const [rows, warnings] = await everyWay(box, async (open) => {
        const { warnings } = await ordered(open(files)).write(box.path('out.parquet'));
        return [JSON.stringify(await query(`FROM '${box.path('out.parquet')}'`)), warnings];
      });
      expect(rows).toBe(JSON.stringify(await query(`${united} ${order}`)));
      expect(warnings.map(({ file, key, count }) => [file, key, count])).toEqual([
        [files[1], 'k', 1],
        [files[2], 's', 1],
        [files[0], 'l', 1],
      ]);
    }
    const kept = (keep) => pool.dataset(files).filter(keep).select(['id']).toArray();
    expect(await kept((row) => row.id === 7n)).toEqual([{ id: 7n }]);
    expect(await kept((row) => row.k === null)).toEqual([{ id: 5000000000n }]);
    expect(await pool.dataset(files).group('k', { n: 'count' }).toArray()).toEqual([
      { k: 'a', n: 3000 },
      { k: 'c', n: 1 },
      { k: null, n: 1 },
    ]);
  });

  test.each([
    ['200::UTINYINT', '-1::TINYINT', 'SMALLINT', [200, -1]],
    ['4000000000::UINTEGER', '-1::INT', 'BIGINT', [4000000000n, -1n]],
    ['18446744073709551615::UBIGINT', '-1::INT', 'DECIMAL(20,0)', ['18446744073709551615', '-1']],
    ['9007199254740992::BIGINT', '0.5::DOUBLE', 'DOUBLE', [2 ** 53, 0.5]],
    ['0.1::FLOAT', '0.1::DOUBLE', 'DOUBLE', [Math.fround(0.1), 0.1]],
    ['123.4::DECIMAL(4,1)', '0.125::DECIMAL(4,3)', 'DECIMAL(6,3)', ['123.400', '0.125']],
    ['7::INT', '1.5::DECIMAL(2,1)', 'DECIMAL(11,1)', ['7.0', '1.5']],
    ['0.10::DECIMAL(4,2)', '2::DOUBLE', 'DOUBLE', [0.1, 2]],
    [
      `MAP {1: 2}`,
      `MAP {3::BIGINT: 0.5::DOUBLE}`,
      'MAP(BIGINT, DOUBLE)',
      [new Map([[1n, 2]]), new Map([[3n, 0.5]])],
    ],
    [
      `'2024-01-02 03:04:05.678'::TIMESTAMP_MS`,
      `'2024-01-02 03:04:05.678901'::TIMESTAMP`,
      'TIMESTAMP',
      ['2024-01-02T03:04:05.678000', '2024-01-02T03:04:05.678901'],
    ],
  ])('%s and %s widen to %s', async (one, other, type, values) => {
    const box = sandbox();
    const files = await filesOf(box, `${one} AS v`, `${other} AS v`);
    expect((await pool.dataset(files).toArray()).map(({ v }) => v)).toEqual(values);
    await pool.dataset(files.toReversed()).write(box.path('out.parquet'));
    expect(await query(`SELECT DISTINCT typeof(v) AS type FROM '${box.path('out.parquet')}'`)).toEqual([
      { type },
    ]);
  });

  test.each([
    ['9007199254740993::BIGINT', /0\.\w+ has 9007199254740993n in the column 'v'.*types/, '9007199254740993'],
    ['0.12345678901234567891::DECIMAL(21,20)', /would alter it/, '0.12345678901234567891'],
    [`'x'`, /column 'v' is .* in .*1\.\w+, but .* in .*0\.\w+, and no type holds both/, 'x'],
  ])('%s beside a double is refused, unless the column is read as text', async (sql, message, v) => {
    const files = await filesOf(sandbox(), `${sql} AS v`, '0.5::DOUBLE AS v');
    await expect(pool.dataset(files).toArray()).rejects.toEqual(coded('INPUT', message));
    expect(await pool.dataset(files, { types: { v: 'text' } }).toArray()).toEqual([{ v }, { v: '0.5' }]);
  });

  test('need a column in common', async () => {
    const files = await filesOf(sandbox(), '1 AS a', '1 AS b');
    await expect(pool.dataset(files).count()).rejects.toEqual(coded('INPUT', /no column in common/));
  });
});
