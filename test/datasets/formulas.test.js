import { expect, test } from 'vitest';
import { everyWay } from '../support/datasets.js';
import { sandbox } from '../support/sandbox.js';

const COMPUTED = [
  ...[
    '=1+1',
    '\t=1+1',
    ' =A1',
    '\r=A1',
    '\n+A1',
    '+A1&B1',
    '-1+1',
    '-1-1',
    '+1-1',
    '-1.5*2',
    '-1e5-1',
    '-A1',
  ],
  ...[
    '+$A$1',
    '- A1',
    '--1',
    '-(1)',
    '+1234567+1',
    '@SUM(A1)',
    '@A1+B1',
    '@A1-B1',
    "-2|'x'!A0",
    '＝1',
    '＋A1',
  ],
];
const SHOWN = [
  ...['-5', '+5', '-1.50', '-1,234.50', '-1.5e-7', '+1E+30', '-5%', '-$5.00', '-5 €', '-Infinity', '-', '--'],
  ...['+1 (555) 010-0199', '+1-555-010-0199 x12', '+49 30/1234567', '@name', '@first-last', '@scope/name'],
  ...['-33.9, 151.2', '-000001-01-01T00:00:00.000Z', 'a=1+1', '\tx', '１'],
];
const CELLS = [...COMPUTED, ...SHOWN];
const quoted = (cell) => `"${cell}"`;

test.each([
  ['select', (open, left) => open(left).select(['id', '=cell'])],
  ['a join of tables', (open, left, right) => open(left).join(open(right), { on: 'id' })],
  ['group', (open, left) => open(left).group(['id', '=cell'])],
])('after %s, what could compute is escaped, and numbers, phones and names are not', async (_, plan) => {
  const box = sandbox();
  const table = (header, cell) =>
    `${header}\n${CELLS.map((each, n) => `${100 + n},${cell(each)}\n`).join('')}`;
  const left = box.write('left.csv', table('id,=cell', quoted));
  const right = box.write(
    'right.csv',
    table('id,more', () => 'x'),
  );
  const { rows, counts } = await everyWay(box, async (open) => {
    const { warnings } = await plan(open, left, right).write(box.path('out.csv'));
    const rows = await open(box.path('out.csv'), { header: false }).toArray();
    return { rows, counts: warnings.map(({ count }) => count) };
  });
  expect(rows.map((row) => row[1])).toEqual(["'=cell", ...COMPUTED.map((cell) => `'${cell}`), ...SHOWN]);
  expect(counts).toEqual([COMPUTED.length + 1]);
});
