import fc from 'fast-check';
import { expect, test } from 'vitest';
import { everyWay, jsonLines, pool } from '../support/datasets.js';
import { runs } from '../support/effort.js';
import { memorySandbox as sandbox } from '../support/sandbox.js';

const NAMES = [
  'a',
  'b',
  'user',
  'city',
  'a',
  'user',
  'é',
  '7',
  '__proto__',
  'ci\\u0074y',
  '\\"}; throw 1; //',
  '',
];
const SCALARS = [
  ...['0', '-0', '7', '1.5', '1.50', '-12.25', '1e3', '1E-2', '0.0000001', '0.30000000000000004'],
  ...['123456789012345', 'null', 'true', 'false', '""', '"x"', '"a rather long piece of text"', '"“é” 😀"'],
  ...['"\\n\\"\\\\"', '"\\/"', '"\\u00e9\\ud83d"', '"],[{"'],
];
const BROKEN = [
  '01',
  '1.',
  '-',
  '1e',
  '+1',
  'tru',
  'NaN',
  '"\\x"',
  '"\t"',
  '"open',
  '[1,]',
  '{"a"}',
  '1 2',
  '',
];

/** The text of a value, as any program may have spelt it. */
function spelling(scalars, spaces) {
  const space = fc.constantFrom(...spaces);
  return fc.letrec((tie) => ({
    value: fc.oneof({ maxDepth: 3 }, fc.constantFrom(...scalars), tie('object'), tie('array')),
    array: fc.array(tie('value'), { maxLength: 2 }).map((values) => `[${values}]`),
    object: fc
      .array(fc.tuple(space, fc.constantFrom(...NAMES), space, tie('value'), space), { maxLength: 4 })
      .map((members) => `{${members.map(([s, name, t, value, u]) => `${s}"${name}"${t}:${s}${value}${u}`)}}`),
  }));
}
const compact = spelling(SCALARS, ['']);
const spaced = spelling(SCALARS, ['', ' ', '\t ']);
const object = fc.oneof(compact.object, compact.object, spaced.object);
const some = (line) => fc.array(line, { minLength: 1, maxLength: 60, size: 'max' });

function parsed(lines) {
  return lines.flatMap((line) => {
    try {
      return [JSON.parse(line)];
    } catch {
      return [];
    }
  });
}

const FUNCTIONS = [
  (row) => ({ whole: JSON.stringify(row), isMinusZero: Object.is(row.a, -0) }),
  (row) => ({ a: row.a, city: row.user?.city, first: row.b?.[0], size: row.b?.length, é: row.é }),
  ({ user, city = 'none' }) => ({ user, city }),
  (row) => ({ ...row, city: 'new', added: row.a }),
  (row) => ({ ...row, user: [row.user?.a ?? 1], b: row.a }),
  (row) => ({ ...row, 3: 'first' }),
];

test('functions see each line as JSON.parse reads it, and their rows are written as JSON.stringify would', async () => {
  const box = sandbox();
  const line = fc.oneof(
    { arbitrary: object, weight: 8 },
    { arbitrary: spelling([...SCALARS, ...BROKEN], ['', ' ']).object, weight: 1 },
  );
  await fc.assert(
    fc.asyncProperty(some(line), fc.constantFrom('\n', '\r\n'), async (lines, lineEnd) => {
      const all = ['{"a":1}', ...lines, ...lines];
      const path = box.write('in.jsonl', all.join(lineEnd));
      const rows = parsed(all);
      for (const fn of FUNCTIONS) {
        const out = box.path('out.jsonl');
        const { rejected } = await pool
          .dataset(path, { threads: 1, rejects: box.path('bad.jsonl') })
          .map(fn)
          .write(out);
        expect(box.read('out.jsonl'), String(fn)).toBe(jsonLines(rows.map(fn)));
        expect(rejected).toBe(all.length - rows.length);
      }
    }),
    { numRuns: runs(20), seed: 27 },
  );
});

test('a typed field makes its row bad though no function reads it', async () => {
  const box = sandbox();
  const path = box.write('in.jsonl', '{"a":1,"n":"2"}\n{"a":2,"n":"two"}\n{"a":3}\n');
  const read = (fn) =>
    everyWay(box, (open) =>
      open(path, { types: { n: 'number' }, rejects: box.path('bad.jsonl') })
        .map(fn)
        .toArray(),
    );
  expect(await read((row) => row.a)).toEqual([1, 3]);
  expect(await read((row) => row.n ?? null)).toEqual([2, null]);
});

test('a number that a double cannot hold passes a function that does not read it', async () => {
  const box = sandbox();
  const lines = [
    '{"a":1,"id":9007199254740993}',
    '{"a":2,"id":[0.5,1e999]}',
    '{"a":3,"id":0.30000000000000004}',
  ];
  const path = box.write('in.jsonl', `${lines.join('\n')}\n`);
  const out = box.path('out.jsonl');
  await pool.dataset(path).select(['id']).write(out);
  expect(box.read('out.jsonl')).toBe(`${lines.join('\n').replace(/"a":\d,/g, '')}\n`);
});

test('elements of an array may be long, and have escapes at any place', async () => {
  const rows = [300_001, 1, 200_000, 131_071].map((length, id) => ({ id, text: '"],\\'.repeat(length) }));
  const path = sandbox().write('in.json', JSON.stringify(rows, null, 1));
  const lengths = await pool
    .dataset(path)
    .map((row) => row.text.length)
    .toArray();
  expect(lengths).toEqual(rows.map(({ text }) => text.length));
});

test('the elements of an array are read however they are spaced and cut', async () => {
  const box = sandbox();
  const element = spelling(SCALARS, ['', ' ', '\n    ', '\r\n']).object;
  await fc.assert(
    fc.asyncProperty(some(element), fc.constantFrom(',', ',\n', ' , '), async (elements, comma) => {
      const text = `[${Array(8).fill(elements).flat().join(comma)}]\n`;
      const path = box.write('in.json', text);
      const read = (open) =>
        open(path, { format: 'json' })
          .map((row) => JSON.stringify(row))
          .toArray();
      expect(await everyWay(box, read)).toEqual(JSON.parse(text).map((row) => JSON.stringify(row)));
    }),
    { numRuns: runs(3), seed: 27 },
  );
});
