// A late row adds a column to an output, or widens one.

import { appendFileSync } from 'node:fs';
import { PassThrough, Readable } from 'node:stream';
import { text } from 'node:stream/consumers';
import { gunzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { everyWay, jsonLines, pool } from '../support/datasets.js';
import { query } from '../support/duckdb.js';
import { coded } from '../support/errors.js';
import { typesOf } from '../support/parquet.js';
import { randomSource } from '../support/random.js';
import { sandbox } from '../support/sandbox.js';
import { range } from '../support/threads.js';

/** More than two groups of rows. */
const LATE = `${'{"p":2,"s":{"q":1},"n":null}\n'.repeat(135_000)}{"p":2.5,"s":{"q":0.5,"r":true},"n":7,"m":"x"}\n`;
const COLUMNS = { p: 'DOUBLE', s: 'STRUCT(q DOUBLE, r BOOLEAN)', n: 'BIGINT', m: 'VARCHAR' };

async function expectWidened(path) {
  expect(await typesOf(path)).toEqual(COLUMNS);
  expect(
    await query(`SELECT count(*) AS rows, sum(p) AS p, sum(s.q) AS q, max(m) AS m FROM '${path}'`),
  ).toEqual([{ rows: 135_001, p: 270_002.5, q: 135_000.5, m: 'x' }]);
}

test('Parquet is the same from a file and from a stream, and its parts have one schema', async () => {
  const box = sandbox();
  const rows = pool.dataset(box.write('a.jsonl', LATE));
  expect((await rows.write(box.path('a.parquet'))).records).toBe(135_001);
  await expectWidened(box.path('a.parquet'));
  await pool.dataset(Readable.from([LATE]), { format: 'jsonl' }).write(box.path('b.parquet'));
  expect(box.read('b.parquet', 'hex') === box.read('a.parquet', 'hex')).toBe(true);
  await rows.writeParts(box.path('parts'), { format: 'parquet', rows: 100_000 });
  await expectWidened(box.path('parts/*.parquet'));
});

test('no function is called twice for a row', async () => {
  const box = sandbox();
  const calls = box.write('calls', '');
  const rows = pool.dataset({ values: range(70_000) }).map(
    new Function(
      'id',
      `
      if (id % 10000 === 0) process.getBuiltinModule('node:fs').appendFileSync(${JSON.stringify(calls)}, '.');
      return id < 69999 ? { p: 2 } : { p: 2.5, m: 'x' };`,
    ),
  );
  for (const name of ['a.arrow', 'a.csv']) {
    await rows.write(box.path(name));
    const written = pool.dataset(box.path(name), { types: 'infer' });
    expect(await written.group([], { p: 'sum:p', m: 'count:m' }).toArray()).toEqual([{ p: 140_000.5, m: 1 }]);
    appendFileSync(calls, name);
  }
  expect(box.read('calls')).toBe('.......a.arrow.......a.csv');
});

test('a table gets the columns of all rows, in the order of their first appearance', async () => {
  const box = sandbox();
  const { below, pick, shuffled } = randomSource(5);
  const names = range(12).map((index) => `f${index}`);
  const values = range(6000).map((id) => ({
    id,
    ...Object.fromEntries(
      shuffled(names.slice(0, id / 500))
        .slice(0, below(3))
        .map((name) => [name, pick(['a,b', 'x\ny', '"', 'é', 7])]),
    ),
  }));
  const path = box.write('a.jsonl', jsonLines(values));
  const columns = [...new Set(values.flatMap(Object.keys))];
  const cell = (value = '') => (/[",\n]/.test(value) ? `"${value.replaceAll('"', '""')}"` : value);
  const table = `${[columns, ...values.map((row) => columns.map((name) => cell(row[name])))].join('\n')}\n`;
  await everyWay(box, async (open) => {
    const rows = open(path);
    expect((await rows.write(box.path('a.csv'))).bytes).toBe(Buffer.byteLength(table));
    expect(box.read('a.csv')).toBe(table);
    await rows.map((row) => row).write(box.path('a.csv.gz'));
    expect(String(gunzipSync(box.read('a.csv.gz', null)))).toBe(table);
    const stream = new PassThrough();
    const [written] = await Promise.all([text(stream), rows.write(stream, { format: 'csv' })]);
    expect(written).toBe(table);
  });
  await pool.dataset(path).writeParts(box.path('parts'), { format: 'csv' });
  expect(box.read('parts/part-00000.csv')).toBe(table);
  expect(box.list().filter((name) => name.startsWith('.'))).toEqual([]);
});

test('from a stream to a stream, a late column is an error that names the remedy', async () => {
  const rows = pool.dataset(Readable.from(['{"d":1}\n{"d":2,"m":"x"}\n']), { format: 'jsonl' });
  await expect(rows.write(new PassThrough(), { format: 'csv' })).rejects.toThrow(
    coded('INPUT', /'m'.*--columns/),
  );
});

test('a row that was written before its table gained columns has the quotes that it would have had with them', async () => {
  const box = sandbox();
  const early = [{ a: '' }, { a: 'x;y' }, { a: 'Source: é' }, { a: ' two\nlines "q"' }, { a: '#1' }];
  const values = [...early, { a: 'Total', b: 5 }, ...early];
  await pool.dataset({ values }).write(box.path('known.csv'), { columns: ['a', 'b'] });
  const late = await everyWay(box, async (open) => {
    await open({ values }).write(box.path('late.csv'));
    return box.read('late.csv');
  });
  expect(late).toBe(box.read('known.csv'));
});
