import { mkdirSync, readdirSync } from 'node:fs';
import { dirname } from 'node:path';
import { fileURLToPath } from 'node:url';
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { everyWay, pool } from '../support/datasets.js';
import { query } from '../support/duckdb.js';
import { duckFile } from '../support/parquet.js';
import { withPyarrow } from '../support/python.js';
import { sandbox } from '../support/sandbox.js';

function tree(box, contents) {
  for (const [name, content] of Object.entries(contents)) {
    mkdirSync(dirname(box.path(name)), { recursive: true });
    box.write(name, content);
  }
}

test.each([
  ['csv', (n) => `n\n${n}\n`, String],
  ['tsv.gz', (n) => gzipSync(`n\n${n}\n`), String],
  ['jsonl', (n) => `{"n":${n}}\n`, Number],
  ['json', (n) => `[{"n":${n}}]`, Number],
])('folders give their columns to %s', async (extension, contentOf, typed) => {
  const box = sandbox();
  const folders = ['c=__HIVE_DEFAULT_PARTITION__/y=2024', 'c=x%2F%C3%A9/y=2023', 'c=x%2F%C3%A9/y=2024'];
  tree(
    box,
    Object.fromEntries(folders.map((folder, n) => [`h/${folder}/part-00000.${extension}`, contentOf(n)])),
  );
  const rows = [
    [null, 2024],
    ['x/é', 2023],
    ['x/é', 2024],
  ].map(([c, y], n) => ({ n: typed(n), c, y: typed(y) }));
  expect(await everyWay(box, async (open) => JSON.stringify(await open(box.path('h')).toArray()))).toBe(
    JSON.stringify(rows),
  );
  const sums = (by, options) =>
    everyWay(box, (open) => open(box.path('h'), options).group(by, { n: 'sum:n' }).toArray());
  expect(await sums([])).toEqual([{ n: 3 }]);
  expect(await sums('y', { types: { y: 'bigint' } })).toEqual([
    { y: 2023n, n: 1 },
    { y: 2024n, n: 2 },
  ]);
  expect(await sums('c')).toEqual([
    { c: 'x/é', n: 3 },
    { c: null, n: 0 },
  ]);
});

test.each(['csv', 'parquet'])('only the folders below the one that is named count, in %s', async (format) => {
  const box = sandbox();
  const sales = box.path('run=7/sales');
  mkdirSync(dirname(sales));
  await query(
    `COPY (SELECT 'v' AS n, c, 'z' AS d FROM (VALUES ('x'), ('y')) AS t(c)) TO '${sales}' (FORMAT ${format}, PARTITION_BY (c, d))`,
  );
  const fieldsOf = async (source) => Object.keys((await pool.dataset(source).toArray())[0]).join();
  const files = ['x', 'y'].map((c) => `${sales}/c=${c}/d=z/data_0.${format}`);
  for (const source of [
    sales,
    `${sales}/`,
    `${sales}/../sales`,
    `${sales}/*/*/*`,
    `${sales}/c=x*/**/*.${format}`,
    files,
  ])
    expect(await fieldsOf(source)).toBe('n,c,d');
  expect(await fieldsOf(box.path('run=*/sales/'))).toBe('n,run,c,d');
  expect(await fieldsOf(`${sales}/c=x`)).toBe('n,d');
  expect(await fieldsOf(files[0])).toBe('n');
});

test('a folder stands in for a column that only other files have', async () => {
  const box = sandbox();
  tree(box, {
    'h/c=x/a.csv': 'c,n\nown,1\n',
    'h/c=y/a.csv': 'n\n2\n',
    'j/c=x/a.jsonl': '{"c":"own"}\n{"u":{"c":1}}\n',
  });
  const { warnings } = await pool.dataset(box.path('h')).write(box.path('out.csv'));
  expect([box.read('out.csv'), warnings]).toEqual(['c,n\nown,1\ny,2\n', []]);
  expect(await pool.dataset(box.path('j')).toArray()).toEqual([{ c: 'own' }, { u: { c: 1 }, c: 'x' }]);
});

const VALUES = {
  zip: ['10115', '20095', null],
  flag: [null, false, true],
  price: [9.5, 10, -1e21],
  big: [1n, -(2n ** 63n), null],
  at: [new Date('2024-01-02T03:04:05.678Z'), null, new Date(0)],
  text: ['', null, '__HIVE_DEFAULT_PARTITION__'],
};

test.each(['parquet', 'arrow'])('the folders of %s give back the types that were written', async (format) => {
  const box = sandbox();
  const values = [0, 1, 2, 0, 1].map((at, id) => ({
    id: BigInt(id),
    ...Object.fromEntries(Object.entries(VALUES).map(([name, list]) => [name, list[at]])),
  }));
  let count = 0;
  for (const partitionBy of [Object.keys(VALUES), ['text']]) {
    const rows = await everyWay(box, async (open) => {
      await open({ values }).writeParts(box.path(`parts${++count}`), { format, partitionBy, rows: 1 });
      return open(box.path(`parts${count}`))
        .sort('id')
        .toArray();
    });
    expect(rows).toEqual(values);
  }
  const columns = `1::TINYINT AS a, 2::UBIGINT AS b, 0.1::FLOAT AS c, 1.50::DECIMAL(5,2) AS d, DATE '2024-01-02' AS e,
    TIMESTAMP '2024-01-02 03:04:05.678901' AS f, TIME '01:02:03' AS g, uuid() AS h, NULL::INT AS i`;
  const input = await duckFile(box.path('in.parquet'), `SELECT 'x' AS v, ${columns}`);
  await pool.dataset(input).writeParts(box.path('typed'), { format, partitionBy: [...'abcdefghi'] });
  await pool.dataset(box.path('typed')).write(box.path('out.parquet'));
  const spelled = (path) =>
    query(`SELECT typeof(COLUMNS(*)) || coalesce(COLUMNS(*)::TEXT, '') FROM '${path}'`);
  expect(await spelled(box.path('out.parquet'))).toEqual(await spelled(input));
});

const TEXTS = ['é', '日本 😀', 'a/b=c', '50%', '%41', 'NULL', 'a+b', '', null];
const NAMES = ['my key', 'größe (%)'];

async function oddFolder(box) {
  const values = TEXTS.map((text, id) => ({ id, [NAMES[0]]: text, [NAMES[1]]: 'x' }));
  await pool.dataset({ values }).writeParts(box.path('odd'), { format: 'parquet', partitionBy: NAMES });
  // As in Hive, the folder of empty text is that of a missing value.
  return values.map((row) => ({ ...row, [NAMES[0]]: row[NAMES[0]] || null }));
}

test('DuckDB reads the names and values of folders, which have nothing that Spark would misread', async () => {
  const box = sandbox();
  const expected = await oddFolder(box);
  expect(await query(`FROM '${box.path('odd')}/**/*.parquet' ORDER BY id`)).toEqual(expected);
  expect(readdirSync(box.path('odd')).filter((name) => /=$|%[89a-f]/i.test(name))).toEqual([]);
});

test('pyarrow reads the names and values of folders', async (context) => {
  const box = sandbox();
  const expected = await oddFolder(box);
  const script = `import pyarrow.dataset as ds
print(json.dumps(ds.dataset(sys.argv[1], partitioning='hive').to_table().sort_by('id').to_pylist()))`;
  expect(await withPyarrow(context, script, box.path('odd'))).toEqual(expected);
});

test('a field whose name would hide its folder loses no row', async () => {
  const box = sandbox();
  const values = [{ v: 'x', '.a': 'y', _id: 'z', 'a/%41=': 'w' }];
  await pool
    .dataset({ values })
    .writeParts(box.path('out'), { format: 'parquet', partitionBy: ['.a', '_id', 'a/%41='] });
  expect(await pool.dataset(box.path('out')).toArray()).toEqual(values);
});

// Release 0.3.0 wrote these folders, and read them so.
test('folders that were written before their types were noted read as they did', async () => {
  const box = sandbox();
  const golden = (format) => pool.dataset(fileURLToPath(new URL(`golden/${format}`, import.meta.url)));
  expect(await golden('parquet').toArray()).toEqual([
    { id: 'a', at: { zip: '10115' }, 'my key': 'é', 'at.zip': 10115n },
    { id: 'b', at: { zip: '7' }, 'my key': '', 'at.zip': 7n },
    { id: 'c', at: { zip: '7' }, 'my key': null, 'at.zip': 7n },
  ]);
  for (const [format, text] of [
    ['csv', 'id,my key,at\na,é,"{""zip"":""10115""}"\nb,,"{""zip"":""7""}"\nc,,"{""zip"":""7""}"\n'],
    [
      'jsonl',
      '{"id":"a","my key":"é","at":{"zip":"10115"}}\n{"id":"b","my key":"","at":{"zip":"7"}}\n{"id":"c","at":{"zip":"7"}}\n',
    ],
  ]) {
    await golden(format).write(box.path(`out.${format}`));
    expect(box.read(`out.${format}`)).toBe(text);
  }
});
