import { deepStrictEqual } from 'node:assert';
import { Readable } from 'node:stream';
import { setImmediate as nextTurn } from 'node:timers/promises';
import fc from 'fast-check';
import { sort } from 'spillway';
import { expect, test, vi } from 'vitest';
import { runs } from '../support/effort.js';
import { byCodePoint, referenceSort, TYPES } from '../support/reference-order.js';
import { openFilesIn, sandbox } from '../support/sandbox.js';
import { collect, firstDifference, range, work } from '../support/threads.js';
import { jsonCodec, rowOf } from '../tasks/work.js';

const BUDGETS = [{}, { memory: '1KiB', threads: 1 }, { memory: '1KiB', threads: 5, compression: 'lz4' }];
const shaping = fc.record(
  { unique: fc.boolean(), reverse: fc.boolean(), limit: fc.nat(50) },
  { requiredKeys: [] },
);
const words = fc.string({
  unit: fc.constantFrom('a', 'B', 'é', '\0', '\uffff', '😀', '\udc00', '2', '10'),
  maxLength: 3,
});
const numbers = fc.oneof(
  fc.double(),
  fc.integer({ min: -300, max: 300 }).map((cents) => cents / 100),
  fc.bigInt({ min: -3n, max: 3n }),
  fc.bigInt({ min: 2n ** 63n - 3n, max: 2n ** 63n + 3n }),
  fc.constantFrom(2 ** 63, 2 ** 53, 2n ** 53n + 1n, 10n ** 400n, 0.1 + 0.2, 0.3, 1e-7),
);
const anything = fc.oneof(words, numbers, fc.boolean(), fc.date(), fc.constantFrom(null, undefined));

const rank = (value) => ({ boolean: 0, number: 1, bigint: 1, object: 2, string: 3 })[typeof value];
const ownOrder = (a, b) =>
  rank(a) - rank(b) || (typeof a === 'string' ? byCodePoint(a, b) : a < b ? -1 : a > b ? 1 : 0);
const present = (value) =>
  value === null || value === '' || Number.isNaN(value?.valueOf()) ? undefined : value;

const KEYS = [
  { by: { field: 'any' }, of: (row) => present(row.any), compare: ownOrder },
  {
    by: { field: 'inner.number', type: 'number' },
    of: (row) => present(row.inner.number),
    compare: ownOrder,
  },
  {
    by: { field: (row) => row.word, type: 'natural' },
    of: (row) => present(row.word),
    compare: TYPES.natural.compare,
  },
];

test('values are sorted as an array of them would be, in memory and spilled', async () => {
  const rows = fc.array(fc.record({ any: anything, inner: fc.record({ number: numbers }), word: words }), {
    maxLength: 80,
    size: 'max',
  });
  const keys = fc.array(fc.tuple(fc.constantFrom(...KEYS), fc.boolean()), { minLength: 1, maxLength: 3 });
  const agrees = async (some, chosen, options) => {
    const values = some.map((row, index) => ({ ...row, index }));
    const by = chosen.map(([key, desc]) => ({ ...key.by, desc }));
    const expected = referenceSort(
      values,
      chosen.map(([key, desc]) => ({ ...key, desc })),
      options,
    ).map(({ index }) => index);
    for (const budget of BUDGETS) {
      expect((await collect(sort(values, { by, ...options, ...budget }))).map(({ index }) => index)).toEqual(
        expected,
      );
    }
  };
  await fc.assert(fc.asyncProperty(rows, keys, shaping, agrees), runs(50));
});

test('doubles that are neighbours keep their order', async () => {
  const neighbours = (number) =>
    [-1n, 0n, 1n].map(
      (step) =>
        new Float64Array(
          new BigInt64Array(Float64Array.of(number).buffer).map((bits) => bits + step).buffer,
        )[0],
    );
  const values = fc
    .sample(
      fc.oneof(
        fc.double(),
        fc.integer().map((each) => each / 1000),
      ),
      5000,
    )
    .flatMap(neighbours)
    .filter((each) => each && Number.isFinite(each));
  expect(await collect(sort(values.toReversed()))).toEqual(values.toSorted((a, b) => a - b));
});

test('compare gives the order of Array.prototype.sort, also with many passes', async () => {
  const { compare } = new Intl.Collator('de');
  const values = range(10_000).map((index) => ({
    index,
    word: ['Äpfel', 'Zebra', 'apfel', 'Öl'][index % 4] + ((index * 7919) % 500),
  }));
  const key = { of: (row) => row.word, compare };
  for (const options of [{}, { reverse: true, unique: true }, { limit: 777 }]) {
    for (const budget of [{}, { memory: '16KiB', compression: 'lz4' }]) {
      const sorted = sort(values, { compare: (a, b) => compare(a.word, b.word), ...options, ...budget });
      expect(firstDifference(await collect(sorted), referenceSort(values, [key], options))).toBeUndefined();
      expect(sorted.stats.spilledBytes > 0).toBe('memory' in budget);
    }
  }
});

const rows = range(12_000).map((index) => rowOf(0, index));
const byKey = rows.toSorted((a, b) => a.key - b.key);

test.each([
  ['an object stream', () => Readable.from(rows)],
  [
    'an async generator',
    async function* () {
      yield* rows;
    },
  ],
  [
    'a generator that changes one object',
    function* () {
      const row = {};
      for (const each of rows) yield Object.assign(row, each);
    },
  ],
])('%s is sorted, and the stats tell what it took', async (_, source) => {
  const sorted = sort(source(), { by: 'key', memory: '64KiB' });
  expect(firstDifference(await collect(sorted), byKey)).toBeUndefined();
  expect(sorted.stats).toMatchObject({ records: rows.length, warnings: [] });
  expect(Math.min(sorted.stats.runs - 1, sorted.stats.spilledBytes, sorted.stats.bytes)).toBeGreaterThan(0);
});

test('runs are made while the source is still being read', async () => {
  async function* source() {
    yield* rows;
    await vi.waitFor(() => expect(sorted.stats.runs).toBeGreaterThan(0), { timeout: 20_000 });
  }
  const sorted = sort(source(), { by: 'key', memory: '200KiB' });
  expect(await collect(sorted)).toHaveLength(rows.length);
});

test.each(BUDGETS)(
  'odd values come back equal, and so do values larger than the budget (%o)',
  async (budget) => {
    const values = [
      'k\udc00',
      -0,
      JSON.parse('{"__proto__":1}'),
      undefined,
      new Float32Array(300_000).fill(1),
      'x'.repeat(500_000),
    ];
    deepStrictEqual(await collect(sort([...values, ...values], { by: () => 1, ...budget })), [
      ...values,
      ...values,
    ]);
  },
);

test("a codec and a compression of one's own are used", async () => {
  const options = { by: 'key', memory: '64KiB', codec: jsonCodec };
  const plain = sort(rows, options);
  await collect(plain);
  const sorted = sort(rows, { ...options, compression: work('gzipCompressor') });
  expect(
    firstDifference(
      await collect(sorted),
      byKey.map((row) => ({ ...row, isDecoded: true })),
    ),
  ).toBeUndefined();
  expect(sorted.stats.spilledBytes).toBeLessThan(plain.stats.spilledBytes / 2);
});

test('arrays are keys element by element, and a column number picks from an array', async () => {
  const lists = [[2], [1, 'b'], [1], [1, 'a'], [], [10]];
  expect(await collect(sort(lists))).toEqual([[], [1], [1, 'a'], [1, 'b'], [2], [10]]);
  expect(await collect(sort(lists, { reverse: true }))).toEqual([[10], [2], [1, 'b'], [1, 'a'], [1], []]);
  expect(await collect(sort(lists, { by: 2, limit: 2 }))).toEqual([
    [1, 'a'],
    [1, 'b'],
  ]);
});

test('text is read as numbers and dates, and what cannot be read goes last with a warning', async () => {
  const values = ['03/04/2021', new Date('2021-01-02'), '2021-01-01T12:00+01:00', Date.parse('2021-01-03')];
  const dates = sort(values, { by: ':date' });
  expect(await collect(dates)).toEqual([values[2], values[1], values[3], values[0]]);
  expect(dates.stats.warnings).toMatchObject([{ count: 1, line: 1, text: '03/04/2021' }]);
  expect(await collect(sort(['10', 9.5, '9', 11n], { by: ':number' }))).toEqual(['9', 9.5, '10', 11n]);
  await expect(collect(sort([{ n: 1 }, { n: 'one' }], { by: 'n:number', strict: true }))).rejects.toThrow(
    /^Value 2: 'one' in the field 'n' is not a number/,
  );
});

test('a failure or a break after the first spill leaves no file open, and stops the source', async () => {
  const box = sandbox();
  const options = { memory: '64KiB', tmpDir: box.spill };
  const failure = new Error('cannot tell');
  const fail = (row) => {
    if (row.index === 10_000) throw failure;
    return row.key;
  };
  const source = Readable.from(rows);
  await expect(collect(sort(source, { by: fail, ...options }))).rejects.toBe(failure);
  await expect(collect(sort(rows, { compare: (a, b) => fail(a) - fail(b), ...options }))).rejects.toBe(
    failure,
  );
  await expect(collect(sort([...rows, { call() {} }], { by: 'key', ...options }))).rejects.toMatchObject({
    code: 'SPILLWAY_INPUT',
  });
  for await (const _ of sort(rows, { by: 'key', ...options })) {
    expect(openFilesIn(box.spill)).toBeGreaterThan(0);
    break;
  }
  expect([source.destroyed, openFilesIn(box.spill), box.list()]).toEqual([true, 0, ['spill']]);
});

test('the event loop turns while an endless generator is read, and an abort ends that', async () => {
  const controller = new AbortController();
  function* endless() {
    for (;;) yield 1;
  }
  const reading = collect(sort(endless(), { signal: controller.signal }));
  await nextTurn();
  controller.abort('enough');
  await expect(reading).rejects.toBe('enough');
});

test.each([
  ['a path', () => sort('in.csv'), /iterable/],
  ['by with compare', () => sort([], { by: 'a', compare: () => 0 }), /only one/],
  [
    'a compression that cannot cross threads',
    () => sort([], { compression: { compress: (x) => x, decompress: (x) => x } }),
    /task\(\)/,
  ],
  ['a compare that gives booleans', () => sort([1, 2], { compare: (a, b) => a > b }), /must be a number/],
])('%s is refused', async (_, start, message) => {
  await expect((async () => collect(start()))()).rejects.toMatchObject({
    code: 'SPILLWAY_OPTION',
    message: expect.stringMatching(message),
  });
});
