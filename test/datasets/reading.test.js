import { mkdirSync, readdirSync, readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { parse } from 'csv-parse/sync';
import { stringify } from 'csv-stringify/sync';
import fc from 'fast-check';
import { SwapVec } from 'spillway';
import { expect, test } from 'vitest';
import { everyWay, failEveryWay, jsonLines, parseLines, pool } from '../support/datasets.js';
import { longTest, runs } from '../support/effort.js';
import { coded } from '../support/errors.js';
import { memorySandbox, sandbox } from '../support/sandbox.js';
import { sharedFile } from '../support/shared-data.js';
import { inPieces } from '../support/sorting.js';
import { range } from '../support/threads.js';

const rowsOf = (box, name, content, options) =>
  everyWay(box, (open) =>
    open(box.write(name, content), options)
      .map((row) => row)
      .toArray(),
  );

test('tables are read as csv-parse reads them', async () => {
  const box = memorySandbox();
  const cell = fc.string({ unit: fc.constantFrom(...'ab7 ,"\n\té😀\''), maxLength: 8 });
  const table = fc.array(fc.tuple(fc.nat(), cell, cell), { minLength: 1, maxLength: 40 });
  await fc.assert(
    fc.asyncProperty(
      table,
      fc.constantFrom('\n', '\r\n'),
      fc.boolean(),
      async (rows, record_delimiter, quoted) => {
        const text = stringify([['id', 'one', 'two'], ...rows], {
          record_delimiter,
          quoted,
          quoted_match: /\n/,
        });
        expect(await rowsOf(box, 'a.csv', text)).toEqual(parse(text, { columns: true }));
      },
    ),
    runs(15),
  );
});

test('JSON Lines and one JSON array are read as JSON.parse reads them', async () => {
  const box = memorySandbox();
  await fc.assert(
    fc.asyncProperty(
      fc.array(fc.jsonValue({ maxDepth: 2 })),
      fc.constantFrom(0, 2, '\t'),
      async (values, indent) => {
        const expected = JSON.parse(JSON.stringify(values));
        expect(await rowsOf(box, 'a.jsonl', jsonLines(values))).toEqual(expected);
        expect(await rowsOf(box, 'a.json', JSON.stringify(values, null, indent))).toEqual(expected);
      },
    ),
    runs(12),
  );
});

test('public files are read as csv-parse and JSON.parse read them', async (context) => {
  const spectrum = readdirSync(sharedFile('csv-spectrum/csvs', context)).map(
    (name) => `csv-spectrum/csvs/${name}`,
  );
  const tables = [
    ...spectrum,
    'schemaorg/schemaorg-current-https-properties.csv',
    'lichess-chess-openings/c.tsv',
  ];
  for (const path of tables.map((name) => sharedFile(name, context))) {
    const options = { columns: true, relax_quotes: true, delimiter: path.endsWith('.tsv') ? '\t' : ',' };
    expect(await pool.dataset(path).toArray(), path).toEqual(parse(readFileSync(path), options));
  }
  const path = sharedFile('gsm8k/test.jsonl', context);
  expect(await pool.dataset(path).toArray()).toEqual(parseLines(readFileSync(path, 'utf8')));
});

test.each([
  ['a.txt', 'b\r\n\r\na', {}, ['b', '', 'a']],
  ['a.log', 'a,b\n1,2\n', {}, ['a,b', '1,2']],
  ['a.csv', '\ufeffa;b\r\n1;"x;y"\r\n\r\n', {}, [{ a: '1', b: 'x;y' }]],
  ['a.csv', Buffer.from('\ufeffa,b\né,2\n', 'utf16le'), {}, [{ a: 'é', b: '2' }]],
  ['a.csv', Buffer.from('a,b\n\xe9,2\n', 'latin1'), {}, [{ a: 'é', b: '2' }]],
  [
    'a.csv',
    '# made today\na,b\nx,1\ny,2\nend,\n',
    { footer: 1 },
    [
      { a: 'x', b: '1' },
      { a: 'y', b: '2' },
    ],
  ],
  [
    'a.csv',
    '1,2\n3,4\n',
    { header: false },
    [
      ['1', '2'],
      ['3', '4'],
    ],
  ],
  ['a.csv', 'a,a,,a_2\n1,2,3,4\n', {}, [{ a: '1', a_3: '2', '': '3', a_2: '4' }]],
  ['a.csv', 'a,b\n', {}, []],
  ['a.csv', '', {}, []],
  [
    'a.tsv',
    'n\tt\n3\t"Open\n1\tSingle 12"\n',
    {},
    [
      { n: '3', t: '"Open' },
      { n: '1', t: 'Single 12"' },
    ],
  ],
  ['a.jsonl', '[1,2]\n', {}, [[1, 2]]],
  ['a.json', '{"a":1}\n{"a":2}\n', {}, [{ a: 1 }, { a: 2 }]],
  ['a.json', '\ufeff [ ]\r\n', {}, []],
  ['a.json', '[\r\n[1],\r\n["a\\\\", "\\"]"]\r\n]', {}, [[1], ['a\\', '"]']]],
  ['a.json.gz', gzipSync('[1,{"a":2}]'), {}, [1, { a: 2 }]],
  ['a.dat', '[1,2]', { format: 'json' }, [1, 2]],
])('%s holding %j is read rightly', async (name, content, options, expected) => {
  expect(await rowsOf(sandbox(), name, content, options)).toEqual(expected);
});

test('a column named __proto__ is a field like any other', async () => {
  const box = sandbox();
  const rows = await rowsOf(box, 'a.csv', '__proto__,constructor\n1,2\n');
  expect([Object.entries(rows[0]), Object.getPrototypeOf(rows[0])]).toEqual([
    [
      ['__proto__', '1'],
      ['constructor', '2'],
    ],
    Object.prototype,
  ]);
  await pool.dataset(box.path('a.csv')).select(['constructor', '__proto__']).write(box.path('b.jsonl'));
  expect(box.read('b.jsonl')).toBe('{"constructor":"2","__proto__":"1"}\n');
});

test('types read cells as keys are read, and a blank is null', async () => {
  const text = 'id;n;big;at;ok\n007;1.234;9007199254740993;03/04/2021;yes\n008;2,5;;12/31/2021;0\n009;;1;;\n';
  const types = { n: 'number', big: 'bigint', at: 'date', ok: 'boolean' };
  expect(await rowsOf(sandbox(), 'a.csv', text, { types })).toEqual([
    { id: '007', n: 1234, big: 9007199254740993n, at: new Date('2021-03-04Z'), ok: true },
    { id: '008', n: 2.5, big: null, at: new Date('2021-12-31Z'), ok: false },
    { id: '009', n: null, big: 1n, at: null, ok: null },
  ]);
});

longTest(
  'a late sign of other quoting reads the file again, and fails a stream with the option',
  async () => {
    const box = sandbox();
    const text = `n\tt\n${range(20_000)
      .map((n) => `${n}\tplain\n`)
      .join('')}1\t"Open\n2\tx\n`;
    expect((await rowsOf(box, 'a.tsv', text)).slice(-2)).toEqual([
      { n: '1', t: '"Open' },
      { n: '2', t: 'x' },
    ]);
    await expect(pool.dataset(inPieces(Buffer.from(text), 9999), { format: 'tsv' }).count()).rejects.toEqual(
      coded('INPUT', /line 20002.*--quote/),
    );
  },
);

test('a 64-bit id in JSON is kept where no function sees it, and warned about where one does', async () => {
  const box = sandbox();
  const path = box.write('a.jsonl', '{"id":1}\n{"id":9007199254740993}\n');
  await pool.dataset(path).select(['id']).write(box.path('a.csv'));
  expect(box.read('a.csv')).toBe('id\n1\n9007199254740993\n');
  const { warnings } = await pool
    .dataset(path)
    .map((row) => row)
    .write(box.path('b.csv'));
  expect(warnings).toMatchObject([{ line: 2, message: expect.stringContaining("'bigint'") }]);
  expect(
    await pool
      .dataset(path, { types: { id: 'bigint' } })
      .map(({ id }) => id)
      .toArray(),
  ).toEqual([1n, 9007199254740993n]);
});

test('globs, folders, arrays and streams are read in order, compressed or not', async () => {
  const box = sandbox();
  mkdirSync(box.path('in'));
  for (const n of [10, 2, 1]) box.write(`in/p-${n}.csv.gz`, gzipSync(`n\n${n}\n`));
  const read = (source, options) =>
    everyWay(box, (open) =>
      open(source(), options)
        .map(({ n }) => n)
        .toArray(),
    );
  expect(await read(() => box.path('in/p-*.csv.gz'))).toEqual(['1', '2', '10']);
  expect(await read(() => box.path('in'))).toEqual(['1', '2', '10']);
  expect(await read(() => [box.path('in/p-2.csv.gz'), inPieces(gzipSync('n\n5\n'), 3)])).toEqual(['2', '5']);
  await expect(pool.dataset(box.path('in/*.tsv')).count()).rejects.toEqual(coded('IO', /No file matches/));
});

test('values and producers are sources', async () => {
  const box = sandbox();
  const values = range(3000).map((n) => ({ n, at: new Date(n) }));
  const vec = SwapVec.from(values);
  async function* slowly() {
    yield* values;
  }
  for (const source of [() => values, slowly, () => vec, () => pool.sort(values, { by: 'n' })])
    expect(await everyWay(box, (open) => open({ values: source() }).toArray())).toEqual(values);
  function* produce(count) {
    for (let n = 0; n < count; n++) yield n;
  }
  expect(await everyWay(box, (open) => open({ produce, inputs: [5000, 0, 2] }).toArray())).toEqual([
    ...range(5000),
    0,
    1,
  ]);
});

test('a plan runs again on a file, and refuses to on a source that is used up', async () => {
  const onFile = pool.dataset(sandbox().write('a.txt', 'a\n'));
  expect([await onFile.count(), await onFile.count()]).toEqual([1, 1]);
  const once = pool.dataset({ values: [1].values() });
  expect(await once.count()).toBe(1);
  await expect(once.count()).rejects.toEqual(coded('OPTION', /only once/));
});

test.each([
  ['[1,\n2,\n{"a":', /line 2: the JSON array is never closed/],
  ['[1,\n2\n]\n3', /line 3: more text follows/],
  ['[1,\n2 3\n]', /line 2: this is not valid JSON/],
  ['[1,\n,3]', /line 2: this is not valid JSON/],
  ['{\n"rows": [{}],\n"more": [{}]\n}', /line 1: this JSON object has several arrays/],
])('the JSON %j is refused with its line', async (text, message) => {
  const box = sandbox();
  expect(
    await failEveryWay(box, (open) =>
      open(box.write('a.json', text))
        .map((row) => row)
        .count(),
    ),
  ).toEqual(coded('INPUT', message));
});

test('lines that only nearly have the fields of the first are read as JSON.parse reads them, or rejected', async () => {
  const box = sandbox();
  const values = [
    '0',
    '-0',
    '-1.50',
    '0.1',
    '1e3',
    '123456789012345',
    '0.30000000000000004',
    '"x"',
    '""',
    '"é"',
    '"a\\"b"',
    'null',
    'true',
    'false',
    '[1]',
  ];
  const broken = ['01', '1.', '-', '.5', '+1', '"x', '"\t"', 'nul', 'truee', 'fals', '', '1}', '1,'];
  const lines = [...values, ...broken].flatMap((value) => [
    `{"a":${value},"b":1}`,
    `{"a": 1, "b": ${value}}`,
  ]);
  const others = [
    '{"b":1,"a":2}',
    '{"a":1}',
    '{"a":1,"b":2,"b":3}',
    '{"a":1,"bb":2}',
    '{"a":1,"b":2} ',
    '{"a":1,"b":2',
    '{"a"',
  ];
  const all = [...Array(3000).fill('{"a":1,"b":2}'), ...lines, ...others];
  const expected = all.flatMap((line) => {
    try {
      return [JSON.parse(line)];
    } catch {
      return [];
    }
  });
  const rows = await pool
    .dataset(box.write('a.jsonl', all.join('\n')), { rejects: box.path('bad.jsonl') })
    .toArray();
  expect(rows.slice(2999)).toEqual(expected.slice(2999));
});
