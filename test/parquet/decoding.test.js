import { readdirSync, readFileSync } from 'node:fs';
import { parquetMetadata, parquetReadObjects } from 'hyparquet';
import { compressors } from 'hyparquet-compressors';
import { ByteWriter, parquetWriteBuffer } from 'hyparquet-writer';
import { writeMetadata } from 'hyparquet-writer/src/metadata.js';
import { expect, test } from 'vitest';
import { everyWay, pool } from '../support/datasets.js';
import { query } from '../support/duckdb.js';
import { longTest } from '../support/effort.js';
import { coded } from '../support/errors.js';
import { duckFile } from '../support/parquet.js';
import { randomSource } from '../support/random.js';
import { openFilesIn, sandbox } from '../support/sandbox.js';
import { sharedFile } from '../support/shared-data.js';
import { range } from '../support/threads.js';

/** Spillway's value in the form that hyparquet gives, which has no Map and reads all bytes as text. */
function likeHyparquet(value, theirs) {
  if (value instanceof Uint8Array && typeof theirs === 'string') return Buffer.from(value).toString();
  if (typeof value === 'string' && typeof theirs === 'number')
    return Math.abs(value - theirs) <= 1e-15 * Math.abs(theirs) ? theirs : value;
  // It counts the nanoseconds of an INT96 from 1970.
  if (typeof value === 'string' && typeof theirs === 'bigint')
    return BigInt(Date.parse(`${value.slice(0, -6)}Z`)) * 1_000_000n + BigInt(value.slice(-6));
  if (value === null) return theirs === undefined ? undefined : null;
  if (typeof value !== 'object') return value;
  if (Array.isArray(value)) return value.map((each, index) => likeHyparquet(each, theirs?.[index]));
  const entries = value instanceof Map ? [...value] : Object.entries(value);
  return Object.fromEntries(entries.map(([key, each]) => [key, likeHyparquet(each, theirs?.[key])]));
}

test('every file of apache/parquet-testing gives the values that hyparquet gives', async (context) => {
  const folder = sharedFile('parquet-testing/', context);
  const names = readdirSync(folder).filter((name) => name.endsWith('.parquet'));
  expect(names.length).toBeGreaterThan(0);
  for (const name of names) {
    const file = new Uint8Array(readFileSync(folder + name)).buffer;
    const parsers = { timestampFromNanoseconds: (nanos) => nanos };
    const theirs = await parquetReadObjects({ file, compressors, parsers });
    const ours = await pool.dataset(folder + name).toArray();
    // The last row is in the year 290,000, whose negative nanoseconds hyparquet reads as unsigned.
    if (name.startsWith('int96_from_spark')) for (const rows of [ours, theirs]) rows.pop();
    expect(likeHyparquet(ours, theirs), name).toEqual(theirs);
  }
});

const leaf = (name, type, more) => ({ name, type, repetition_type: 'OPTIONAL', ...more });
const TEXT = { converted_type: 'UTF8' };

function fileOf(box, elements, columnData, options) {
  const schema = [{ name: 'root', num_children: columnData.length }, ...elements];
  return box.write('in.parquet', new Uint8Array(parquetWriteBuffer({ columnData, schema, ...options })));
}

test.each([
  ['PLAIN', 'SNAPPY', 300],
  ['PLAIN', 'UNCOMPRESSED', 2 ** 20],
  ['RLE_DICTIONARY', 'SNAPPY', 300],
  ['DELTA', 'SNAPPY', 5000],
])('sparse and odd values are read from %s pages in %s of %i bytes', async (kind, codec, pageSize) => {
  const { below, pick } = randomSource(pageSize);
  const sparse = (id, value) => (below(4) === 0 || (id > 900 && id < 3100) ? null : value);
  const rows = range(5000).map((id) => ({
    flag: sparse(id, below(3) === 0),
    small: sparse(id, below(2000) - 1000),
    large: sparse(id + 1000, BigInt(below(2 ** 31) - 2 ** 30) * 2n ** 20n),
    real: sparse(id, pick([0.5, Infinity, 1e-300, id])),
    text: sparse(-id, pick(['', 'é', '\ufeff😀', 'x'.repeat(below(400)), `n${id}`])),
    words: sparse(
      id,
      range(below(9) ? below(3) : 70).map((index) => sparse(0, `w${index}`)),
    ),
  }));
  const elements = [
    leaf('flag', 'BOOLEAN'),
    leaf('small', 'INT32'),
    leaf('large', 'INT64'),
    leaf('real', 'DOUBLE'),
    leaf('text', 'BYTE_ARRAY', TEXT),
    leaf('words', undefined, { converted_type: 'LIST', num_children: 1 }),
    { name: 'list', repetition_type: 'REPEATED', num_children: 1 },
    leaf('element', 'BYTE_ARRAY', TEXT),
  ];
  const rare = {
    small: 'DELTA_BINARY_PACKED',
    large: 'DELTA_BINARY_PACKED',
    real: 'BYTE_STREAM_SPLIT',
    text: 'DELTA_BYTE_ARRAY',
    words: 'DELTA_LENGTH_BYTE_ARRAY',
  };
  const encodingOf = (name) => (kind === 'DELTA' ? rare[name] : name === 'flag' ? 'PLAIN' : kind);
  const columnData = Object.keys(rows[0]).map((name) => ({
    name,
    data: rows.map((row) => row[name]),
    encoding: encodingOf(name),
  }));
  const box = sandbox();
  const input = fileOf(box, elements, columnData, { codec, pageSize, rowGroupSize: 4500 });
  const dataset = pool.dataset(input);
  expect(await dataset.toArray()).toEqual(rows);
  // A function makes splits start within pages.
  expect(await dataset.filter((row) => row.small % 7 === 0).toArray()).toEqual(
    rows.filter((row) => row.small % 7 === 0),
  );
});

test.each([
  [leaf('x', 'BYTE_ARRAY', TEXT), (id) => `t${id % 700}`],
  [leaf('x', 'DOUBLE'), (id) => id % 700],
])('a chunk may go on in plain pages once its dictionary is full', async (element, valueAt) => {
  const box = sandbox();
  const data = range(3000).map((id) => (id % 9 ? valueAt(id) : null));
  const written = (values, encoding) => {
    const bytes = readFileSync(
      fileOf(box, [element], [{ name: 'x', data: values, encoding }], { rowGroupSize: 3000 }),
    );
    return [bytes.subarray(4, -8 - bytes.readUInt32LE(bytes.length - 8)), bytes];
  };
  const [indexed, bytes] = written(data.slice(0, 1000), 'RLE_DICTIONARY');
  const pages = Buffer.concat([indexed, written(data.slice(1000), 'PLAIN')[0]]);
  const metadata = parquetMetadata(new Uint8Array(bytes).buffer);
  const [group] = metadata.row_groups;
  metadata.num_rows = group.num_rows = 3000n;
  Object.assign(group.columns[0].meta_data, {
    num_values: 3000n,
    total_compressed_size: BigInt(pages.length),
    total_uncompressed_size: 1_000_000n,
    statistics: undefined,
  });
  const footer = new ByteWriter();
  writeMetadata(footer, metadata);
  const magic = Buffer.from('PAR1');
  const input = box.write('mixed.parquet', Buffer.concat([magic, pages, footer.getBytes(), magic]));
  expect(await pool.dataset(input).toArray()).toEqual(data.map((x) => ({ x })));
});

test('Snappy may copy from further back than its own compressor does', async () => {
  const { below } = randomSource();
  const data = range(100_000).map(() => below(2 ** 31));
  data.splice(-16, 16, ...data.slice(100, 116));
  const SNAPPY = (bytes) => {
    const [head, literal] = [Buffer.alloc(8), bytes.length - 64];
    head.set([
      0x80 | (bytes.length & 0x7f),
      0x80 | ((bytes.length >> 7) & 0x7f),
      bytes.length >> 14,
      63 << 2,
    ]);
    head.writeUInt32LE(literal - 1, 4);
    const copy = Buffer.of((63 << 2) | 3, 0, 0, 0, 0);
    copy.writeUInt32LE(literal - 400, 1);
    return Buffer.concat([head, bytes.subarray(0, literal), copy]);
  };
  const columnData = [{ name: 'n', data, encoding: 'PLAIN' }];
  const options = { compressors: { SNAPPY }, rowGroupSize: data.length };
  const input = fileOf(sandbox(), [leaf('n', 'INT32')], columnData, options);
  expect((await pool.dataset(input).toArray()).map(({ n }) => n)).toEqual(data);
});

test('a character that is cut between two values is not UTF-8', async () => {
  const columnData = [{ name: 's', data: [Uint8Array.of(0xc3), Uint8Array.of(0xa9)] }];
  const input = fileOf(sandbox(), [leaf('s', 'BYTE_ARRAY')], columnData);
  await expect(pool.dataset(input, { types: { s: 'text' } }).toArray()).rejects.toEqual(
    coded('INPUT', /column 's' of .* holds text that is not UTF-8/),
  );
});

longTest('columns whose pages do not all fit in memory go through a spill file', async () => {
  const box = sandbox();
  const long = (seed) => `repeat(md5((range % 700 + ${seed})::TEXT), 30)`;
  const columns = range(8).map((index) => `if(range % 11 = ${index}, NULL, ${long(index)}) AS c${index}`);
  const sql = `SELECT range::INT AS id, [${long(9)}, NULL] AS list, ${columns} FROM range(4200)`;
  const input = await duckFile(box.path('in.parquet'), sql, 'DICTIONARY_SIZE_LIMIT 1000');
  const expected = await query(`FROM (${sql}) WHERE id % 50 = 1`);
  const some = (rows) => rows.filter((row) => row.id % 50 === 1).toArray();
  expect(await everyWay(box, (open) => some(open(input)))).toEqual(expected);
  expect(openFilesIn(box.spill)).toBe(0);
  const withoutFolder = (memory) => some(pool.dataset(input, { memory, tmpDir: box.path('none') }));
  await expect(withoutFolder('16MiB')).rejects.toEqual(coded('IO', /spill file/));
  expect(await withoutFolder('1GiB')).toEqual(expected);
});
