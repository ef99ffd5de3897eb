// The key types `version` and `size`, in files and in values.

import fc from 'fast-check';
import { merge, produce, sort } from 'spillway';
import { expect, test } from 'vitest';
import { runs } from '../support/effort.js';
import { gnu, isReferenceGnu } from '../support/gnu-sort.js';
import { exactDecimal, referenceSort, TYPES } from '../support/reference-order.js';
import { memorySandbox } from '../support/sandbox.js';
import { failEveryWay, sortEveryWay } from '../support/sorting.js';
import { collect, work } from '../support/threads.js';

const asLines = (lines) => lines.map((line) => `${line}\n`).join('');
const FORMATS = {
  csv: (values) => asLines(['id,key', ...values.map((value) => `1,"${value}"`)]),
  jsonl: (values) => asLines(values.map((key) => JSON.stringify({ key }))),
};

/** `orderOf(values)` is the independent answer. */
async function expectOrderEverywhere(box, type, values, orderOf) {
  const expected = orderOf(values);
  for (const [format, print] of Object.entries(FORMATS)) {
    const { text } = await sortEveryWay(box, `in.${format}`, print(values), {
      by: `key:${type}`,
      strict: true,
    });
    expect(text).toBe(print(expected));
  }
  const by = `:${type}`;
  const halves = [values.slice(0, values.length >> 1), values.slice(values.length >> 1)];
  expect(await collect(sort(values, { by, memory: '1KiB' }))).toEqual(expected);
  expect(await collect(merge(halves.map(orderOf), { by }))).toEqual(expected);
  expect(await collect(produce(work('each'), halves, { by }))).toEqual(expected);
}

test.skipIf(!isReferenceGnu)('version has the order of sort -V', async () => {
  const box = memorySandbox();
  const version = fc.string({
    unit: fc.constantFrom(...'..0129aB~-é', '.gz', 'rc'),
    minLength: 1,
    maxLength: 6,
  });
  const orderOf = (values) => gnu(['-Vs'], asLines(values)).stdout.toString().split('\n').slice(0, -1);
  const agrees = (values) => expectOrderEverywhere(box, 'version', values, orderOf);
  await fc.assert(
    fc.asyncProperty(fc.array(version, { minLength: 1, maxLength: 60, size: 'max' }), agrees),
    runs(5),
  );
});

test('size has the order of the exact number of bytes', async () => {
  const box = memorySandbox();
  const units = { '': 1n, B: 1n, bytes: 1n };
  for (const [index, prefix] of [...'KMGTPEZY'].entries()) {
    const [binary, decimal] = [1024n, 1000n].map((base) => base ** BigInt(index + 1));
    for (const unit of [prefix, prefix.toLowerCase(), `${prefix}i`, `${prefix}iB`]) units[unit] = binary;
    for (const unit of [`${prefix}B`, `${prefix.toLowerCase()}B`]) units[unit] = decimal;
  }
  const size = fc
    .tuple(
      fc.constantFrom(
        '0',
        '1',
        '1.0',
        '0.5',
        '.25',
        '512',
        '1000',
        '1023.99',
        '1024',
        '1048576',
        '-1',
        '-1024',
        '1e3',
      ),
      fc.constantFrom('', ' ', '\u00a0'),
      fc.constantFrom(...Object.keys(units)),
    )
    .map(([number, space, unit]) => number + (unit && space) + unit);
  const bytesOf = (text) => {
    const [, number, unit] = /^(.*\d)\s?(\D*)$/.exec(text);
    return exactDecimal(number) * units[unit];
  };
  const orderOf = (values) => referenceSort(values, [{ of: bytesOf, compare: TYPES.number.compare }]);
  const agrees = (values) => expectOrderEverywhere(box, 'size', values, orderOf);
  await fc.assert(
    fc.asyncProperty(fc.array(size, { minLength: 1, maxLength: 60, size: 'max' }), agrees),
    runs(5),
  );
});

test('a number is a size in bytes, in JSON and in values', async () => {
  const [given, expected] = [
    ['2K', 1025, '1K', 2n ** 70n, 5],
    [5, '1K', 1025, '2K', 2n ** 70n],
  ];
  expect(await collect(sort(given, { by: ':size' }))).toEqual(expected);
  const print = (values) => FORMATS.jsonl(values.filter((value) => typeof value !== 'bigint'));
  const { text } = await sortEveryWay(memorySandbox(), 'in.jsonl', print(given), { by: 'key:size' });
  expect(text).toBe(print(expected));
});

test('sizes may have a decimal comma, and equal sizes are duplicates', async () => {
  const table = 'file;size\na;1,5 GiB\nb;1,25G\nc;1536M\nd;900 kB\n';
  const { text } = await sortEveryWay(memorySandbox(), 'in.csv', table, { by: 'size:size', unique: true });
  expect(text).toBe('file;size\nd;900 kB\nb;1,25G\na;1,5 GiB\n');
});

test('what is no size goes last with a warning, or fails under strict', async () => {
  const box = memorySandbox();
  const bad = ['5 km', 'K', '$5', '5%', '5 iB'];
  const table = FORMATS.csv([...bad, '2M', '3K']);
  const { text, stats } = await sortEveryWay(box, 'in.csv', table, { by: 'key:size' });
  expect(text).toBe(FORMATS.csv(['3K', '2M', ...bad]));
  expect(stats.warnings).toMatchObject([{ count: bad.length, line: 2, text: '5 km' }]);
  const { message } = await failEveryWay(box, 'in.csv', table, { by: 'key:size', strict: true });
  expect(message).toMatch(/line 2: '5 km' in .* is not a size/);
});
