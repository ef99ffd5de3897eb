import { existsSync } from 'node:fs';
import { expect, test } from 'vitest';
import { everyWay, failEveryWay, parseLines, pool } from '../support/datasets.js';
import { coded } from '../support/errors.js';
import { sandbox } from '../support/sandbox.js';
import { range } from '../support/threads.js';

/** Row n is on line 2n + 2. `changes` replaces some rows. */
const table = (changes = {}) =>
  `n,note\n${range(3000)
    .map((n) => `${changes[n] ?? n},"two\nlines"\n`)
    .join('')}`;
const types = { n: 'number' };

function refuseSome({ n }) {
  if (n % 1000 === 700) throw Object.assign(new RangeError(`no ${n}`), { code: 'MINE' });
  return n;
}

test.each([
  [
    'a function throws',
    {},
    { code: 'MINE', line: 1402, message: expect.stringMatching(/a.csv, line 1402: no 700$/) },
  ],
  [
    'a cell is not of its type',
    { 650: 'x', 2000: 'y' },
    { ...coded('INPUT', /line 1302: 'x' in the field 'n' is not a number/).sample, line: 1302 },
  ],
  [
    'a row is too wide',
    { 699: '1,2' },
    { ...coded('INPUT', /line 1400: the row has 3 cells/).sample, line: 1400 },
  ],
  ['a function throws before a cell is bad', { 701: 'x' }, { code: 'MINE', line: 1402 }],
])('the first bad row fails the run when %s', async (_, changes, expected) => {
  const box = sandbox();
  const file = box.write('a.csv', table(changes));
  expect(await failEveryWay(box, (open) => open(file, { types }).map(refuseSome).count())).toMatchObject({
    ...expected,
    file,
  });
});

test('a row keeps its line through a sort, and an error its class', async () => {
  const box = sandbox();
  const plan = (open) => open(box.write('a.csv', table()), { types }).sort('n:desc').map(refuseSome).count();
  expect(await failEveryWay(box, plan)).toMatchObject({ line: 5402 });
  await expect(plan((...given) => pool.dataset(...given))).rejects.toBeInstanceOf(RangeError);
});

test('with rejects, bad rows go to a file in input order, and the rest go on', async () => {
  const box = sandbox();
  const file = box.write('a.csv', table({ 5: 'x', 2999: '1,2' }));
  const [{ records, rejected }, rejects] = await everyWay(box, async (open) => {
    const rows = open(file, { types, rejects: box.path('bad.jsonl') }).map(refuseSome);
    const { records, rejected } = await rows.write(box.path('out.txt'));
    return [{ records, rejected }, parseLines(box.read('bad.jsonl'))];
  });
  expect([records, rejected, rejects.map(({ line }) => line)]).toEqual([
    2995,
    5,
    [12, 1402, 3402, 5402, 6000],
  ]);
  expect(rejects[1]).toEqual({ file, line: 1402, text: '700,"two\nlines"', message: 'no 700' });
});

test('a line that is not JSON is rejected, also where no function runs', async () => {
  const box = sandbox();
  const file = box.write('a.jsonl', '{"a":2}\n{"a":\n\n{"a":1}\n');
  const rejects = box.path('bad.jsonl');
  expect(await everyWay(box, (open) => open(file, { rejects }).sort('a').toArray())).toEqual([
    { a: 1 },
    { a: 2 },
  ]);
  expect(parseLines(box.read('bad.jsonl'))).toMatchObject([{ line: 2, text: '{"a":' }]);
  expect(await failEveryWay(box, (open) => open(file).group('a').count())).toEqual(
    coded('INPUT', /line 2: this is not valid JSON/),
  );
});

test('a bad row past a limit does not count', async () => {
  const box = sandbox();
  const file = box.write('a.csv', table());
  expect(await everyWay(box, (open) => open(file, { types }).map(refuseSome).limit(700).count())).toBe(700);
});

test('the file of rejects may not be an input or the output', async () => {
  const box = sandbox();
  const [file, out] = [box.write('a.jsonl', '1\n'), box.path('out.jsonl')];
  await expect(pool.dataset(file, { rejects: file }).count()).rejects.toEqual(coded('OPTION', /an input/));
  await expect(pool.dataset(file, { rejects: out }).write(out)).rejects.toEqual(
    coded('OPTION', /the output/),
  );
  expect([box.read('a.jsonl'), existsSync(out)]).toEqual(['1\n', false]);
});

test('a doubt about dates is a warning, as in a sort, and with strict an error', async () => {
  const box = sandbox();
  const file = box.write('a.csv', 'd\n21-03-04\n20-12-25\n');
  for (const plan of [(open) => open(file, { types: { d: 'date' } }), (open) => open(file).sort('d:date')]) {
    const warnings = await everyWay(
      box,
      async (open) => (await plan(open).write(box.path('out.jsonl'))).warnings,
    );
    expect(warnings).toMatchObject([{ line: 2, message: expect.stringContaining('dateOrder') }]);
  }
  await expect(pool.dataset(file, { strict: true }).group('d:date').count()).rejects.toEqual(
    coded('INPUT', /dateOrder.*strict/),
  );
});
