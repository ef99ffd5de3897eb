import { Readable } from 'node:stream';
import fc from 'fast-check';
import { expect, onTestFinished, test, vi } from 'vitest';
import { everyWay, failEveryWay, pool } from '../support/datasets.js';
import { runs } from '../support/effort.js';
import { sandbox } from '../support/sandbox.js';
import { failEveryWay as failToSort, sortEveryWay } from '../support/sorting.js';

const times = (count, cell) => Array(count).fill(cell);
const table = (rows, delimiter = ',') =>
  rows.map((row) => `${row.map((cell) => `"${cell}"`).join(delimiter)}\n`).join('');
const column = (cells) => table([['k', 'v'], ...cells.map((cell) => ['k', cell])]);
const day = (iso) => new Date(`${iso}Z`);

/** Writing gives the warnings in the stats alone. */
async function outcome(box, rows) {
  const { warnings } = await rows.write(box.path('out.jsonl'));
  return [
    box.read('out.jsonl').trimEnd().split('\n').map(JSON.parse),
    warnings.map(({ message }) => message),
  ];
}
const saying = (...patterns) => patterns.map((pattern) => expect.stringMatching(pattern));

test('one stray decimal comma changes no other column', async () => {
  const box = sandbox();
  const file = box.write('a.csv', 'id,price,qty\n1,1.234,1\n2,1.459,2\n3,1.899,"2,5"\n');
  const types = { price: 'number', qty: 'number' };
  const rows = await everyWay(box, (open) => open(file, { types, strict: true }).toArray());
  expect(rows.map(({ price, qty }) => [price, qty])).toEqual([
    [1.234, 1],
    [1.459, 2],
    [1.899, 2.5],
  ]);
});

test.each([0, 1500, 3000])(
  'one stray at row %i is read rightly, and does not outvote its column',
  async (at) => {
    const box = sandbox();
    const file = box.write('a.csv', column(times(3000, '1.459').toSpliced(at, 0, '2,5')));
    const stray = new RegExp(`line ${at + 2}: '2,5' in the field 'v' .*'1.459' .*--decimal`);
    // Neither two keys on the field, nor two steps that read it, make two witnesses of one value.
    const totals = { sum: 'sum:v', most: 'max:v' };
    for (const plan of [
      (open) => open(file).group([], totals),
      (open) => open(file).sort('v:number').group([], totals),
      (open) =>
        open(file, { types: { v: 'number' } })
          .limit(5000)
          .group([], totals),
    ])
      expect(await everyWay(box, (open) => outcome(box, plan(open)))).toEqual([
        [{ sum: 4379.5, most: 2.5 }],
        saying(stray),
      ]);
    const error = await failEveryWay(box, (open) => open(file, { strict: true }).group([], totals).count());
    expect(error.message).toMatch(stray);
  },
);

test.each([
  ['numbers of one kind', 'number', ['2,5', '3', '1.234,5'], [2.5, 3, 1234.5]],
  ['grouped thousands', 'number', ['1,234', '1,234.50'], [1234, 1234.5]],
  ['days first', 'date', ['03/04/2021', '25/12/2021'], [day('2021-04-03'), day('2021-12-25')]],
  [
    'months first',
    'date',
    [...times(40, '03/04/2021'), ...times(16, '12/25/2021')],
    [...times(40, day('2021-03-04')), ...times(16, day('2021-12-25'))],
  ],
])('a clean column of %s passes under strict', async (_, type, cells, values) => {
  const box = sandbox();
  const file = box.write('a.csv', column(cells));
  const rows = await everyWay(box, (open) => open(file, { types: { v: type }, strict: true }).toArray());
  expect(rows.map(({ v }) => v)).toEqual(values);
});

test.each([
  ['number', '1.234', ['2,5', '3,5'], 1234, /line 2: '1.234' .*--decimal\) as ',', because of '2,5'/],
  [
    'date',
    '03/04/2021',
    ['12/25/2021', '12/26/2021'],
    '2021-03-04T00:00:00.000Z',
    /'mdy', because of '12\/25/,
  ],
])('a few late witnesses reread a %s, with a warning', async (type, cell, witnesses, value, message) => {
  const box = sandbox();
  const file = box.write('a.csv', column([...times(8000, cell), ...witnesses]));
  const types = { v: type };
  expect(await everyWay(box, (open) => outcome(box, open(file, { types }).limit(1)))).toEqual([
    [{ k: 'k', v: value }],
    saying(message),
  ]);
  await expect(pool.dataset(file, { types, strict: true }).count()).rejects.toThrow(message);
});

test('a column that reads both ways follows the others, and a loop that ends early is told', async () => {
  const box = sandbox();
  const file = box.write('a.csv', table([['a', 'b'], ...times(3000, ['1.234', '2,5'])], ';'));
  const types = { a: 'number', b: 'number' };
  const message = /'1.234' in the field 'a' .*because of '2,5' in the field 'b'/;
  expect(
    await everyWay(box, (open) => outcome(box, open(file).group([], { a: 'max:a', b: 'max:b' }))),
  ).toEqual([[{ a: 1234, b: 2.5 }], saying(message)]);
  const emitted = vi.spyOn(process, 'emitWarning').mockImplementation(() => {});
  onTestFinished(() => emitted.mockRestore());
  const rows = pool.dataset(file, { types })[Symbol.asyncIterator]();
  expect((await rows.next()).value).toEqual({ a: 1234, b: 2.5 });
  await rows.return();
  expect(emitted.mock.calls.map(([text]) => text)).toEqual(saying(message));
  const given = pool.dataset(file, { types, decimal: ',', strict: true });
  expect(await given.limit(1).toArray()).toEqual([{ a: 1234, b: 2.5 }]);
});

test('a limit hides no guess about a stream', async () => {
  const first = (cells) =>
    pool
      .dataset(Readable.from([Buffer.from(column(cells))]), {
        format: 'csv',
        types: { v: 'number' },
        strict: true,
      })
      .limit(1)
      .toArray();
  await expect(first(['1.234', '2,5', '3,5'])).rejects.toThrow(/'1.234' .*because of '2,5'/);
  await expect(first(['1,234', '5'])).rejects.toThrow(/nothing in the input tells/);
});

test('columns with different marks and orders are each read rightly, in a stream and across a join', async () => {
  const box = sandbox();
  const left = [['k', 'n', 'd'], ['1', '1,234', '03/04/2021'], ...times(2, ['2', '1,234.5', '25/12/2021'])];
  const right = [['k', 'm', 'e'], ['1', '1,234', '03/04/2021'], ...times(2, ['3', '2,5', '12/25/2021'])];
  const expected = { n: 1234, m: 1.234, d: day('2021-04-03'), e: day('2021-03-04') };
  const both = table(left.map((row, index) => [...row, ...right[index].slice(1)]));
  const options = { format: 'csv', types: { n: 'number', m: 'number', d: 'date', e: 'date' }, strict: true };
  expect((await pool.dataset(Readable.from([Buffer.from(both)]), options).toArray())[0]).toMatchObject(
    expected,
  );

  const [ours, theirs] = [box.write('l.csv', table(left)), box.write('r.csv', table(right))];
  const joined = (open) =>
    open(ours)
      .join(open(theirs), { on: 'k', type: 'full' })
      .group(['k', 'd:date', 'e:date'], { n: 'sum:n', m: 'sum:m' });
  const [first] = await everyWay(box, (open) => joined(open).toArray());
  expect([first.n, first.m]).toEqual([1234, 1.234]);
});

test('a sort reads each key by its own column, and one stray date by itself', async () => {
  const box = sandbox();
  const sorted = [
    ['02.03.2021', '0.5'],
    ['01.04.2021', '1.459'],
    ['01.04.2021', '2'],
    ['12.25.2021', '3'],
  ];
  const [input, by] = [table([['d', 'n'], ...sorted.toReversed()]), ['d:date', 'n:number']];
  const { text, stats } = await sortEveryWay(box, 'a.csv', input, { by });
  expect(text).toBe(table([['d', 'n'], ...sorted]));
  const stray = /line 2: '12.25.2021' .*the month first.*--date-order\) as 'dmy'/;
  expect(stats.warnings).toMatchObject([{ key: 'd', line: 2, message: expect.stringMatching(stray) }]);
  expect((await failToSort(box, 'a.csv', input, { by, strict: true })).message).toMatch(stray);
});

test.each([
  ['disagree', column(['1,234', '2,5', '2.5'])],
  ['are too few to overturn a custom', `k;v\n${'a;1.459\n'.repeat(16)}b;2,5\n`],
])('witnesses that %s decide nothing', async (_, input) => {
  const { message } = await failToSort(sandbox(), 'a.csv', input, { by: 'v:number' });
  expect(message).toMatch(/line 2: nothing .*too few or that disagree.*--decimal/);
});

test('whatever the mix, a value that reads one way keeps it, and no other is reread unseen', async () => {
  const box = sandbox();
  const oneWay = {
    7: 7,
    2.5: 2.5,
    '2,5': 2.5,
    '1,234.5': 1234.5,
    '1.234,5': 1234.5,
    '0,125': 0.125,
    '': null,
  };
  const stretch = fc.tuple(
    fc.constantFrom(...Object.keys(oneWay), '1.459', '1.459'),
    fc.constantFrom(1, 2, 20, 300),
  );
  await fc.assert(
    fc.asyncProperty(fc.array(stretch, { minLength: 1, maxLength: 6 }), async (stretches) => {
      const cells = stretches.flatMap(([cell, count]) => times(count, cell));
      const file = box.write('a.csv', column(cells));
      const [rows, warnings] = await everyWay(box, (open) =>
        outcome(box, open(file, { types: { v: 'number' } })),
      );
      const reading = rows[cells.indexOf('1.459')]?.v;
      expect(rows.map(({ v }) => v)).toEqual(
        cells.map((cell) => (cell === '1.459' ? reading : oneWay[cell])),
      );
      if (reading === undefined || reading === 1.459) return;
      expect(cells.filter((cell) => /,(5|125)$/.test(cell)).length).toBeGreaterThan(1);
      expect([reading, warnings.join()]).toEqual([1459, expect.stringMatching(/'1.459' .*reads both ways/)]);
    }),
    runs(25),
  );
});
