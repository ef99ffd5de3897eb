// `describe`, `schema` and `types: 'infer'`.

import { Readable } from 'node:stream';
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { everyWay, jsonLines, pool } from '../support/datasets.js';
import { query } from '../support/duckdb.js';
import { coded } from '../support/errors.js';
import { duckFile } from '../support/parquet.js';
import { randomSource } from '../support/random.js';
import { sandbox } from '../support/sandbox.js';
import { range } from '../support/threads.js';

const typesIn = (fields) => Object.fromEntries(fields.map(({ name, type }) => [name, type]));
const column = (cells) => `v\tw\n${cells.map((cell) => `${cell}\tx\n`).join('')}`;

test('the figures are those of DuckDB, whatever the threads and however the rows come', async () => {
  const box = sandbox();
  const { below, pick } = randomSource(3);
  const lines = range(30_000).map((id) => [
    id - 70,
    below(9) ? (below(2e6) - 1e6) / 100 : '',
    pick(['Oslo', '"Zürich, ""CH"""', '𝔸', 'Ａ', '', 'NA']),
    `k${below(9000)}`,
    new Date(below(3000) * 864e5).toJSON().slice(0, 10),
  ]);
  const path = box.write('a.csv', `id,amount,city,key,day\n${lines.join('\n')}\n`);
  const fields = await everyWay(box, (open) => open(path).describe());
  expect(typesIn(fields)).toEqual({ id: 'integer', amount: 'number', city: 'text', key: 'text', day: 'day' });
  for (const { name, type, count, missing, distinct, min, max, mean } of fields) {
    const isNumber = type === 'integer' || type === 'number';
    const value = isNumber ? `${name}::DOUBLE` : name;
    const [right] = await query(`
      SELECT count(${name}) AS count, count(DISTINCT ${value}) AS distinct, min(${value}) AS min, max(${value}) AS max,
        ${isNumber ? `avg(${name}::DECIMAL(18, 2))` : 'NULL'} AS mean
      FROM read_csv('${path}', all_varchar = true)`);
    expect([count, missing, min, max]).toEqual([right.count, 30_000 - right.count, right.min, right.max]);
    expect(Math.abs(distinct - right.distinct)).toBeLessThanOrEqual(distinct > 2048 ? distinct * 0.02 : 0);
    expect(mean).toEqual(isNumber ? expect.closeTo(right.mean, 9) : null);
  }
  const rows = pool.dataset(path);
  expect(await rows.map((row) => structuredClone(row)).describe()).toEqual(fields);
  expect(await rows.shuffle().describe()).toEqual(fields);
});

const LONG = 'x'.repeat(2000);
test.each([
  [['1', '-20', '', '0'], 'integer', -20, 1, [1, -20, null, 0]],
  [['7', '007'], 'text', '007', '7'],
  [['+5', '6'], 'text', '+5', '6'],
  [['12E3', '6'], 'text', '12E3', '6'],
  [['1', '2.50', '1e-3'], 'number', 0.001, 2.5, [1, 2.5, 0.001]],
  [['1,5', '2,125'], 'number', 1.5, 2.125, [1.5, 2.125]],
  [['1,234', '5'], 'text', '1,234', '5'],
  [['0.30000000000000004', '1'], 'number', 0.1 + 0.2, 1, [0.1 + 0.2, 1]],
  [['12345678901234567.89', '1'], 'text', '1', '12345678901234567.89'],
  [['9007199254740993', '1'], 'bigint', 1n, 9007199254740993n, [9007199254740993n, 1n]],
  [['9007199254740993', '1.5'], 'text', '1.5', '9007199254740993'],
  [['9223372036854775808', '1'], 'text', '1', '9223372036854775808'],
  [['1', 'NA', '\\N'], 'integer', 1, 1, [1, null, null]],
  [['NA', 'NO'], 'text', 'NA', 'NO'],
  [['TRUE', 'false'], 'boolean', false, true, [true, false]],
  [['2024-02-29', '1999-01-01'], 'day', '1999-01-01', '2024-02-29'],
  [['2023-02-29', '1999-01-01'], 'text', '1999-01-01', '2023-02-29'],
  [
    ['1970-01-01T00:00:01Z', '1970-01-01T01:00:00.5+01:00'],
    'date',
    new Date(500),
    new Date(1000),
    [new Date(1000), new Date(500)],
  ],
  [
    ['2020-01-01T00:00:00.000001Z', '2020-01-01T00:00:00Z'],
    'timestamp',
    '2020-01-01T00:00:00Z',
    '2020-01-01T00:00:00.000001Z',
  ],
  [
    ['2020-01-01 10:20:30'],
    'timestamp',
    '2020-01-01T10:20:30',
    '2020-01-01T10:20:30',
    ['2020-01-01T10:20:30'],
  ],
  [['9999-12-31 00:00:00'], 'text', '9999-12-31 00:00:00', '9999-12-31 00:00:00'],
  [[`${LONG}b`, `${LONG}a`, `${LONG}c`], 'text', `${LONG}a`, `${LONG}c`],
])(
  'infer and describe agree on the narrowest type that alters no value: %#',
  async (cells, type, min, max, values = cells) => {
    const path = sandbox().write('a.tsv', column(cells));
    const [field] = await pool.dataset(path).describe();
    expect(field).toMatchObject({ name: 'v', type, min, max });
    const inferred = pool.dataset(path, { types: 'infer' });
    expect((await inferred.toArray()).map(({ v }) => v)).toEqual(values);
    expect((await inferred.schema())[0]).toEqual({ name: 'v', type });
  },
);

test('infer looks at the last row too, in a file and in a stream, and reports a bad row once', async () => {
  const box = sandbox();
  const text = `a,b,c\n${'1,1,1\n'.repeat(20_000)}1,2,3,4\n1,1.5,01\n`;
  const sources = [
    () => box.write('a.csv', text),
    () => Readable.from([text]),
    () => Readable.from([gzipSync(text)]),
  ];
  for (const source of sources) {
    const rows = pool.dataset(source(), { types: 'infer', rejects: box.path('bad.jsonl'), memory: '256KiB' });
    expect((await rows.toArray()).slice(-2)).toEqual([
      { a: 1, b: 1, c: '1' },
      { a: 1, b: 1.5, c: '01' },
    ]);
    expect(rows.stats.rejected).toBe(1);
  }
  const once = pool.dataset(Readable.from([text]), { types: 'infer', rejects: box.path('bad.jsonl') });
  await once.count();
  await expect(once.count()).rejects.toThrow(coded('OPTION', /already/));
});

test('under strict, NA is text', async () => {
  const path = sandbox().write('a.tsv', column(['1', 'NA']));
  expect((await pool.dataset(path, { strict: true }).describe())[0]).toMatchObject({
    type: 'text',
    missing: 0,
  });
  const [field] = await pool.dataset(path, { strict: true, nulls: ['NA'] }).describe();
  expect(field).toMatchObject({ type: 'integer', missing: 1 });
});

test('JSON keeps its types, and its fields are listed as they first appear', async () => {
  const box = sandbox();
  const rows = [{ n: 1, id: '5', on: '2020-01-02', tags: ['a'] }, ...Array(3000).fill({ n: 2 })];
  const path = box.write('a.jsonl', jsonLines([...rows, { n: 0.5, user: { a: 1 }, id: null }]));
  const rare = { count: 1, missing: 3001, distinct: 1, min: null, max: null, mean: null };
  expect(await everyWay(box, (open) => open(path).describe())).toEqual([
    {
      name: 'n',
      type: 'number',
      count: 3002,
      missing: 0,
      distinct: 3,
      min: 0.5,
      max: 2,
      mean: 6001.5 / 3002,
    },
    { ...rare, name: 'id', type: 'text', min: '5', max: '5' },
    { ...rare, name: 'on', type: 'day', min: '2020-01-02', max: '2020-01-02' },
    { ...rare, name: 'tags', type: 'list' },
    { ...rare, name: 'user', type: 'struct' },
  ]);
  expect((await pool.dataset(path, { types: 'infer' }).toArray())[0]).toEqual(rows[0]);
});

test('a mean is exact, and so does not depend on the order of the rows', async () => {
  const values = [1e300, 1, 1.7e308, 1.7e308, -1e300, -1.7e308, -1.7e308, 3].map((v) => ({ v }));
  expect((await pool.dataset({ values }).describe())[0].mean).toBe(0.5);
});

test('Parquet is described in its own types', async () => {
  const path = await duckFile(
    sandbox().path('a.parquet'),
    `SELECT i, i::INT AS n, (i * 4.5)::DECIMAL(30, 2) AS price, DATE '2020-01-01' + i::INT AS day, i::VARCHAR AS code FROM range(4) t(i)`,
  );
  const rows = pool.dataset(path);
  expect(
    (await rows.describe()).map(({ type, min, max, mean, distinct }) => [type, min, max, mean, distinct]),
  ).toEqual([
    ['bigint', 0n, 3n, 1.5, 4],
    ['integer', 0, 3, 1.5, 4],
    ['decimal(30,2)', '0.00', '13.50', 6.75, 4],
    ['day', '2020-01-01', '2020-01-04', null, 4],
    ['text', '0', '3', null, 4],
  ]);
  expect(typesIn(await rows.schema())).toEqual(typesIn(await rows.describe()));
});

test('lines, arrays and empty tables are described too', async () => {
  const box = sandbox();
  const describe = async (name, text, options) =>
    typesIn(await pool.dataset(box.write(name, text), options).describe());
  expect(await describe('a.txt', '1\n2\n')).toEqual({ line: 'text' });
  expect(await describe('a.csv', '1,a\n2,b\n', { header: false })).toEqual({ 1: 'integer', 2: 'text' });
  expect(await describe('b.csv', 'a,b\n')).toEqual({ a: 'text', b: 'text' });
  expect(await describe('c.csv', '')).toEqual({});
  expect(await pool.dataset(box.path('a.csv'), { header: false, types: 'infer' }).toArray()).toEqual([
    [1, 'a'],
    [2, 'b'],
  ]);
});

test('schema follows the steps, and calls no function', async () => {
  const box = sandbox();
  const never = () => {
    throw new Error('called');
  };
  const orders = pool.dataset(box.write('a.csv', 'id,price,zip\n1,2,3\n'), { types: { price: 'number' } });
  const users = pool.dataset(box.write('b.jsonl', '{"id":"9","age":3,"at":{},"no":null}\n'));
  const schema = async (rows) => (await rows.schema()).map(({ name, type }) => `${name} ${type}`).join();
  expect(await schema(orders.filter(never))).toBe('id text,price number,zip text');
  expect(await schema(orders.select(['zip', 'price']))).toBe('zip text,price number');
  expect(await schema(orders.group('zip', { n: 'count', sum: 'sum:price' }))).toBe(
    'zip text,n integer,sum number',
  );
  expect(await schema(users.filter(never))).toBe('id text,age integer,at struct,no any');
  expect(await schema(orders.join(users, { on: 'id' }))).toMatch(
    /^id text,price number,zip text,age integer/,
  );
  expect(await schema(users.map(never).select(['x']))).toBe('x any');
  expect(await schema(pool.dataset({ values: [{ at: new Date(0) }] }))).toBe('at date');
});
