// What no function has touched keeps every digit and character, and whatever alters a value says so.

import { readdirSync, readFileSync } from 'node:fs';
import { beforeEach, expect, test, vi } from 'vitest';
import { everyWay, pool } from '../support/datasets.js';
import { query } from '../support/duckdb.js';
import { coded } from '../support/errors.js';
import { sandbox } from '../support/sandbox.js';

/** In ascending order. Several neighbours are the same double. */
const NUMBERS = [
  ...[
    '-1e400',
    '-12345678901234567.89',
    '1e-500',
    '1e-400',
    '1.2345e-322',
    '0.1',
    '0.1000000000000000000001',
  ],
  ...['0.10000000000000001', '0.30000000000000004', '99999999999999.99', '9007199254740993'],
  ...['12345678901234567.88', '12345678901234567.89', `1${'0'.repeat(44)}1`, '1e400', '2.5e999'],
];
const lines = (line) => NUMBERS.map((y, k) => `${line(y, k)}\n`).join('');
const nested = (y, k) => `{"k":${k},"y":${y},"in":{"list":[${y},"${y}"]}}`;
const messages = ({ warnings }) => warnings.map(({ message }) => message);

beforeEach(() => {
  const spy = vi.spyOn(process, 'emitWarning').mockImplementation(() => {});
  return () => spy.mockRestore();
});

/** The output's text, which has to be UTF-8, and the warnings. */
function written(box, plan, name, options) {
  return everyWay(box, async (open) => {
    const stats = await plan(open).write(box.path(name), options);
    return [
      new TextDecoder('utf-8', { fatal: true }).decode(readFileSync(box.path(name))),
      ...messages(stats),
    ];
  });
}

const all = (rows) => rows.select(['k', 'y', 'in']);
const STEPS = {
  select: all,
  sort: (rows) => all(rows.sort('k:desc')).sort('y'),
  distinct: (rows) => all(rows).distinct('y').distinct().limit(99),
  join: (rows) => rows.select(['k', 'y']).join(rows.select(['y', 'in']), { on: 'y' }),
  'first and last': (rows) => rows.group('k', { y: 'first:y', in: 'last:in' }),
  'group of records': (rows) => all(rows.group('y', { k: 'min:k', in: 'first:in' })),
  'group of values': (rows) => all(all(rows).group('y', { k: 'min:k', in: 'first:in' })),
  max: (rows) => rows.group('k', { y: 'max:y', in: 'last:in' }),
};

test.each(Object.keys(STEPS))('%s keeps every digit of a number in JSON', async (step) => {
  const box = sandbox();
  const input = box.write('in.jsonl', lines(nested));
  const plan = (open) => STEPS[step](open(input));
  expect(await written(box, plan, 'out.jsonl')).toEqual([lines(nested)]);
  expect(await written(box, plan, 'out.csv')).toEqual([
    `k,y,in\n${lines((y, k) => `${k},${y},"{""list"":[${y},""${y}""]}"`)}`,
  ]);
});

test('a type for one field, or the type text, keeps the digits', async () => {
  const box = sandbox();
  const input = box.write('in.json', `[${NUMBERS.map((y, k) => `{"k":"${k}","y":${y},"z":${y}}`)}]`);
  expect(
    await written(box, (open) => open(input, { types: { k: 'number', z: 'text' } }), 'out.jsonl'),
  ).toEqual([lines((y, k) => `{"k":${k},"y":${y},"z":"${y}"}`)]);
});

test.each([
  ['a loop', (rows) => rows],
  ['a loop over stored rows', (rows) => rows.select(['k', 'y']).sort('k')],
  ['map', (rows) => rows.select(['k', 'y']).map((row) => structuredClone(row))],
  ['mapGroups', (rows) => rows.select(['k', 'y']).mapGroups('k', (group) => structuredClone([...group]))],
  ['a key', (rows) => rows.distinct((row) => (typeof row.y[0] === 'number' ? row.k : null))],
  [
    'a join',
    (rows) =>
      rows
        .select(['k'])
        .join(rows, { on: 'k' })
        .filter((row) => typeof row.y[0] === 'number'),
  ],
])('%s gets what JSON.parse gives, with a warning', async (_, plan) => {
  const box = sandbox();
  const text = [
    '{"k":1,"y":[0.5]}',
    '{"k":2,"y":[12345678901234567.89]}',
    '{"k":3,"y":[1e400,{"z":1e-400}]}',
  ];
  const input = box.write('in.jsonl', text.join('\n'));
  const result = await everyWay(box, async (open) => {
    const rows = plan(open(input));
    return [await rows.toArray(), ...messages(rows.stats)];
  });
  expect(result).toEqual([
    text.map((line) => JSON.parse(line)),
    expect.stringMatching(/'12345678901234567.89' .* rounded to 12345678901234568\. .*'text'/),
  ]);
});

test('doubles that are printed at length, or that a function has made, give no warning', async () => {
  const box = sandbox();
  const texts = [
    '0.10000000000000001',
    '1.000000000000000056e-01',
    '1.2345678901234568e-05',
    '5e-324',
    '1E+300',
  ];
  const json = pool.dataset(box.write('in.jsonl', texts.map((y) => `{"y":${y}}\n`).join('')), {
    strict: true,
  });
  const table = pool.dataset(box.write('in.csv', `y\n${texts.join('\n')}`), {
    types: { y: 'number' },
    strict: true,
  });
  for (const rows of [json, table])
    expect(await rows.toArray()).toEqual(texts.map((y) => ({ y: Number(y) })));
  const values = [5e-324, 1e-300 / 3, 0.1, 1 / 3, 1e15 / 7, 1e300 / 7].map((y) => ({ y }));
  expect(
    await pool.dataset({ values }, { strict: true }).group('y:number', { most: 'max:y' }).toArray(),
  ).toEqual(values.map(({ y }) => ({ y, most: y })));
});

test('Parquet rounds a long number with a warning, and keeps it as text', async () => {
  const box = sandbox();
  const rows = pool.dataset(box.write('in.jsonl', '{"y":1}\n{"y":12345678901234567.89}\n'));
  const output = box.path('out.parquet');
  expect(messages(await rows.write(output))).toEqual([
    expect.stringMatching(/line 2: .* 'y' .*DOUBLE.*'text'/),
  ]);
  expect(await query(`FROM '${output}'`)).toEqual([{ y: 1 }, { y: 12345678901234568 }]);
  expect(messages(await rows.write(output, { types: { y: 'text' } }))).toEqual([]);
  expect(await query(`FROM '${output}'`)).toEqual([{ y: '1' }, { y: '12345678901234567.89' }]);
});

test.each([
  ['number', '7', '50000000014435121', 'bigint'],
  ['number', '7', '"50,000,000,014,435,121"', 'bigint'],
  ['number', '0.5', '0.12345678901234567891', 'text'],
  ['number', '0.5', '1e999', 'text'],
  ['number', '0.5', '1e-999', 'text'],
  ['date', '2024-01-02 03:04:05.123000', '2024-01-02 03:04:05.123456', 'text'],
])('the type %s takes %s silently, but warns of %s', async (type, kept, altered, remedy) => {
  const box = sandbox();
  const input = box.write('in.csv', `v,w\n${kept},x\n${altered},x\n`);
  const types = { v: type };
  const says = new RegExp(`in.csv, line 3: .* in the field 'v' .* the type '${remedy}'`);
  for (const [reading, writing] of [[{ types }], [{}, { types }]]) {
    const [, ...warnings] = await written(box, (open) => open(input, reading), 'out.tsv', writing);
    expect(warnings).toEqual([expect.stringMatching(says)]);
    const strictly = pool
      .dataset(input, { ...reading, strict: true })
      .write(box.path('never.jsonl'), writing);
    await expect(strictly).rejects.toEqual(coded('INPUT', says));
  }
  for (const limit of [Infinity, 9]) {
    const [, ...warnings] = await written(
      box,
      (open) => open(input, { types }).group('v').limit(limit),
      'out.csv',
    );
    expect(warnings).toEqual([expect.stringContaining(`the type '${remedy}'`)]);
  }
  expect(box.list()).not.toContain('never.jsonl');
});

const HALVES = ['café', 'good😀', 'good🦊', `${'long '.repeat(20)}\udc00"`].map((text) =>
  text.startsWith('good') ? text.slice(0, 5) : text,
);
const MENDED = HALVES.map((text) => text.toWellFormed());
const halves = (open) => open({ values: HALVES.map((text) => ({ text })) });
const REPLACED = expect.stringContaining('U+FFFD');

test.each([
  ['out.csv', halves],
  ['out.tsv', (open) => halves(open).select(['text'])],
  ['out.csv', (open) => halves(open).group('text')],
  ['out.txt', (open) => open({ values: HALVES })],
])('half a character goes to %s as U+FFFD, with a warning', async (name, plan) => {
  const box = sandbox();
  expect((await written(box, plan, name)).slice(1)).toEqual([REPLACED]);
  expect((await pool.dataset(box.path(name)).toArray()).map((row) => row.text ?? row)).toEqual(MENDED);
});

test('so it does to a header, to Parquet and to the name of a folder, while JSON escapes it', async () => {
  const box = sandbox();
  expect(await written(box, (open) => open({ values: [{ 'a\ud83d': 1 }] }), 'a.csv')).toEqual([
    'a\ufffd\n1\n',
    REPLACED,
  ]);
  const rows = halves((source) => pool.dataset(source));
  expect(messages(await rows.write(box.path('a.parquet')))).toEqual([REPLACED]);
  expect(await query(`FROM '${box.path('a.parquet')}'`)).toEqual(MENDED.map((text) => ({ text })));
  expect(messages(await rows.writeParts(box.path('parts'), { partitionBy: 'text' }))).toEqual([REPLACED]);
  expect(readdirSync(box.path('parts'))).toContain('text=good\ufffd');
  expect(await written(box, halves, 'a.jsonl')).toEqual([
    HALVES.map((text) => `${JSON.stringify({ text })}\n`).join(''),
  ]);
  const strictly = halves((source) => pool.dataset(source, { strict: true })).write(box.path('never.csv'));
  await expect(strictly).rejects.toEqual(coded('INPUT', /^Value 2: .*U\+FFFD/));
});

test('keys and aggregates with half a character come back as they were', async () => {
  const box = sandbox();
  const input = box.write('in.jsonl', HALVES.map((text) => JSON.stringify({ text })).join('\n'));
  for (const source of [halves, (open) => open(input)])
    expect(
      await everyWay(box, (open) =>
        source(open).group('text', { a: 'first:text', b: 'min:text:text' }).toArray(),
      ),
    ).toEqual(HALVES.map((text) => ({ text, a: text, b: text })));
});

test('a long fraction is the same key in a record and in a value', async () => {
  const box = sandbox();
  const values = Array.from({ length: 200 }, (_, n) => ({ y: (n + 1) / 7 / 10 ** (n % 9) + 0.1 * n }));
  const input = box.write('in.jsonl', values.map((row) => JSON.stringify(row)).join('\n'));
  expect(
    await everyWay(box, (open) => open(input).join(open({ values }), { on: 'y', type: 'semi' }).count()),
  ).toBe(200);
});

test('an aggregate that is cut to milliseconds warns, and so does infinity in JSON', async () => {
  const box = sandbox();
  const input = box.write('in.csv', 't\n2024-01-02 03:04:05.123456\n');
  expect(await written(box, (open) => open(input).group([], { end: 'max:t:date' }), 'a.csv')).toEqual([
    'end\n2024-01-02T03:04:05.123Z\n',
    expect.stringMatching(/05\.123456Z' in the field 'end' .* milliseconds/),
  ]);
  expect(await written(box, (open) => open({ values: [[1], [-Infinity]] }), 'a.jsonl')).toEqual([
    '[1]\n[null]\n',
    expect.stringMatching(/^Value 2: '-Infinity' was written as null/),
  ]);
});
