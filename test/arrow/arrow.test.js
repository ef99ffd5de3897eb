import { createReadStream, readFileSync, writeFileSync } from 'node:fs';
import { dictionary, tableFromArrays, tableFromIPC, tableToIPC, utf8 } from '@uwdata/flechette';
import fc from 'fast-check';
import { sortFile } from 'spillway';
import { expect, test } from 'vitest';
import { everyWay, failEveryWay, pool } from '../support/datasets.js';
import { EFFORT } from '../support/effort.js';
import { duckFile, expectSameFile } from '../support/parquet.js';
import { withPyarrow } from '../support/python.js';
import { sandbox } from '../support/sandbox.js';
import { range } from '../support/threads.js';

const TYPED = `SELECT n::INT AS n, n % 2 = 0 AS flag, (n % 100)::TINYINT AS i8, (4294967295 - n)::UINTEGER AS u32,
  9007199254740993 + n AS big, (n / 7)::FLOAT AS f32, nullif(n, 3) / 7 AS f64, (n / -100)::DECIMAL(7, 3) AS d7,
  ('-12345678901234567890.' || n)::DECIMAL(30, 5) AS d30, ['', 'é', '😀', NULL, '\ufeffa'][1 + n % 5] AS word,
  unhex('00ff') AS bytes, DATE '1969-12-01' + n::INT AS day, TIME '01:02:03.000004' AS time,
  make_timestamp(n * 1000)::TIMESTAMP_MS AS millis, make_timestamp(n)::TIMESTAMPTZ AS zoned,
  make_timestamp_ns(1700000000000000000 + n) AS nanos, md5(n::VARCHAR)::UUID AS id, to_months(n::INT) AS span,
  CASE WHEN n % 7 > 0 THEN range(n % 4) END AS list, MAP { n % 5: 'a', 100: NULL } AS map,
  CASE WHEN n % 3 > 0 THEN { 'y': [{ 'z': n }], 'x': make_timestamp(n) } END AS point FROM range(300) AS r(n)`;

test.each(['a.arrow', 'a.arrows'])('every type comes back from %s as DuckDB wrote it', async (name) => {
  const box = sandbox();
  const original = await duckFile(box.path('in.parquet'), TYPED);
  const bytes = await everyWay(box, async (open) => {
    await open(original).write(box.path(name));
    return readFileSync(box.path(name), 'hex');
  });
  expect(bytes.startsWith('4152524f5731')).toBe(name === 'a.arrow');
  const rows = await pool.dataset(original).toArray();
  expect(await everyWay(box, (open) => open(box.path(name)).toArray())).toEqual(rows);
  expect(await pool.dataset(createReadStream(box.path(name))).toArray()).toEqual(rows);
  await pool.dataset(box.path(name)).write(box.path('out.parquet'));
  await expectSameFile(box.path('out.parquet'), original);
});

test('pyarrow reads what is written, with the values that it reads from Parquet', async (context) => {
  const box = sandbox();
  const original = await duckFile(box.path('in.parquet'), `SELECT * EXCLUDE (span, id) FROM (${TYPED})`);
  for (const name of ['a.feather', 'a.arrows']) await pool.dataset(original).write(box.path(name));
  const script = `import pyarrow.parquet as pq
expected = pq.read_table(sys.argv[1])
tables = [pa.ipc.open_file(sys.argv[2]).read_all(), pa.ipc.open_stream(sys.argv[3]).read_all()]
for table in tables: table.validate(full=True)
print(json.dumps([[name for name in expected.column_names if not table[name].equals(expected[name].cast(table[name].type))] for table in tables]))`;
  expect(await withPyarrow(context, script, original, box.path('a.feather'), box.path('a.arrows'))).toEqual([
    [],
    [],
  ]);
});

test('what pyarrow writes is read, in each layout and compression', async (context) => {
  const box = sandbox();
  const script = `import decimal, pyarrow.compute as pc
words = ['a', None, 'longer than twelve bytes é'] * 400
def column(values, type): return pa.array(values * 400, type)
table = pa.table({
  'view': pa.array(words, pa.string_view()), 'large': pa.array(words, pa.large_string()),
  'coded': pa.array(words).dictionary_encode(), 'runs': pc.run_end_encode(pa.array(sorted(words, key=str))),
  'seconds': column([1, None, -1], pa.timestamp('s', 'Europe/Oslo')), 'clock': column([61, None, 0], pa.time32('s')),
  'date': column([86400000, None, 0], pa.date64()), 'took': column([5, None, -5], pa.duration('us')),
  'pair': column([[1, 2], None, [None, 4]], pa.list_(pa.int16(), 2)), 'some': column([[1], None, []], pa.list_view(pa.uint8())),
  'wide': column([decimal.Decimal('-1.25'), None, decimal.Decimal(0)], pa.decimal256(50, 2)),
  'nothing': pa.nulls(1200), 'half': column([1.5, None, -2], pa.float32()).cast(pa.float16()),
  'either': pa.UnionArray.from_sparse(column([0, 1, 1], pa.int8()), [column([1, 2, 3], pa.int32()), pa.array(words)]) })
for codec in [None, 'lz4', 'zstd']:
  for open in [pa.ipc.new_file, pa.ipc.new_stream]:
    with open(f'{sys.argv[1]}{codec}-{open.__name__}', table.schema, options=pa.ipc.IpcWriteOptions(compression=codec)) as out:
      out.write_table(table, max_chunksize=501)
with pa.ipc.new_stream(sys.argv[1] + 'deltas', pa.schema({'k': pa.dictionary(pa.int8(), pa.string())}), options=pa.ipc.IpcWriteOptions(emit_dictionary_deltas=True)) as out:
  for entries in ['a', 'ab', 'c', 'cde']: out.write_table(pa.table({'k': pa.DictionaryArray.from_arrays(pa.array([len(entries) - 1, 0], pa.int8()), list(entries))}))`;
  await withPyarrow(context, script, box.path('x-'));
  const long = 'longer than twelve bytes é';
  const columns = {
    view: ['a', null, long],
    large: ['a', null, long],
    coded: ['a', null, long],
    seconds: [new Date(1000), null, new Date(-1000)],
    clock: ['00:01:01.000', null, '00:00:00.000'],
    date: ['1970-01-02', null, '1970-01-01'],
    took: [5n, null, -5n],
    pair: [[1, 2], null, [null, 4]],
    some: [[1], null, []],
    wide: ['-1.25', null, '0.00'],
    nothing: [null, null, null],
    half: [1.5, null, -2],
    either: [1, null, long],
  };
  const expected = range(1200).map((n) => ({
    ...Object.fromEntries(Object.entries(columns).map(([name, values]) => [name, values[n % 3]])),
    runs: [null, 'a', long][Math.floor(n / 400)],
  }));
  for (const codec of ['None', 'lz4', 'zstd'])
    for (const kind of ['new_file', 'new_stream'])
      expect(await pool.dataset(box.path(`x-${codec}-${kind}`)).toArray()).toEqual(expected);
  const keys = await everyWay(box, (open) =>
    open(box.path('x-deltas'))
      .map(({ k }) => k)
      .toArray(),
  );
  expect(keys.join('')).toBe('aabaccec');
});

test('many record batches are sorted, grouped and written as parts', async () => {
  const box = sandbox();
  const rows = range(70_000).map((n) => ({ n: BigInt((n * 7919) % 70_000), city: `c${n % 3}` }));
  await pool.dataset({ values: rows }).write(box.path('a.arrow'));
  await sortFile(box.path('a.arrow'), box.path('b.arrow'), { by: 'n' });
  const table = tableFromIPC(readFileSync(box.path('b.arrow')));
  expect([table.children[0].data.length, [...table.getChild('n')].every((n, at) => n === at)]).toEqual([
    2,
    true,
  ]);
  await pool.dataset(box.path('b.arrow')).writeParts(box.path('parts'), { partitionBy: 'city' });
  const kept = pool.dataset(box.path('parts')).filter(({ city }) => city !== 'c1');
  expect(await kept.group('city', { rows: 'count' }).toArray()).toEqual([
    { city: 'c0', rows: 23_334 },
    { city: 'c2', rows: 23_333 },
  ]);
});

test('a file with no row keeps its columns, and a row of a shared batch keeps its number', async () => {
  const box = sandbox();
  await pool.dataset(box.write('empty.csv', 'a,b\n')).write(box.path('empty.arrow'));
  expect(tableFromIPC(readFileSync(box.path('empty.arrow'))).names).toEqual(['a', 'b']);
  expect(await pool.dataset(box.path('empty.arrow')).toArray()).toEqual([]);
  const path = box.write('a.arrow', tableToIPC(tableFromArrays({ n: Int32Array.from(range(3000)) })));
  const fails = ({ n }) => {
    if (n === 2500) throw new Error('no');
  };
  expect(await failEveryWay(box, (open) => open(path).map(fails).count())).toMatchObject({
    file: path,
    line: 2501,
  });
});

test('a value that its declared column cannot hold is refused by row', async () => {
  const box = sandbox();
  const values = [{ n: 1n }, { n: 2n ** 70n }];
  const writing = pool.dataset({ values }).write(box.path('a.arrow'), { types: { n: 'bigint' } });
  await expect(writing).rejects.toThrow(/does not fit the column 'n'/);
});

test.each(['file', 'stream'])('a damaged %s gives rows or a coded error', async (format) => {
  const box = sandbox();
  const arrays = {
    k: ['a', null, 'bé', 'a'],
    s: ['x', 'yy', null, ''],
    l: [[1], [], null, [2, 3]],
    o: range(4).map((n) => ({ n })),
  };
  const whole = tableToIPC(
    tableFromArrays(arrays, { maxBatchRows: 2, types: { k: dictionary(utf8()), s: utf8() } }),
    { format },
  );
  const place = fc.integer({ min: 0, max: whole.length - 1 });
  const damage = fc.array(fc.tuple(place, fc.constantFrom(0, 1, 8, 0x7f, 0x80, 0xff)), {
    minLength: 1,
    maxLength: 4,
  });
  const path = box.path('a.arrow');
  const outcomeOf = (bytes) => {
    writeFileSync(path, bytes);
    return pool
      .dataset(path)
      .toArray()
      .then(
        () => 'rows',
        ({ code, message }) => (message.includes(path) ? code : message),
      );
  };
  for (const changes of fc.sample(fc.noBias(damage), 40 * EFFORT)) {
    const bytes = whole.slice();
    for (const [at, value] of changes) bytes[at] = value;
    expect(await outcomeOf(bytes), String(changes)).toMatch(/^(rows|SPILLWAY_(CORRUPT|INPUT|LIMIT))$/);
  }
  expect(await outcomeOf(whole.subarray(0, -20))).toBe('SPILLWAY_CORRUPT');
});
