import { expect, test } from 'vitest';
import { everyWay, failEveryWay, parseLines } from '../support/datasets.js';
import { coded } from '../support/errors.js';
import { memorySandbox as sandbox } from '../support/sandbox.js';

const ENDS = [(rows) => rows.toArray(), (rows) => rows.group('id', { n: 'sum:amount' }).toArray()];

test('one row with an empty extra cell is a bad row, since its cells may be shifted', async () => {
  const box = sandbox();
  const path = box.write('in.csv', 'id,amount,note\n1,3,a\n2,2,5,\n3,4,b\n');
  for (const end of ENDS)
    expect(await failEveryWay(box, (open) => end(open(path)))).toEqual(coded('INPUT', /line 3: .*4 cells/));
});

test('a delimiter that ends most rows of a file is passed over, whatever the other files have', async () => {
  const box = sandbox();
  const paths = [
    box.write('a.csv', 'id,amount\n1,3\n4,1\n'),
    box.write('b.csv', 'id,amount\n3,2,\n5,,\n2,7\n'),
  ];
  const rows = await everyWay(box, (open) => open(paths).sort('id').toArray());
  expect(rows.map(Object.values).join(' ')).toBe('1,3 2,7 3,2 4,1 5,');
});

/** The rows and the warnings of some steps. */
function outcome(box, steps) {
  return everyWay(box, async (open) => {
    const { warnings } = await steps(open).write(box.path('out.jsonl'));
    return { rows: parseLines(box.read('out.jsonl')), warnings: warnings.map(({ message }) => message) };
  });
}

test('a space after each delimiter is no part of a cell, though quoted cells lack it', async () => {
  const box = sandbox();
  const path = box.write('in.csv', 'id, city\n1, Oslo\n2,"Rome, RM"\n');
  const rows = [
    { id: '1', city: 'Oslo' },
    { id: '2', city: 'Rome, RM' },
  ];
  expect(await outcome(box, (open) => open(path))).toEqual({ rows, warnings: [] });
});

test('the fences of a table that was copied from Markdown are no rows', async () => {
  const box = sandbox();
  const path = box.write('in.csv', '```csv\ncity,n\nOslo,1\nOslo,2\n```\n');
  expect(await outcome(box, (open) => open(path).group('city', { n: 'sum:n' }))).toEqual({
    rows: [{ city: 'Oslo', n: 3 }],
    warnings: [expect.stringMatching(/title/), expect.stringMatching(/footer/)],
  });
});

test.each([
  ['in.csv', 'k,n\nOslo,a\n Oslo ,a \n', /'Oslo' and ' Oslo ' .* only in spaces/],
  ['in.jsonl', '{"k":"\u00e9","n":"a"}\n{"k":"e\\u0301","n":"a "}\n', /only in how a letter is encoded/],
  ['in.tsv', 'k\tn\nOslo\ta\nＯｓｌｏ\tb\n', /only in how a letter is encoded/],
])('keys in %s that only look the same get a warning where they are matched', async (name, text, message) => {
  const box = sandbox();
  const path = box.write(name, text);
  const grouped = await outcome(box, (open) => open(path).group('k', { n: 'count:n' }));
  expect(grouped).toMatchObject({ rows: { length: 2 }, warnings: [expect.stringMatching(message)] });
  expect((await outcome(box, (open) => open(path).sort('k'))).warnings).toEqual([]);
});

test('such keys on the two sides of a join get a warning', async () => {
  const box = sandbox();
  const [left, right] = [box.write('l.csv', 'k,n\nOslo ,1\n'), box.write('r.json', '[{"k":"Oslo"}]')];
  const { warnings } = await outcome(box, (open) => open(left).join(open(right), { on: 'k' }));
  expect(warnings).toEqual([expect.stringMatching(/'Oslo ' and 'Oslo'/)]);
});
