// `nulls`, the types that a format with types keeps, and paths into nested fields.

import { expect, test } from 'vitest';
import { everyWay, jsonLines, pool } from '../support/datasets.js';
import { coded } from '../support/errors.js';
import { spelled, typesOf } from '../support/parquet.js';
import { sandbox } from '../support/sandbox.js';

const TYPES = { n: 'integer', day: 'day', at: 'timestamp', price: 'decimal(20,2)' };
const COLUMNS = { n: 'BIGINT', day: 'DATE', at: 'TIMESTAMP WITH TIME ZONE', price: 'DECIMAL(20,2)' };
const TABLE = `n,day,at,price
10,4 March 2021,2021-03-04T10:20:30.123456789Z,"1,000.5"
9.0,2020-02-29,2021-03-04 11:20:30.000001+01:00,123456789012345678.01
,,,
10,2021-03-04,2021-03-04T10:20:30Z,-9
`;
const ROWS = [
  { n: 10, day: '2021-03-04', at: '2021-03-04T10:20:30.123456789Z', price: '1000.50' },
  { n: 9, day: '2020-02-29', at: '2021-03-04T10:20:30.000001Z', price: '123456789012345678.01' },
  { n: null, day: null, at: null, price: null },
  { n: 10, day: '2021-03-04', at: '2021-03-04T10:20:30Z', price: '-9.00' },
];

test('integers, days, timestamps and decimals keep every digit, and compare by what they stand for', async () => {
  const box = sandbox();
  const tables = [box.write('a.csv', TABLE), box.write('a.jsonl', jsonLines(ROWS)), { values: ROWS }];
  for (const source of tables)
    await everyWay(box, async (open) => {
      const rows = open(source, { types: TYPES });
      expect(await rows.toArray()).toEqual(ROWS);
      expect(await rows.sort('price').toArray()).toEqual([3, 0, 1, 2].map((at) => ROWS[at]));
      expect(await rows.select(['at']).sort('at').toArray()).toEqual(
        [3, 1, 0, 2].map((at) => ({ at: ROWS[at].at })),
      );
      expect(await rows.group('day', { n: 'sum:n', total: 'sum:price', last: 'max:at' }).toArray()).toEqual([
        { day: '2020-02-29', n: 9, total: '123456789012345678.01', last: '2021-03-04T10:20:30.000001000Z' },
        { day: '2021-03-04', n: 20, total: '991.50', last: ROWS[0].at },
        { day: null, n: null, total: null, last: null },
      ]);
    });
});

test.each([
  ['integer', '1.5'],
  ['integer', '9007199254740993'],
  ['day', '2021-03-04T10:00:00Z'],
  ['day', '2021-02-30'],
  ['timestamp', 'soon'],
  ['decimal(4,2)', '1.234'],
  ['decimal(4,2)', '100'],
])('a %s does not alter %s, but refuses it', async (type, cell) => {
  const rows = pool.dataset(sandbox().write('a.csv', `k,v\na,${cell}\n`), { types: { v: type } });
  await expect(rows.count()).rejects.toThrow(coded('INPUT', /a\.csv, line 2: .* in the field 'v' is not a/));
});

test('a type or a list of nulls that makes no sense is refused at once', () => {
  for (const v of ['decimal(2,3)', 'decimal(39,0)', 'decimal', 'int'])
    expect(() => pool.dataset('a.csv', { types: { v } })).toThrow(coded('OPTION', /decimal\(18,2\)/));
  expect(() => pool.dataset('a.csv', { nulls: 'NA' })).toThrow(coded('OPTION', /nulls/));
});

test.each(['parquet', 'arrow'])(
  'with declared types, the schema of %s does not depend on the values',
  async (format) => {
    const box = sandbox();
    const [output, copy] = [box.path(`a.${format}`), box.path('copy.parquet')];
    const expectColumns = async (expected) => {
      await pool.dataset(output).write(copy);
      expect(Object.entries(await typesOf(copy))).toEqual(Object.entries(expected));
    };
    for (const values of [ROWS, [], [ROWS[2]], [{ price: 1, day: null, n: 1 }]]) {
      const path = box.write('a.jsonl', jsonLines(values));
      await pool.dataset(path, { types: TYPES }).write(output);
      await expectColumns(COLUMNS);
      await pool.dataset({ values }).write(output, { types: TYPES });
      await expectColumns(COLUMNS);
      await pool.dataset(path, { types: TYPES }).group('day', { rows: 'count', n: 'sum:n' }).write(output);
      await expectColumns({ day: 'DATE', rows: 'BIGINT', n: 'BIGINT' });
    }
    await pool.dataset(box.write('a.csv', TABLE), { types: TYPES }).write(output);
    await expectColumns(COLUMNS);
    expect((await pool.dataset(output).toArray())[0]).toEqual({ ...ROWS[0], n: 10n });
  },
);

test('a path names a field within others, in a source and in an output', async () => {
  const box = sandbox();
  const values = [{ id: 1, meta: { score: '2', tag: 'a' } }, { id: 2, meta: null }, { id: 3 }];
  const types = { 'meta.score': 'number' };
  const path = box.write('a.jsonl', jsonLines(values));
  const [one, two, three] = ['a', 'b', 'c'].map((name) => box.path(`${name}.parquet`));
  await pool.dataset({ values }).write(one);
  for (const source of [path, { values }, one]) {
    const rows = pool.dataset(source, { types });
    expect((await rows.sort('id').toArray())[0].meta).toEqual({ score: 2, tag: 'a' });
    expect((await rows.map((row) => row.meta?.score).toArray())[0]).toBe(2);
    await rows.write(two);
    await pool.dataset(source).write(three, { types });
    for (const file of [two, three])
      expect(await typesOf(file)).toEqual({ id: 'BIGINT', meta: 'STRUCT(score DOUBLE, tag VARCHAR)' });
  }
  await pool.dataset({ values: values.slice(1) }, { types }).write(two);
  expect(await spelled(`SELECT typeof(meta) AS t FROM '${two}' LIMIT 1`)).toEqual([
    "{'t': 'STRUCT(score DOUBLE)'}",
  ]);
});

test('words such as NA are null among numbers and dates, with a warning, unless bad rows are asked about', async () => {
  const box = sandbox();
  const path = box.write('a.csv', 'k,v,at\nNA,1,N/A\nb,NA,\\N\nb,n/a,NULL\n');
  const types = { v: 'number', at: 'date' };
  const { rows, warnings } = await everyWay(box, async (open) => {
    const all = open(path, { types }).sort('v');
    return {
      rows: await all.toArray(),
      warnings: all.stats.warnings.map(({ message }) => message),
    };
  });
  expect(rows.map(Object.values)).toEqual([
    ['NA', 1, null],
    ['b', null, null],
    ['b', null, null],
  ]);
  expect(warnings).toEqual([
    expect.stringMatching(/a\.csv, line 2: 'N\/A' in the field 'at' was taken for null.*--null/),
    expect.stringMatching(/a\.csv, line 3: 'NA' in the field 'v' was taken for null/),
  ]);
  await expect(pool.dataset(path, { types, strict: true }).count()).rejects.toThrow(
    coded('INPUT', /line 2: .*--null/),
  );
  expect(await pool.dataset(path, { types, rejects: box.path('bad.jsonl') }).count()).toBe(0);
});

test('the cells of nulls are null in every column, with no warning', async () => {
  const box = sandbox();
  const path = box.write('a.csv', 'k,v,at,ok\n-,-999,1900-01-01,-\nb,-,-,true\nb,2,1970-01-01,-\n');
  const options = {
    types: { v: 'number', at: 'date', ok: 'boolean' },
    nulls: ['-', '-999', '1900-01-01'],
    strict: true,
  };
  await everyWay(box, async (open) => {
    const rows = open(path, options);
    expect((await rows.toArray()).map(Object.values)).toEqual([
      [null, null, null, null],
      ['b', null, null, true],
      ['b', 2, new Date(0), null],
    ]);
    expect(rows.stats.warnings).toEqual([]);
    expect(await rows.group([], { k: 'count:k', v: 'sum:v' }).toArray()).toEqual([{ k: 2, v: 2 }]);
  });
});

test('with nulls, the columns of a table with no header still count from 1', async () => {
  const rows = pool.dataset(sandbox().write('a.csv', 'b,1\n-,3\na,2\n'), { header: false, nulls: ['-'] });
  expect(await rows.sort('1').select([2]).toArray()).toEqual([['2'], ['1'], ['3']]);
});

test('a field of types that no row has gives one warning', async () => {
  const box = sandbox();
  const values = [...Array(3000).fill({ a: 1 }), { a: 1, late: 1 }];
  const types = { a: 'number', late: 'number', prize: 'number' };
  for (const source of [box.write('a.jsonl', jsonLines(values)), { values }]) {
    const { warnings } = await everyWay(box, async (open) => ({
      warnings: (await open(source, { types }).write(box.path('b.jsonl'))).warnings,
    }));
    expect(warnings.map(({ message }) => message)).toEqual([
      expect.stringMatching(/^No row has the field 'prize', which types/),
    ]);
  }
});
