import { Readable } from 'node:stream';
import { expect, test } from 'vitest';
import { everyWay, failEveryWay, parseLines, pool } from '../support/datasets.js';
import { memorySandbox as sandbox } from '../support/sandbox.js';

const table = (delimiter, cells) =>
  `id${delimiter}kg\n${cells.map((cell, id) => `${id}${delimiter}${cell}\n`).join('')}`;
const points = (box, ...cells) => box.write('points.csv', table(',', cells));
const commas = (box, ...cells) => box.write('commas.csv', table(';', cells));
const types = { kg: 'number' };

/** The field `kg` as it is written, and the warnings. */
function written(box, make, options = { types }) {
  return everyWay(box, async (open) => {
    const { warnings } = await make(open).write(box.path('out.jsonl'), options);
    return [parseLines(box.read('out.jsonl')).map(({ kg }) => kg), ...warnings.map(({ message }) => message)];
  });
}

test("an output's types read a field with the given or inferred mark of its source", async () => {
  const box = sandbox();
  const ambiguous = commas(box, '1,250', '2,500');
  expect(await written(box, (open) => open(ambiguous, { decimal: ',' }))).toEqual([[1.25, 2.5]]);
  const { message } = await failEveryWay(box, (open) => open(ambiguous).write(box.path('o.csv'), { types }));
  expect(message).toMatch(/line 2: nothing in the input tells whether '1,250'/);

  const path = commas(box, '1,250', '273,38', '1,5');
  const left = box.write('left.csv', 'id,n\n0,a\n1,b\n2,c\n');
  const plans = [
    (open) => open(path),
    (open) => open(path).sort('id:number'),
    (open) => open(path).limit(3),
    (open) => open(path).map((row) => ({ ...row })),
    (open) => open(left).join(open(path), { on: 'id' }),
    (open) => open(Readable.from([box.read('commas.csv')], { objectMode: false })),
  ];
  for (const plan of plans) expect(await written(box, plan)).toEqual([[1.25, 273.38, 1.5]]);
});

test("an output's types follow each file, in parts too, and the source's order of dates", async () => {
  const box = sandbox();
  const files = [points(box, '1.250', '3.5'), commas(box, '1,250', '273,38', '1,5')];
  await pool.dataset(files).writeParts(box.path('parts'), { format: 'parquet', types });
  const rows = await pool.dataset(box.path('parts')).toArray();
  expect(rows.map(({ kg }) => kg)).toEqual([1.25, 3.5, 1.25, 273.38, 1.5]);
  const days = commas(box, '03/04/2021');
  expect(await written(box, (open) => open(days, { dateOrder: 'mdy' }), { types: { kg: 'day' } })).toEqual([
    ['2021-03-04'],
  ]);
});

test('text that a type or a function has made keeps its point', async () => {
  const box = sandbox();
  const path = commas(box, '1,25', '2,5');
  const options = { decimal: ',', types: { kg: 'decimal(9,3)' } };
  expect(await written(box, (open) => open(path, options))).toEqual([[1.25, 2.5]]);
  const made = (kg) => (open) => open(path, { decimal: ',' }).map(kg);
  expect(
    await written(
      box,
      made(() => ({ kg: '1.50' })),
    ),
  ).toEqual([[1.5, 1.5]]);
  const [, warning] = await written(
    box,
    made(() => ({ kg: '1.500' })),
  );
  expect(warning).toMatch(/'1.500' .* reads both ways/);
});

test('rows of files that may differ in their mark are not read alike once they are mixed', async () => {
  const box = sandbox();
  const files = [points(box, '10.25', '3.5'), commas(box, '1,250')];
  const plans = [
    (open) => open(files).sort('id:number').write(box.path('o.csv'), { types }),
    (open) => open(files).limit(9).group('id', { kg: 'sum:kg' }).toArray(),
  ];
  for (const plan of plans)
    expect((await failEveryWay(box, plan)).message).toMatch(/'1,250' reads both ways/);
});

test.each(['parquet', 'arrow'])('a sum of text in %s warns of 1,250 beside 273,38', async (format) => {
  const box = sandbox();
  const path = box.path(`text.${format}`);
  await pool.dataset({ values: ['NA', '1,250', '273,38'].map((kg) => ({ id: 1, kg })) }).write(path);
  const [, ...warnings] = await written(box, (open) => open(path).group('id', { kg: 'sum:kg' }), {});
  expect(warnings).toContainEqual(expect.stringMatching(/'1,250' .* reads both ways.*'273,38'/));
  const [sums] = await written(box, (open) => open(path, { decimal: ',' }).group('id', { kg: 'sum:kg' }), {});
  expect(sums).toEqual([274.63]);
});

test('advice on decimal says that it holds for every file, and its remedy works', async () => {
  const box = sandbox();
  const files = [points(box, '1.250'), commas(box, '1,250')];
  const { message } = await failEveryWay(box, (open) => open(files, { types }).toArray());
  expect(message).toMatch(/holds for all the files.* to Parquet by themselves/);
  const converted = [box.path('a.parquet'), box.path('b.parquet')];
  for (const [at, decimal] of ['.', ','].entries())
    await pool.dataset(files[at], { types, decimal }).write(converted[at]);
  expect(await written(box, (open) => open(converted), {})).toEqual([[1.25, 1.25]]);
});

test.each([
  [',', /points.csv, line 2: '1.250' .* a decimal point is usual/],
  ['.', /commas.csv, line 2: '1,250' .* a decimal comma is usual/],
])("decimal as '%s' warns of the file whose delimiter speaks against it", async (decimal, warning) => {
  const box = sandbox();
  const files = [points(box, '1.250'), commas(box, '1,250')];
  const [, ...warnings] = await written(box, (open) => open(files, { types, decimal }), {});
  expect(warnings).toEqual([expect.stringMatching(warning)]);
  const sum = (open) => open(files, { decimal }).limit(9).group('id', { kg: 'sum:kg' });
  expect((await written(box, sum, {}))[1]).toMatch(/reads both ways/);
  const strictly = (open) => open(files, { types, decimal, strict: true }).toArray();
  expect((await failEveryWay(box, strictly)).message).toMatch(warning);
});

test("a given decimal warns if a file's own values contradict it, and not if they bear it out", async () => {
  const box = sandbox();
  const read = (files) => written(box, (open) => open(files, { types, decimal: '.' }), {});
  expect(await read([points(box, '1.250'), commas(box, '1.250', '2.5')])).toEqual([[1.25, 1.25, 2.5]]);
  expect(await read([points(box, '1.250'), commas(box, '2,5')])).toEqual([
    [1.25, 2.5],
    expect.stringMatching(/'2,5' .* a decimal comma, against decimal/),
  ]);
});

test("types: 'infer' and describe take each file's own mark", async () => {
  const box = sandbox();
  const files = [points(box, '10.25', '3.50'), commas(box, '273,38', '1,50')];
  for (const each of [files, files.toReversed()]) {
    const [values, ...warnings] = await written(box, (open) => open(each, { types: 'infer' }), {});
    expect([values.sort((a, b) => a - b), warnings]).toEqual([[1.5, 3.5, 10.25, 273.38], []]);
    const fields = await everyWay(box, (open) => open(each).describe());
    expect(fields[1]).toMatchObject({ type: 'number', min: 1.5, max: 273.38 });
  }
  expect((await pool.dataset(commas(box, '1.5', '2,5')).describe())[1].type).toBe('text');
});

test('values that cannot be read are not said to be like the first', async () => {
  const box = sandbox();
  const path = points(box, 'NA', 'heavy', '?');
  const [, warning] = await written(box, (open) => open(path).group('id', { kg: 'sum:kg' }), {});
  expect(warning).toMatch(/'NA' .* and 2 more that cannot be read were/);
});
