import { parse } from 'csv-parse/sync';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { runs } from '../support/effort.js';
import { byCodePoint, referenceSort, TYPES } from '../support/reference-order.js';
import { memorySandbox } from '../support/sandbox.js';
import { sortEveryWay } from '../support/sorting.js';

const joined = (...pieces) =>
  fc.array(fc.constantFrom(...pieces), { maxLength: 5 }).map((some) => some.join(''));
const words = joined(
  'a',
  'A',
  'b',
  'é',
  'É',
  'ς',
  'Σ',
  '\uffff',
  '😀',
  '0',
  '2',
  '10',
  ' ',
  ',',
  '"',
  '\n',
  '\r\n',
  '\0',
  '\x01',
  '\\',
);
const numbers = fc.oneof(
  fc.integer({ min: -3, max: 3 }).map(String),
  fc.bigInt({ min: 2n ** 63n - 4n, max: 2n ** 63n + 4n }).map(String),
  fc.double({ noNaN: true, noDefaultInfinity: true, min: -1e100, max: 1e100 }).map(String),
  fc.constantFrom('', '-0', '+1', '1.0', '01', '.5', '5e-1', ' 2 ', 'n/a', 'NaN'),
);
const dates = fc.oneof(
  fc
    .date({ min: new Date('0001-01-01'), max: new Date('9999-01-01'), noInvalidDate: true })
    .map((date) => date.toISOString()),
  fc.constantFrom(
    '',
    'soon',
    '2021-03-04',
    '2021-03-04T00:00:00Z',
    '2021-03-04T01:00:00+01:00',
    '2021-03-03T23:59:59.999-00:01',
  ),
);
const COLUMNS = { text: words, fold: words, natural: words, number: numbers, date: dates };
const NAMES = Object.keys(COLUMNS);
const rows = fc.array(fc.record(COLUMNS, { noNullPrototype: true }), { maxLength: 40, size: 'max' });
const keys = fc.array(fc.record({ type: fc.constantFrom(...NAMES), desc: fc.boolean() }), {
  minLength: 1,
  maxLength: 3,
});
const shaping = fc.record(
  { unique: fc.boolean(), reverse: fc.boolean(), limit: fc.nat(30) },
  { requiredKeys: [] },
);
const referenceKeys = (chosen) =>
  chosen.map(({ type, desc }) => ({
    of: (row) => TYPES[type].read(row[type]),
    compare: TYPES[type].compare,
    desc,
  }));

test.each([
  ['csv', ','],
  ['tsv', '\t'],
])(
  '%s is sorted as an array of its rows would be, and each row keeps its bytes',
  async (format, delimiter) => {
    const box = memorySandbox();
    const agrees = async (table, chosen, options, lineEnd, quotesAll) => {
      const quote = (cell) =>
        quotesAll || /^"|[,\r\n]/.test(cell) ? `"${cell.replaceAll('"', '""')}"` : cell;
      const print = (some) =>
        [NAMES, ...some.map((row) => NAMES.map((name) => row[name]))]
          .map((cells) => cells.map(quote).join(delimiter) + lineEnd)
          .join('');
      const by = chosen.map(({ type, desc }) => `${type}:${type}${desc ? ':desc' : ''}`);
      const { text } = await sortEveryWay(box, `in.${format}`, print(table), { by, ...options });
      const expected = referenceSort(table, referenceKeys(chosen), options);
      expect(text).toBe(print(expected));
      expect(parse(text, { columns: true, delimiter, relax_quotes: true }).length).toBe(expected.length);
    };
    await fc.assert(
      fc.asyncProperty(rows, keys, shaping, fc.constantFrom('\n', '\r\n'), fc.boolean(), agrees),
      runs(18),
    );
  },
);

test('with no key, a table is sorted by every column from the left', async () => {
  const box = memorySandbox();
  const cell = fc.constantFrom('', 'a', 'a b', 'ab', 'a,', 'b');
  const agrees = async (table) => {
    const print = (some) =>
      `x,y,z\n${some.map((cells) => `${cells.map((each) => (each.includes(',') ? `"${each}"` : each))}\n`).join('')}`;
    const columns = [0, 1, 2].map((index) => ({
      of: (row) => row[index] || undefined,
      compare: byCodePoint,
    }));
    expect((await sortEveryWay(box, 'in.csv', print(table), { skip: 0 })).text).toBe(
      print(referenceSort(table, columns)),
    );
  };
  await fc.assert(
    fc.asyncProperty(fc.array(fc.tuple(cell, cell, cell), { maxLength: 30, size: 'max' }), agrees),
    runs(10),
  );
});

test('JSON Lines is sorted by nested paths, whatever is escaped', async () => {
  const box = memorySandbox();
  const escapeSome = (json) =>
    json.replace(/[^\0-\x7f]|x(?=t":)/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`);
  const agrees = async (table, chosen, options, escapes) => {
    const lineOf = (row) =>
      JSON.stringify({ decoy: { text: 'z', list: [{ fold: 1 }] }, of: { each: [0, row] }, text: 'z' });
    const print = (some) =>
      some.map((row) => `${escapes ? escapeSome(lineOf(row)) : lineOf(row)}\n`).join('');
    const by = chosen.map(({ type, desc }) => ({ field: `of.each.1.${type}`, type, desc }));
    const { text } = await sortEveryWay(box, 'in.jsonl', print(table), { by, ...options });
    expect(text).toBe(print(referenceSort(table, referenceKeys(chosen), options)));
  };
  await fc.assert(fc.asyncProperty(rows, keys, shaping, fc.boolean(), agrees), runs(18));
});

test('JSON values of their own types go booleans, numbers, text, and then what is missing', async () => {
  const box = memorySandbox();
  const value = fc.oneof(
    fc.boolean(),
    fc.double({ noNaN: true, noDefaultInfinity: true }),
    fc.nat(3),
    words,
    fc.constantFrom(null, undefined, [], {}),
  );
  const rank = (each) => ['boolean', 'number', 'string'].indexOf(typeof each);
  const key = {
    of: ({ v }) => (rank(v) < 0 || v === '' ? undefined : v),
    compare: (a, b) => rank(a) - rank(b) || (typeof a === 'string' ? byCodePoint(a, b) : Math.sign(a - b)),
  };
  const agrees = async (values, options) => {
    const records = values.map((v, index) => ({ index, v }));
    const print = (some) => some.map((record) => `${JSON.stringify(record)}\n`).join('');
    expect((await sortEveryWay(box, 'in.ndjson', print(records), { by: 'v', ...options })).text).toBe(
      print(referenceSort(records, [key], options)),
    );
  };
  await fc.assert(
    fc.asyncProperty(fc.array(value, { maxLength: 40, size: 'max' }), shaping, agrees),
    runs(15),
  );
});

test.each([
  ['f64', Float64Array, fc.double()],
  ['f32', Float32Array, fc.float()],
  ['i64', BigInt64Array, fc.bigInt({ min: -(2n ** 63n), max: 2n ** 63n - 1n })],
  ['u64', BigUint64Array, fc.bigInt({ min: 0n, max: 2n ** 64n - 1n })],
  ['i32', Int32Array, fc.integer()],
  ['u32', Uint32Array, fc.integer({ min: 0, max: 2 ** 32 - 1 })],
])('raw %s is sorted as its typed array would be, in either byte order', async (format, Type, number) => {
  const box = memorySandbox();
  const agrees = async (some, copies, endian, { unique, reverse, limit }) => {
    const bytesOf = (list) => {
      const bytes = Buffer.from(Type.from(list).buffer);
      return endian === 'little' ? bytes : Type.BYTES_PER_ELEMENT === 8 ? bytes.swap64() : bytes.swap32();
    };
    const values = Array(copies).fill(some).flat();
    const ascending = [...Type.from(values.filter((each) => !Number.isNaN(each))).sort()];
    const kept = ascending.filter((each, index) => !unique || !Object.is(each, ascending[index - 1]));
    const expected = [...(reverse ? kept.reverse() : kept), ...values.filter(Number.isNaN)].slice(0, limit);
    const { bytes } = await sortEveryWay(box, 'in.bin', bytesOf(values), {
      format,
      endian,
      unique,
      reverse,
      limit,
    });
    expect(bytes.toString('hex')).toBe(bytesOf(expected).toString('hex'));
  };
  const list = fc.array(number, { maxLength: 60, size: 'max' });
  await fc.assert(
    fc.asyncProperty(list, fc.constantFrom(1, 2, 150), fc.constantFrom('little', 'big'), shaping, agrees),
    runs(6),
  );
});
