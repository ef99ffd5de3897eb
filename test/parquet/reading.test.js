import { createReadStream, readFileSync } from 'node:fs';
import { Readable } from 'node:stream';
import { parquetMetadata } from 'hyparquet';
import { ByteWriter, parquetWriteBuffer } from 'hyparquet-writer';
import { writeMetadata } from 'hyparquet-writer/src/metadata.js';
import { expect, test } from 'vitest';
import { everyWay, pool } from '../support/datasets.js';
import { query } from '../support/duckdb.js';
import { coded } from '../support/errors.js';
import { duckFile } from '../support/parquet.js';
import { memorySandbox, openFilesIn, sandbox } from '../support/sandbox.js';
import { range } from '../support/threads.js';

const SALES = `SELECT range::INT AS id, ['Oslo', 'São Paulo', 'a/b=c', NULL][1 + range % 4] AS city, (range % 12)::BIGINT AS month`;
const sales = (box, count, options) =>
  duckFile(box.path('in.parquet'), `${SALES} FROM range(${count})`, options);

/** The bytes of a file with another footer. */
function withFooter(bytes, change) {
  const metadata = parquetMetadata(new Uint8Array(bytes).buffer);
  for (const group of metadata.row_groups)
    for (const chunk of group.columns) chunk.meta_data.statistics = undefined;
  change(metadata);
  const writer = new ByteWriter();
  writeMetadata(writer, metadata);
  return Buffer.concat([
    bytes.subarray(0, -8 - metadata.metadata_length),
    writer.getBytes(),
    Buffer.from('PAR1'),
  ]);
}

test('rows come in order however row groups and pages are cut', async () => {
  const box = sandbox();
  const rows = range(900).map((id) => ({
    id,
    tags: id % 5 ? range(id % 4) : null,
    note: id % 3 ? `n${id}` : null,
  }));
  const element = { name: 'element', type: 'INT32', repetition_type: 'REQUIRED' };
  const schema = [
    { name: 'root', num_children: 3 },
    { ...element, name: 'id' },
    { name: 'tags', converted_type: 'LIST', repetition_type: 'OPTIONAL', num_children: 1 },
    { name: 'list', repetition_type: 'REPEATED', num_children: 1 },
    element,
    { name: 'note', type: 'BYTE_ARRAY', converted_type: 'UTF8', repetition_type: 'OPTIONAL' },
  ];
  const columnData = Object.keys(rows[0]).map((name) => ({ name, data: rows.map((row) => row[name]) }));
  const bytes = parquetWriteBuffer({ columnData, schema, rowGroupSize: [1, 7, 600], pageSize: 200 });
  const input = box.write('no-extension', new Uint8Array(bytes));
  expect(await everyWay(box, (open) => open(input).toArray())).toEqual(rows);
  expect(
    await everyWay(box, (open) =>
      open(input)
        .filter(() => true)
        .toArray(),
    ),
  ).toEqual(rows);
  expect(await pool.dataset(input).limit(9).toArray()).toEqual(rows.slice(0, 9));
  const failing = pool.dataset(input).map(({ id }) => (id === 800 ? id.no.field : id));
  await expect(failing.count()).rejects.toThrow(/no-extension, row 801: /);
  expect(openFilesIn(box.dir)).toBe(0);
});

test('only the columns that a plan needs are read, and a count needs none', async () => {
  const box = sandbox();
  const bytes = readFileSync(await sales(box, 100));
  const [{ meta_data: id }] = parquetMetadata(new Uint8Array(bytes).buffer).row_groups[0].columns;
  const rows = pool.dataset(
    box.write('in.parquet', bytes.fill(0xff, 4, 4 + Number(id.total_compressed_size))),
  );
  expect(await rows.count()).toBe(100);
  expect(await rows.sort('month:desc').limit(1).select(['city']).toArray()).toEqual([{ city: null }]);
  expect(await rows.group([], { last: 'max:month' }).toArray()).toEqual([{ last: 11n }]);
  expect(await rows.join(rows, { on: 'month' }).group('city_right').count()).toBe(4);
  await expect(rows.sort('month').toArray()).rejects.toEqual(
    coded('CORRUPT', /in.parquet is damaged in the column 'id'/),
  );
  await expect(rows.select(['town']).toArray()).rejects.toEqual(
    coded('OPTION', /no column 'town'.*'id', 'city', 'month'/),
  );
});

test('the folders that DuckDB makes give their columns back', async () => {
  const box = sandbox();
  await duckFile(box.path('sales'), `${SALES} FROM range(24)`, 'PARTITION_BY (city, month)');
  const expected = (await query(`${SALES} FROM range(24)`)).map((row) => ({
    ...row,
    month: BigInt(row.month),
  }));
  for (const source of [box.path('sales'), box.path('sales/**/*.parquet')])
    expect(await pool.dataset(source).sort('id').toArray()).toEqual(expected);
  expect(await pool.dataset(box.path('sales')).group('city').count()).toBe(4);
  expect(await pool.dataset(box.path('sales/city=Oslo/month=0/data_0.parquet')).toArray()).toEqual([
    { id: 0 },
    { id: 12 },
  ]);
});

test('files may order their columns differently, and sortFile refuses any other difference', async () => {
  const box = sandbox();
  const first = await duckFile(box.path('a.parquet'), `SELECT 1 AS n, 'x' AS s`);
  const both = async (sql) => pool.dataset([first, await duckFile(box.path('b.parquet'), sql)]).toArray();
  expect(JSON.stringify(await both(`SELECT 'y' AS s, 2 AS n`))).toBe('[{"n":1,"s":"x"},{"n":2,"s":"y"}]');
  for (const [sql, message] of [
    [`SELECT 1.5 AS n, 'y' AS s`, /column 'n' is DECIMAL\(2, 1\) in .*b.parquet, but INT32 in .*a.parquet/],
    ['SELECT 1 AS n', /column 's' of .*a.parquet is not in .*b.parquet/],
    [`SELECT 1 AS n, 'y' AS s, 1 AS t`, /column 't' of .*b.parquet is not in .*a.parquet/],
  ])
    await expect(
      pool.sortFile([first, await duckFile(box.path('b.parquet'), sql)], box.path('out.parquet'), {
        by: 'n',
      }),
    ).rejects.toEqual(coded('INPUT', message));
  await expect(pool.dataset([first, box.write('c.csv', 'n,s\n1,x\n')]).count()).rejects.toEqual(
    coded('INPUT', /c.csv is not a Parquet file/),
  );
});

test('types converts columns, and reads bytes as text', async () => {
  const sql = `SELECT 5::BIGINT AS n, 1.25 AS d, DATE '2024-01-02' AS day, 'abc'::BLOB AS s, '\\xFF'::BLOB AS b`;
  const input = await duckFile(sandbox().path('in.parquet'), sql);
  const typed = pool.dataset(input, {
    types: { n: 'number', d: 'number', day: 'date', s: 'text', b: 'text' },
  });
  expect(await typed.select(['n', 'd', 'day', 's']).toArray()).toEqual([
    { n: 5, d: 1.25, day: new Date('2024-01-02'), s: 'abc' },
  ]);
  await expect(typed.toArray()).rejects.toEqual(
    coded('INPUT', /column 'b' of .* holds text that is not UTF-8/),
  );
});

test('a stream is spooled, and leaves nothing behind', async () => {
  const box = sandbox();
  const input = await sales(box, 5000);
  const bytes = readFileSync(input);
  const expected = await pool.dataset(input).toArray();
  for (const stream of [createReadStream(input), Readable.from([bytes.subarray(0, 2), bytes.subarray(2)])])
    expect(await pool.dataset(stream, { tmpDir: box.spill }).toArray()).toEqual(expected);
  expect(openFilesIn(box.spill)).toBe(0);
});

const firstChunk = (metadata) => metadata.row_groups[0].columns[0].meta_data;
test.each([
  ['is empty', () => Buffer.alloc(0), 'CORRUPT', /cut off/],
  ['is cut off', (bytes) => bytes.subarray(0, -20), 'CORRUPT', /cut off/],
  ['is text', () => 'id,city\n1,Oslo\n', 'INPUT', /not a Parquet file/],
  ['is encrypted', (bytes) => bytes.fill('PARE', 0, 4).fill('PARE', bytes.length - 4), 'INPUT', /encrypted/],
  [
    'claims a huge footer',
    (bytes) => bytes.fill(0xff, bytes.length - 8, bytes.length - 4),
    'CORRUPT',
    /longer than the file/,
  ],
  [
    'claims a huge column',
    (bytes) => withFooter(bytes, (metadata) => (firstChunk(metadata).total_compressed_size = 2n ** 50n)),
    'CORRUPT',
    /outside the file/,
  ],
  [
    'claims more rows',
    (bytes) => withFooter(bytes, (metadata) => (metadata.num_rows = 2n ** 60n)),
    'CORRUPT',
    /add up/,
  ],
  [
    'claims more rows everywhere',
    (bytes) =>
      withFooter(bytes, (metadata) => {
        metadata.num_rows = metadata.row_groups[0].num_rows = 2n ** 38n;
        for (const chunk of metadata.row_groups[0].columns) chunk.meta_data.num_values = 2n ** 38n;
      }),
    'CORRUPT',
    /in the column 'id'/,
  ],
])('a file that %s is refused by name', async (_, change, code, message) => {
  const box = sandbox();
  const input = box.write('bad.parquet', change(readFileSync(await sales(box, 100))));
  const error = await pool
    .dataset(input)
    .write(box.path('out.csv'))
    .catch((thrown) => thrown);
  expect(error).toEqual(coded(code, message));
  expect([error.message.startsWith(input), box.list()]).toEqual([
    true,
    ['bad.parquet', 'in.parquet', 'spill'],
  ]);
});

test('a wrong byte anywhere gives a coded error, or as many rows as the file has', async () => {
  const box = memorySandbox();
  const sql = `${SALES}, range(range % 3) AS list FROM range(40)`;
  const bytes = readFileSync(
    await duckFile(box.path('in.parquet'), sql, 'COMPRESSION uncompressed, PARQUET_VERSION V2'),
  );
  const outcomes = new Set();
  for (let at = 0; at < bytes.length; at += 5) {
    const input = box.write(
      'bad.parquet',
      Buffer.from(bytes).fill(at % 2 ? 0xff : bytes[at] ^ 0x12, at, at + 1),
    );
    const outcome = await pool
      .dataset(input)
      .toArray()
      .then(
        ({ length }) => length,
        (error) => (error.message.includes(input) && error.code) || error,
      );
    outcomes.add(outcome);
  }
  expect([...outcomes].sort()).toEqual([40, 'SPILLWAY_CORRUPT', 'SPILLWAY_INPUT']);
});
