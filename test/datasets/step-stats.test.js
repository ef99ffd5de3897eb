import { expect, test } from 'vitest';
import { everyWay, pool } from '../support/datasets.js';
import { memorySandbox } from '../support/sandbox.js';
import { range } from '../support/threads.js';

const table = (count) =>
  `id,city\n${range(count)
    .map((id) => `${id},c${id % 3}\n`)
    .join('')}`;

test.each([
  [(rows) => rows.sort('id').limit(2), 'read 3, sort 2, limit 2, write 2'],
  [(rows) => rows.group('city').sort('count').limit(1), 'read 3, group 3, sort 1, limit 1, write 1'],
  [(rows) => rows.filter((row) => row.id !== '1').limit(2), 'read 3, filter 2, limit 2, write 2'],
])('the steps before a limit count their rows: %#', async (plan, expected) => {
  const box = memorySandbox();
  const path = box.write('in.csv', table(3));
  const counts = await everyWay(box, async (open) => {
    const { steps } = await plan(open(path)).write(box.path('out.csv'));
    return steps.map(({ name, rows }) => `${name} ${rows}`).join(', ');
  });
  expect(counts).toBe(expected);
});

test('a source whose rows the kernel groups has a time of its own', async () => {
  const box = memorySandbox();
  const rows = pool.dataset(box.write('in.csv', table(5000))).group('city');
  const [read] = (await rows.write(box.path('out.csv'))).steps;
  expect(read).toMatchObject({ name: 'read', rows: 5000 });
  expect(read.ms).toBeGreaterThan(0);
});
