// DuckDB is the judge of what Spillway reads and writes.

import { existsSync, readdirSync } from 'node:fs';
import { expect, test } from 'vitest';
import { ROOT } from '../support/command.js';
import { everyWay, pool } from '../support/datasets.js';
import { query } from '../support/duckdb.js';
import { EFFORT } from '../support/effort.js';
import { coded } from '../support/errors.js';
import { duckFile, expectSameFile, spelled, typesOf } from '../support/parquet.js';
import { sandbox } from '../support/sandbox.js';

const SEED = Number(process.env.SEED ?? 1);
const SAMPLES = `${ROOT}../shared/data/parquet-testing`;

/** Expressions of `h`, which is a random 64-bit number, and of `n`, which is a small one with a sign. */
const COLUMNS = {
  flag: 'h % 2 = 0',
  i8: 'n::TINYINT',
  u8: '(h % 256)::UTINYINT',
  i16: '(n * 300)::SMALLINT',
  i32: '(h % 4294967296 - 2147483648::HUGEINT)::INTEGER',
  u32: '(h % 4294967296)::UINTEGER',
  i64: '(h - 9223372036854775808::HUGEINT)::BIGINT',
  near: '9007199254740992 + n',
  u64: 'h',
  f32: '(n / 7)::FLOAT',
  f64: `[n / 7, 'inf'::DOUBLE, '-inf'::DOUBLE, 5e-324][1 + (h % 4)::INT]`,
  d4: '(n / 100)::DECIMAL(4, 3)',
  d18: `(n || '23456789012.345')::DECIMAL(18, 3)`,
  d38: `(n || '234567890123456789.' || h % 1000000007)::DECIMAL(38, 12)`,
  close: `('12345678901234567890.' || h % 97)::DECIMAL(30, 2)`,
  word: `['é', 'z', '😀', '\ufeffa', 'Z', '10', '9'][1 + (h % 7)::INT]`,
  text: `repeat(h::VARCHAR, 1 + (h % 20)::INT)`,
  bytes: `unhex(lpad(hex(h), 16, '0'))`,
  day: `DATE '1970-01-01' + n * 30000`,
  time: `TIME '00:00:00' + to_microseconds((h % 86400000000)::BIGINT)`,
  millis: `make_timestamp(n::BIGINT * 123456789000)::TIMESTAMP_MS`,
  micros: 'make_timestamp(n::BIGINT)',
  ancient: `TIMESTAMP '0001-01-01 00:00:00' + to_years(n + 100)`,
  zoned: 'make_timestamp(n::BIGINT * 12345678901234)::TIMESTAMPTZ',
  nanos: 'make_timestamp_ns(1700000000000000000 + n)',
  id: 'md5(h::VARCHAR)::UUID',
  list: 'range(n % 4, 2)',
  decimals: '[(n / 10)::DECIMAL(5, 1)]',
  point: `{ 'y': n % 3, 'x': make_timestamp(n::BIGINT) }`,
  map: `MAP { n % 5: 'a', 100: 'b' || n }`,
};
/** These are only copied, since DuckDB orders them in a way of its own. */
const OTHER_COLUMNS = {
  odd: `['-0.0'::DOUBLE, 0, 'nan'::DOUBLE][1 + (h % 3)::INT]`,
  empty: `['', ' '][1 + (h % 2)::INT]`,
  nothing: 'NULL::INTEGER',
  json: `('{"a": 1.50, "b": ' || h || '}')::JSON`,
  span: 'to_days(abs(n)) + to_months((h % 30)::INT) + to_milliseconds((h % 99999)::INT)',
  mood: `['sad', 'ok'][1 + (h % 2)::INT]::ENUM('sad', 'ok')`,
  endless: `['infinity'::TIMESTAMP, '-infinity'::TIMESTAMP][1 + (h % 2)::INT]`,
  deep: `[NULL, [], [{ 'a': [n, NULL], 'b': NULL::TEXT }, NULL], [{ 'a': [], 'b': 'x' }]][1:(h % 5)::INT]`,
  maps: `MAP { '__proto__': MAP { 1: [n] }, '2': MAP {}, '1': NULL }`,
  '"a.b c"': 'n',
  ['__proto__']: 'n',
};

function randomRows(columns, count) {
  const cells = Object.entries(columns).map(
    ([name, sql], index) => `CASE WHEN hash(h, ${index}) % 7 > 0 THEN ${sql} END AS ${name}`,
  );
  const numbers = `SELECT range AS i, hash(range, ${SEED}) AS h, (h % 199)::INT - 99 AS n FROM range(${count})`;
  return `SELECT i, ${cells.join()} FROM (${numbers})`;
}

test.each([
  ['snappy', 'V1', 2100],
  ['zstd', 'V2', 100],
  ['gzip', 'V2', 100],
  ['brotli', 'V1', 100],
  ['lz4', 'V2', 100],
  ['uncompressed', 'V1', 1],
  ['snappy', 'V1', 0],
])('every type comes through a sort as it was: %s, %s, %i rows', async (codec, version, count) => {
  const box = sandbox();
  const options = `COMPRESSION ${codec}, PARQUET_VERSION ${version}, ROW_GROUP_SIZE 2048`;
  const input = await duckFile(
    box.path('in.parquet'),
    randomRows({ ...COLUMNS, ...OTHER_COLUMNS }, count),
    options,
  );
  await pool.dataset(input, { memory: '1MiB', tmpDir: box.spill }).sort('i').write(box.path('out.parquet'));
  await expectSameFile(box.path('out.parquet'), input);
});

test('every type sorts, groups and joins by its true value', async () => {
  const box = sandbox();
  const input = await duckFile(box.path('in.parquet'), randomRows(COLUMNS, 60 * EFFORT));
  const output = box.path('out.parquet');
  const rows = pool.dataset(input);
  for (const name of Object.keys(COLUMNS)) {
    const order = await query(`SELECT i FROM '${input}' ORDER BY ${name} NULLS LAST, i`);
    const sorted = rows.sort(name).select(['i']);
    expect(
      (await sorted.toArray()).map(({ i }) => Number(i)),
      name,
    ).toEqual(order.map(({ i }) => i));
    expect(sorted.stats.warnings, name).toEqual([]);

    await rows.group(name).write(output);
    expect(await spelled(`FROM '${output}'`), name).toEqual(
      await spelled(`SELECT ${name}, count(*) AS count FROM '${input}' GROUP BY 1 ORDER BY 1 NULLS LAST`),
    );
    const [{ pairs }] = await query(
      `SELECT count(*) AS pairs FROM '${input}' a JOIN '${input}' b USING (${name})`,
    );
    expect(await rows.join(rows, { on: name }).select(['i_right']).count(), name).toBe(pairs);
  }
});

test('each type has the documented form', async () => {
  const box = sandbox();
  const input = await duckFile(
    box.path('in.parquet'),
    `SELECT 1 AS small, 9007199254740993 AS large, -0.05::DECIMAL(30, 3) AS price, DATE '2024-02-29' AS day,
      TIME '01:02:03.5' AS time, TIMESTAMP_MS '2024-01-02 03:04:05.678' AS millis,
      TIMESTAMPTZ '1969-12-31 23:59:59.999999Z' AS micros, TIMESTAMP_NS '2024-01-02 03:04:05.123456789' AS nanos,
      '\\xFF'::BLOB AS bytes, NULL::TEXT AS nothing, [1, NULL] AS list, MAP { 1: 'a' } AS map, { 'a': true } AS struct,
      INTERVAL '1 month 2 days 3 seconds' AS span, '00112233-4455-6677-8899-aabbccddeeff'::UUID AS id`,
  );
  const [{ bytes, ...row }] = await pool.dataset(input).toArray();
  expect([bytes instanceof Uint8Array, ...bytes]).toEqual([true, 255]);
  expect(row).toStrictEqual({
    small: 1,
    large: 9007199254740993n,
    price: '-0.050',
    day: '2024-02-29',
    time: '01:02:03.500000',
    millis: new Date('2024-01-02T03:04:05.678Z'),
    micros: '1969-12-31T23:59:59.999999Z',
    nanos: '2024-01-02T03:04:05.123456789',
    nothing: null,
    list: [1, null],
    map: new Map([[1, 'a']]),
    struct: { a: true },
    span: { months: 1, days: 2, milliseconds: 3000 },
    id: '00112233-4455-6677-8899-aabbccddeeff',
  });
});

test('times of different units, and decimals of different scales, are equal in a join if their values are', async () => {
  const box = sandbox();
  const side = async (name, unit, scale) =>
    pool.dataset(
      await duckFile(
        box.path(name),
        `SELECT '2024-01-02 03:04:05.678'::${unit} AS t, 1.5::DECIMAL(9, ${scale}) AS d`,
      ),
    );
  const [left, right] = [
    await side('a.parquet', 'TIMESTAMP_MS', 1),
    await side('b.parquet', 'TIMESTAMP_NS', 3),
  ];
  expect(await left.join(right, { on: ['t', 'd'] }).count()).toBe(1);
});

test('fields keep their types through a function, a join and a group', async () => {
  const box = sandbox();
  const input = await duckFile(box.path('in.parquet'), randomRows(COLUMNS, 60));
  const output = box.path('out.parquet');
  await everyWay(box, async (open) => {
    await open(input)
      .map((row) => ({ ...row }))
      .write(output);
    return box.read('out.parquet', 'latin1');
  });
  await expectSameFile(output, input);
  const rows = pool.dataset(input);
  await rows
    .select(['i', 'd4'])
    .join(rows.select(['i', 'd4', 'nanos']), { on: 'i' })
    .write(output);
  expect(await typesOf(output)).toEqual({
    i: 'BIGINT',
    d4: 'DECIMAL(4,3)',
    d4_right: 'DECIMAL(4,3)',
    nanos: 'TIMESTAMP_NS',
  });
  await rows.group('day', { price: 'last:d38', total: 'sum:i8' }).write(output);
  expect(await typesOf(output)).toEqual({ day: 'DATE', price: 'DECIMAL(38,12)', total: 'BIGINT' });
});

test('the least, the greatest and the sum keep every digit', async () => {
  const box = sandbox();
  const input = await duckFile(box.path('in.parquet'), randomRows({ ...COLUMNS, ...OTHER_COLUMNS }, 60));
  const output = box.path('out.parquet');
  const extremes = ['d4', 'd38', 'i64', 'day', 'millis', 'zoned', 'nanos', 'endless'].flatMap((name) => [
    `min:${name}`,
    `max:${name}`,
  ]);
  const aggregates = [...extremes, 'sum:d4', 'sum:d38'];
  await pool
    .dataset(input)
    .group('flag', Object.fromEntries(aggregates.map((each) => [each, each])))
    .write(output);
  const cells = aggregates.map((each) => `${each.replace(':', '(')}) AS "${each}"`);
  await expectSameFile(
    output,
    await duckFile(
      box.path('expected.parquet'),
      `SELECT flag, ${cells} FROM '${input}' GROUP BY 1 ORDER BY 1`,
    ),
  );
});

test('a type that cannot be kept is refused by column, unless it is left out', async () => {
  const input = await duckFile(sandbox().path('in.parquet'), 'SELECT 1 AS a, 2::VARIANT AS v');
  await expect(pool.dataset(input).toArray()).rejects.toEqual(
    coded('INPUT', /column 'v' of .*in.parquet.*select/),
  );
  expect(await pool.dataset(input).select(['a']).toArray()).toEqual([{ a: 1 }]);
});

if (!existsSync(SAMPLES)) test.skip(`the files of apache/parquet-testing, which are not in ${SAMPLES}`);
else
  test.each(readdirSync(SAMPLES).filter((name) => name.endsWith('.parquet')))(
    '%s is written again as it was',
    async (name) => {
      const output = sandbox().path('out.parquet');
      await pool.dataset(`${SAMPLES}/${name}`).write(output);
      if (!name.startsWith('hadoop_lz4')) return expectSameFile(output, `${SAMPLES}/${name}`);
      // DuckDB does not read this codec.
      expect(await query(`SELECT c1::TEXT AS c1, v11 FROM '${output}'`)).toEqual(
        [42, 7.7, 42.125, 7.7].map((v11, index) => ({ c1: index % 2 ? 'def' : 'abc', v11 })),
      );
    },
  );
