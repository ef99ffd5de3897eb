// The kernel decodes JSON's texts and numbers by itself, guesses the names of members, and the writer spells values by
// itself. JSON.parse and JSON.stringify are the independent answers.

import { beforeEach, expect, test, vi } from 'vitest';
import { jsonLines, parseLines, pool } from '../support/datasets.js';
import { EFFORT } from '../support/effort.js';
import { muteWarnings } from '../support/plans/property.js';
import { randomSource } from '../support/random.js';
import { memorySandbox } from '../support/sandbox.js';

beforeEach(muteWarnings);

const CHARACTERS = [
  ['a', 'Z', ' ', '#', '!', '\x7f'],
  ['é', 'ÿ', '\x80', '\\n', '\\"', '\\\\', '\\/', '\\u00e9', '\\u0000'],
  ['Ā', '\u07ff', '\u0800', '日', '\uffff', '😀', '\u{10ffff}', '\\u0100', '\\ud83d', '\\ude00'],
];
const NAMES = ['a', 'b', 'c', 'ab', 'é', '\\u0061', 'n'.repeat(29), 'n'.repeat(30), `${'n'.repeat(40)}x`];

function drawValues({ below, pick }) {
  const digits = (count) => Array.from({ length: count }, () => pick([0, 9, below(10)])).join('');
  const number = () =>
    pick(['', '', '-']) +
    pick(['0', `${1 + below(9)}${digits(below(10))}`]) +
    pick(['', `.${digits(1 + below(2))}`, `.${digits(1 + below(5))}`]) +
    pick(['', '', '', '', '', 'e2', 'E-1']);
  const text = () => {
    const characters = CHARACTERS.slice(0, 1 + below(3)).flat();
    return `"${Array.from({ length: below(pick([4, 20, 70])) }, () => pick(below(2) ? CHARACTERS[0] : characters)).join('')}"`;
  };
  const object = (depth, names = Array.from({ length: below(4) }, () => pick(NAMES))) =>
    `{${names.map((name) => `"${name}"${pick([':', ':', ':', ': ', ' :  '])}${value(depth)}`)}}`;
  const value = (depth) =>
    pick([
      ...[number, number, text, text, () => pick(['null', 'true', 'false'])],
      ...(depth < 2 ? [() => object(depth + 1), () => `[${value(depth + 1)},${value(depth + 1)}]`] : []),
    ])();
  return { line: () => object(0, below(4) ? ['a', 'b', 'c'] : undefined) };
}

const FUNCTIONS = [
  (row) => Object.assign({ isMinusZero: Object.is(row.a, -0) }, row),
  ({ a, c }) => ({ a, inner: c?.a, '': a, gone: undefined }),
  (row) => ({ ...row, b: row.c }),
];

async function expectAsParsed(content) {
  const box = memorySandbox();
  const path = box.write('in.jsonl', content);
  const rows = content
    .toString()
    .trimEnd()
    .split('\n')
    .map((line) => JSON.parse(line));
  for (const fn of FUNCTIONS) {
    await pool.dataset(path, { encoding: 'utf-8' }).map(fn).write(box.path('out.jsonl'));
    expect(box.read('out.jsonl').split('\n'), String(fn)).toEqual(jsonLines(rows.map(fn)).split('\n'));
  }
}

test('texts, numbers and names of any spelling are read and written as JSON has them', async () => {
  const { line } = drawValues(randomSource(1));
  await expectAsParsed(`${Array.from({ length: 3000 * EFFORT }, line).join('\n')}\n`);
});

test('numbers are written with all their digits and no more', async () => {
  const powers = Array.from({ length: 12 }, (_, exponent) => 10 ** exponent);
  const edges = [...powers, 2 ** 31, 2 ** 31 / 100].flatMap((edge) =>
    [-1, -0.01, 0, 0.1, 1].map((step) => edge + step),
  );
  await expectAsParsed(jsonLines([...edges, ...edges, ...edges].map((a) => ({ a, c: -a }))));
});

test('texts of any length are read, however many a batch has', async () => {
  const lengths = [...Array(300).fill(0), 200_000, 200_000, 200_000, 600_000, 1];
  await expectAsParsed(
    jsonLines(lengths.map((length, at) => ({ a: 'x日'[at % 2].repeat(length), c: ['y'.repeat(length)] }))),
  );
});

test('bytes that are not UTF-8 are read as Node reads them', async () => {
  const odd = ['c080', 'c1bf', 'c3', 'e08080', 'e697', 'f09f98', 'f4908080', '80', 'ff', 'c3a9c3'];
  const lines = odd.map((hex) => [Buffer.from('{"a":"日x'), Buffer.from(hex, 'hex'), Buffer.from('"}\n')]);
  await expectAsParsed(Buffer.concat(lines.flat()));
});

const LONG = ['1234567890123456789', '0.1234567890123456789012', '0.30000000000000004', '1e999', '7'];

test.each([
  ['a filter', (rows) => rows.filter((row) => row.n % 3 > 0)],
  ['a map that reads them', (rows) => rows.map((row) => [row.id, row.user.ids])],
  ['a map that does not', (rows) => rows.map((row) => row.n)],
  ['a spread', (rows) => rows.map((row) => ({ ...row, n: -row.n })).select(['n', 'id', 'user'])],
  ['a spread and a group', (rows) => rows.map((row) => ({ ...row, n: 1 })).group('id', { n: 'sum:n' })],
  ['a filter and a group', (rows) => rows.filter((row) => row.n > 9).group('id', { n: 'sum:n' })],
  ['a function of keys', (rows) => rows.sort((row) => -row.n)],
])(
  'numbers that a double cannot hold give the same rows and warnings with and without the rules: %s',
  async (_, plan) => {
    const [box, { below, pick }] = [memorySandbox(), randomSource(2)];
    const long = (n) => (n < 40 || below(3) ? 1 : pick(LONG));
    const lines = Array.from(
      { length: 2500 },
      (_, n) => `{"n":${n},"id":${long(n - 9)},"user":{"ids":[${long(n)}]}}\n`,
    );
    const path = box.write('in.jsonl', lines.join(''));
    const observe = async (optimize, options) => {
      vi.stubEnv('SPILLWAY_OPTIMIZE', optimize);
      const { warnings } = await plan(pool.dataset(path, options))
        .write(box.path('out.jsonl'))
        .finally(() => vi.unstubAllEnvs());
      return { warnings, lines: box.read('out.jsonl').split('\n') };
    };
    for (const options of [{}, { types: { n: 'number' } }])
      expect(await observe('1', options)).toEqual(await observe('0', options));
  },
);

test('the elements of an array are found wherever its blocks and windows end, and bad ones have their lines', async () => {
  const [box, random] = [memorySandbox(), randomSource(3)];
  const { line } = drawValues(random);
  const broken = ['1 2', '{"a":tr ue}', '"a\nb"', '{"a":\x01 1}', '{"a":-\n1}', ''];
  const [rows, badLines] = [[], []];
  let [text, lines] = ['[{}', 1];
  for (let count = 0; count < 6000 * EFFORT; count++) {
    const isBad = random.below(200) === 0;
    const row = JSON.parse(
      random.pick([line(), line(), '[[],["]"]]', `"${'\\\\'.repeat(random.below(70))}"`]),
    );
    const comma = random.pick([',', ',\n', ' ,\r\n\t']);
    const element = isBad ? random.pick(broken) : JSON.stringify(row, null, random.pick([0, 0, 2]));
    lines += comma.split('\n').length - 1;
    if (isBad) badLines.push(lines);
    else rows.push(JSON.stringify(row));
    lines += element.split('\n').length - 1;
    text += comma + element;
  }
  const path = box.write('in.json', `${text},{}]`);
  const read = pool.dataset(path, { rejects: box.path('bad.jsonl') });
  expect((await read.toArray()).map((row) => JSON.stringify(row))).toEqual(['{}', ...rows, '{}']);
  expect(parseLines(box.read('bad.jsonl')).map(({ line }) => line)).toEqual(badLines);
});
