import { PassThrough, Readable } from 'node:stream';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { sortFile } from 'spillway';
import { expect, test } from 'vitest';
import { spillway } from '../support/command.js';
import { everyWay, failEveryWay, jsonLines, parseLines, pool } from '../support/datasets.js';
import { runs } from '../support/effort.js';
import { coded } from '../support/errors.js';
import { memorySandbox as sandbox } from '../support/sandbox.js';
import { range } from '../support/threads.js';

const pretty = (value) => `${JSON.stringify(value, null, 2)}\n`;
const asParsed = (value) => JSON.parse(JSON.stringify(value));
const odd = fc.oneof(fc.jsonValue({ maxDepth: 2 }), fc.constantFrom('}{', '"]', '\\', 'NaN', [{ a: [{}] }]));
const objects = fc.array(fc.dictionary(fc.constantFrom('a', 'b]', 'é', '"'), odd), { minLength: 2 });

function inPieces(text, size) {
  const bytes = Buffer.from(text);
  return Readable.from(
    range(Math.ceil(bytes.length / size)).map((n) => bytes.subarray(n * size, (n + 1) * size)),
  );
}

/** The rows and the warnings of a file. */
function read(box, name, text, options) {
  const path = box.write(name, text);
  return everyWay(box, async (open) => {
    const { warnings } = await open(path, options).write(box.path('out.jsonl'));
    return { rows: parseLines(box.read('out.jsonl')), warnings: warnings.map(({ message }) => message) };
  });
}

test.each([
  ['GeoJSON', '{"type":"FeatureCollection","features":[{"id":1},\n{"id":2}]}', [{ id: 1 }, { id: 2 }]],
  ['a reply', pretty({ tags: ['x'], data: { items: [{ a: [{}] }], n: 1 }, errors: [] }), [{ a: [{}] }]],
  ['a reply with no rows', pretty({ next: null, results: [] }), []],
  ['one object', pretty({ name: 'a', tags: [] }), [{ name: 'a', tags: [] }]],
  ['what jq prints', '{\n "a": 1\n}\n{\n "a": 2\n}\n', [{ a: 1 }, { a: 2 }]],
  ['objects with arrays', pretty({ a: [{}] }) + pretty({ a: [{}] }), [{ a: [{}] }, { a: [{}] }]],
  ['arrays', pretty([1, 2]) + pretty([3]), [[1, 2], [3]]],
  ['short values first', `1\n"x y"\n{}\n${pretty({ a: 1 })}null`, [1, 'x y', {}, { a: 1 }, null]],
  ['values with nothing between', '{"a":1}{"a":2}[3]"x""y" 4', [{ a: 1 }, { a: 2 }, [3], 'x', 'y', 4]],
  ['numbers with spaces between', '1 2 true\n', [1, 2, true]],
  ['files that were joined', '{"a":1}\n{"a":2}{"a":3}\r\n{"a":4}', range(4).map((n) => ({ a: n + 1 }))],
  ['lines with arrays', jsonLines([{ a: [{}] }, { a: [] }]), [{ a: [{}] }, { a: [] }]],
])('%s is read with no warning', async (_, text, rows) => {
  expect(await read(sandbox(), 'in.json', text)).toEqual({ rows, warnings: [] });
});

test('values are read as JSON.parse reads each, however they are spaced and sent', async () => {
  const box = sandbox();
  await fc.assert(
    fc.asyncProperty(objects, fc.array(odd), fc.constantFrom(0, 1, '\t'), async (first, others, indent) => {
      const texts = [{ first }, ...first, ...others].map((value) => JSON.stringify(value, null, indent));
      const text = texts.map((each) => (/^[{["]/.test(each) ? each : ` ${each}\r\n`)).join('');
      const expected = texts.map((each) => JSON.parse(each));
      expect(await everyWay(box, (open) => open(box.write('in.json', text)).toArray())).toEqual(expected);
      expect(await pool.dataset(inPieces(text, 7), { format: 'json' }).toArray()).toEqual(expected);
    }),
    runs(10),
  );
});

test('records gives the elements at its path in each document', async () => {
  const box = sandbox();
  await fc.assert(
    fc.asyncProperty(
      fc.array(fc.tuple(odd, fc.array(odd), odd)),
      fc.constantFrom(0, 2),
      async (pages, indent) => {
        const text = pages
          .map(([items, rows, after]) =>
            JSON.stringify({ items, é: [0, { 'x.y': rows, after }] }, null, indent),
          )
          .join('');
        const [options, expected] = [{ records: 'é.1.x.y' }, asParsed(pages.flatMap(([, rows]) => rows))];
        expect(await everyWay(box, (open) => open(box.write('in', text), options).toArray())).toEqual(
          expected,
        );
        expect(await pool.dataset(inPieces(text, 5), options).toArray()).toEqual(expected);
      },
    ),
    runs(10),
  );
});

test('one line is one row, with a warning that names records unless it is JSON Lines', async () => {
  const box = sandbox();
  const document = { type: 'F', features: range(9000).map((id) => ({ id })) };
  for (const row of [{ features: [{ id: 1 }] }, document]) {
    expect(await read(box, 'in.geojson', jsonLines([row]))).toEqual({
      rows: [row],
      warnings: [expect.stringMatching(/in\.geojson.* one row.*records \(--records\) as 'features'/)],
    });
    expect((await read(box, 'in.jsonl', jsonLines([row]))).warnings).toEqual([]);
    expect((await read(box, 'in.json', jsonLines([row, row]))).warnings).toEqual([]);
  }
  const [path, options] = [box.write('in.json', JSON.stringify(document)), { maxRecordSize: '1KiB' }];
  await expect(pool.dataset(path, options).count()).rejects.toEqual(
    coded('LIMIT', /--records\) as 'features'/),
  );
  expect(await pool.dataset(path, { ...options, records: '.features' }).count()).toBe(9000);
});

const LONG = range(6000).map((id) => ({ id, text: 'x'.repeat(id % 50), list: [{ id }] }));

test.each([
  ['a document', pretty({ before: range(20_000), rows: LONG, after: 1 }), {}],
  ['values', LONG.map(pretty).join(''), {}],
  [
    'pages',
    range(6)
      .map((n) => pretty({ n, rows: LONG.slice(n * 1000, n * 1000 + 1000) }))
      .join(''),
    { records: 'rows' },
  ],
])('a bad row in %s has its line, in a file, a compressed file and a stream', async (_, whole, options) => {
  const box = sandbox();
  const text = whole.replace(/"id": (7|5998),/g, '"id": $1x,');
  const lines = text.split('\n').flatMap((line, index) => (/\dx,/.test(line) ? index : []));
  const [plain, packed] = [box.write('in.json', text), box.write('in.json.gz', gzipSync(text))];
  const given = { ...options, format: 'json', rejects: box.path('bad.jsonl'), memory: '256KiB', threads: 2 };
  for (const source of [plain, packed, inPieces(text, 50_000)]) {
    const rows = await pool.dataset(source, given).toArray();
    expect(rows.map(({ id }) => id).join()).toBe(
      range(6000)
        .filter((id) => id !== 7 && id !== 5998)
        .join(),
    );
    expect(parseLines(box.read('bad.jsonl')).map(({ line }) => line)).toEqual(lines);
  }
  const good = pool.dataset(box.write('good.json', whole), options);
  expect(await good.sort('id:desc').limit(2).toArray()).toEqual([LONG[5999], LONG[5998]]);
});

test('a large document with a second array is refused, and leaves no output', async () => {
  const box = sandbox();
  const rows = range(50).map(() => ({ text: 'x'.repeat(100_000) }));
  const path = box.write('in.json', pretty({ rows, others: [{}] }));
  await expect(pool.dataset(path).write(box.path('out.jsonl'))).rejects.toEqual(
    coded('INPUT', /'rows', 'others'/),
  );
  expect(() => box.read('out.jsonl')).toThrow();
});

test.each([
  [pretty({ a: [{}], b: { c: [{}] } }), {}, /several arrays of objects: 'a', 'b\.c'\. Give records/],
  [pretty({ a: [{}] }), { records: 'b' }, /line 5: .* no array at 'b'.* at 'a'/],
  ['{"a":[1]}\n{"a":null}\n', { records: 'a' }, /line 2: .* no array at 'a'/],
  ['{"a":[{},\n{}\n],\n"b": tru}', {}, /line 4: this is not valid JSON, near '"b": tru}'/],
  ['{"a":[{},\n{}]', {}, /line 2: the JSON is never closed/],
  ['{"a":[{},\n{},\n{"', {}, /line 2: the JSON array is never closed/],
  ['{\n"a":1}\n\n{\n"a":', {}, /line 4: .* never closed/],
  ['{\n"a":1}\n}', {}, /closes nothing/],
  ['{\n"a":1},\n{"a":2}', {}, /line 2: this is not valid JSON/],
  [`${'{"a":1}\n'.repeat(9000)}{\n"a":2\n}\n`, {}, /line 9001: .*several lines.*jq -c/],
])('faulty JSON number %# is refused with its place and its cause', async (text, options, message) => {
  const box = sandbox();
  const path = box.write('in.json', text);
  expect(await failEveryWay(box, (open) => open(path, options).count())).toEqual(coded('INPUT', message));
});

test.each(['{"a":\n', '{"a":[{"b":1},\n', '{"a":1} x\n'])(
  'JSON Lines may start with the bad line %j',
  async (bad) => {
    const box = sandbox();
    const { rows } = await read(box, 'in.jsonl', `${bad}{"a":2}\n{"a":3}\n`, { rejects: box.path('bad') });
    expect(rows).toEqual([{ a: 2 }, { a: 3 }]);
  },
);

test.each([
  [
    'values',
    range(3)
      .map((a) => pretty({ a }))
      .join(''),
    { format: 'json' },
  ],
  ['values with nothing between', '{"a":0}{"a":1}{"a":2}{"', { format: 'json' }],
  ['a document', '{"rows":[{"a":0},{"a":1},{"a":2},', { records: 'rows' }],
])('a limit ends on a stream of %s that stays open', async (_, text, options) => {
  const stream = new PassThrough();
  stream.write(text);
  expect(await pool.dataset(stream, options).limit(3).toArray()).toEqual(range(3).map((a) => ({ a })));
});

const PYTHON = ['{"k":"NaN","v":1}', '{"k":"a\\"NaN","v":NaN}', '{"k":"b","v":-Infinity,"w":[Infinity]}'];

test.each([
  ['in.jsonl', `${PYTHON.join('\r\n')}\r\n`],
  ['in.json', `[${PYTHON.join(',\n')}]`],
  ['in.json', `{"mean":NaN,"rows":[${PYTHON.join(',\n')}]}`],
])('NaN and Infinity in %s are null, with one warning, unless bad rows are asked for', async (name, text) => {
  const box = sandbox();
  const rows = [
    { k: 'NaN', v: 1 },
    { k: 'a"NaN', v: null },
    { k: 'b', v: null, w: [null] },
  ];
  const warnings = [expect.stringMatching(/line 2: 'NaN' .* read as null/)];
  expect(await read(box, name, text)).toEqual({ rows, warnings });
  expect(await read(box, name, text, { types: { v: 'number' } })).toEqual({ rows, warnings });
  const path = box.path(name);
  await everyWay(box, (open) =>
    open(path)
      .sort('k:desc')
      .write(box.path('out.jsonl'))
      .then(() => {}),
  );
  expect(parseLines(box.read('out.jsonl'))).toEqual(rows.toReversed());
  expect(await failEveryWay(box, (open) => open(path, { strict: true }).count())).toEqual(
    coded('INPUT', /line 2: .*NaN/),
  );
  expect((await read(box, name, text, { rejects: box.path('bad.jsonl') })).rows).toEqual(rows.slice(0, 1));
  expect(parseLines(box.read('bad.jsonl'))).toMatchObject([{ line: 2, text: PYTHON[1] }, { line: 3 }]);
});

test('rows with NaN keep their order and their lines among many others', async () => {
  const box = sandbox();
  const values = range(9000).map((n) => (n % 3 === 0 && n % 3000 < 1500 ? null : n));
  const text = jsonLines(values.map((v) => ({ v }))).replaceAll('null', 'NaN');
  expect((await read(box, 'in.jsonl', text)).rows.map(({ v }) => v)).toEqual(values);
  const path = box.write('in.jsonl', `${text}\n{"v":NaN}\n{"v":NaN,}\n`);
  expect(await failEveryWay(box, (open) => open(path).count())).toEqual(coded('INPUT', /line 9003: /));
});

test.each([
  ['{"features":[{"id":1},\n{"id":2}]}', /line 1: this is one JSON object, not JSON Lines.*spillway convert/],
  [pretty({ id: 1 }) + pretty({ id: 2 }), /line 1: a JSON value runs over several lines.*spillway convert/],
  ['{"id":1}{"id":2}', /line 1: a line has several JSON values.*spillway convert/],
  ['{"id":1}\n{"id":2}{"id":3}\n', /line 2: .*several JSON values.*spillway convert/],
  ['{"id":1}\n{"id":-Infinity}\n', /line 2: .*Python.*spillway convert/],
])('a sort of records says what is wrong with %j', async (text, message) => {
  const box = sandbox();
  await expect(sortFile(box.write('in.json', text), box.path('out'), { by: 'id' })).rejects.toEqual(
    coded('INPUT', message),
  );
});

test('the command takes --records, and writes values as JSON Lines', () => {
  const input = '{"a":[{"n":1}],"b":[{"n":2},{"n":3}]}';
  expect(String(spillway(['convert', '--records', 'b', '--to', 'csv'], { input }).stdout)).toBe('n\n2\n3\n');
  expect(String(spillway(['convert'], { input: pretty({ n: 1 }).repeat(2) }).stdout)).toBe(
    '{"n":1}\n{"n":1}\n',
  );
});
