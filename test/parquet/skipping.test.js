import { readFileSync, writeFileSync } from 'node:fs';
import { parquetMetadata } from 'hyparquet';
import { task } from 'spillway';
import { expect, test } from 'vitest';
import { pool } from '../support/datasets.js';
import { query } from '../support/duckdb.js';
import { duckFile } from '../support/parquet.js';
import { sandbox } from '../support/sandbox.js';

/** Four row groups, in which every column but `odd` ascends. */
const SQL = `SELECT i::INT AS n, i AS big, (i + 4294960000 - 2048)::UINTEGER AS u,
  CASE WHEN i = 5000 THEN 'NaN'::DOUBLE ELSE i / 2 END AS x, CASE WHEN i >= 2048 AND i <> 7000 THEN i::INT END AS gap,
  ['a', 'é', '\uff5e', '😀'][i // 2048 + 1] || i AS s, i >= 4096 AS late, (i * 7 % 10)::INT AS odd, [i::INT] AS list,
  DATE '2024-01-01' + (i // 1024)::INT AS day, TIMESTAMP '2024-01-01' + INTERVAL (i) SECOND AS t,
  (TIMESTAMP '2024-01-01' + INTERVAL (i) HOUR)::TIMESTAMP_MS AS ms FROM range(8192) AS r(i)`;

async function groupedFile() {
  const path = sandbox().path('a.parquet');
  await duckFile(path, SQL, 'ROW_GROUP_SIZE 2048');
  return path;
}

const groupsRead = async (rows) => Number(/reads (\d+) of/.exec(await rows.explain())?.[1] ?? 4);

const FILTERS = {
  'row.n === 3000': 1,
  '3000 < row.n && row.n <= 4095': 1,
  'row.n < 5 || row.n > 8190': 2,
  'row.n === -1': 0,
  'row.n !== 3000': 4,
  '!(row.n >= 2048)': 1,
  'row.big === 5': 0,
  'row.big == 5': 1,
  'row.big >= 8191n': 1,
  'row.u > 4294964100': 1,
  '!(row.x < 1e9)': 4,
  'row.x > 4000': 2,
  'row.gap < 1': 2,
  'row.gap === null': 2,
  'row.gap != null': 3,
  'row.gap': 3,
  "row.s === 'é3000'": 1,
  "row.s > '😀'": 4,
  "row.s < '\uff5e'": 4,
  'row.s < 5': 4,
  'row.late': 2,
  "row.day === '2024-01-03'": 1,
  "['2024-01-01', '2024-01-08'].includes(row.day)": 2,
  "row.t >= '2024-01-01T02:00'": 1,
  "row.ms < new Date('2024-01-02')": 1,
  'row.odd === 3': 4,
  'row.list == 7': 4,
  'row.absent === undefined': 4,
  'row.n < 100 && /7/.test(row.s)': 1,
  '/7/.test(row.s) && row.n < 100': 4,
};

test('a filter reads only the row groups that may hold its rows, and gives those of a plain loop', async () => {
  const path = await groupedFile();
  const all = await pool.dataset(path).toArray();
  for (const [source, groups] of Object.entries(FILTERS)) {
    const keeps = new Function('row', `return ${source}`);
    const rows = pool.dataset(path).filter(keeps).select(['n']);
    expect([source, await groupsRead(rows)]).toEqual([source, groups]);
    expect(await rows.toArray(), source).toEqual(all.filter(keeps).map(({ n }) => ({ n })));
  }
});

test("the constant may be in a task's data, unless a setup could change it", async () => {
  const path = await groupedFile();
  const keeps = ({ n }, { data }) => n >= data.range.from;
  const data = { range: { from: 8190 } };
  const setup = ({ range }) => (range.from = 1);
  const plain = pool.dataset(path).filter(task(keeps, { data }));
  const changed = pool.dataset(path).filter(task(keeps, { data, setup }));
  expect([await groupsRead(plain), await plain.count()]).toEqual([1, 2]);
  expect([await groupsRead(changed), await changed.count()]).toEqual([4, 8191]);
});

test('a row group that is passed over is not read, and the rows after it keep their numbers', async () => {
  const path = await groupedFile();
  const bytes = readFileSync(path);
  const { row_groups: groups } = parquetMetadata(new Uint8Array(bytes).buffer);
  const startOf = ({ columns: [{ meta_data: meta }] }) => Number(meta.data_page_offset);
  writeFileSync(path, bytes.fill(0xff, startOf(groups[1]), startOf(groups[2])));
  const ends = pool.dataset(path).filter(({ n }) => n < 10 || n > 7000);
  expect(await ends.count()).toBe(1201);
  const fails = ({ n }) => {
    if (n === 7500) throw new Error('no');
  };
  await expect(ends.map(fails).count()).rejects.toThrow(/row 7,?501\b/);
});

test('the bounds of text from an old writer are not trusted, and those of signed numbers are', async () => {
  const path = await groupedFile();
  const text = readFileSync(path, 'latin1');
  const old = text.replace(/DuckDB version .{11}/, 'parquet-mr version 1.7.0 (');
  writeFileSync(path, old, 'latin1');
  expect(await groupsRead(pool.dataset(path).filter((row) => row.s === 'a1'))).toBe(4);
  expect(await groupsRead(pool.dataset(path).filter((row) => row.n === 1))).toBe(1);
});

test('the folders of other partitions are passed over', async () => {
  const folder = sandbox().path('parts');
  await query(`COPY (${SQL}) TO '${folder}' (FORMAT parquet, PARTITION_BY day)`);
  const rows = pool.dataset(folder).filter((row) => row.day === '2024-01-02' && row.odd > 0);
  expect(await rows.explain()).toMatch(/skip-splits: reads 1 of 8 row groups, in 1 of 8 files/);
  const [{ count }] = await query(
    `SELECT count(*)::INT AS count FROM (${SQL}) WHERE day = '2024-01-02' AND odd > 0`,
  );
  expect(await rows.count()).toBe(count);
});
