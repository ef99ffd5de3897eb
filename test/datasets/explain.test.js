import { existsSync } from 'node:fs';
import { Readable } from 'node:stream';
import { inspect } from 'node:util';
import { task } from 'spillway';
import { expect, test } from 'vitest';
import { everyWay, pool } from '../support/datasets.js';
import { memorySandbox } from '../support/sandbox.js';
import { range } from '../support/threads.js';

const ORDERS = `id,city,note\n${range(600)
  .map((id) => `${id},c${id % 7},"a\nb"\n\n`)
  .join('')}`;
const CITIES = 'city,land\nc1,x\nc2,y\nc9,z\n';

test('explain lists the pipelines in the order of their rows, and runs nothing', async () => {
  const box = memorySandbox();
  const stream = Readable.from([CITIES]);
  const rows = pool
    .dataset(box.write('orders.csv', ORDERS), { rejects: box.path('bad.jsonl') })
    .filter(function never() {
      throw new Error('called');
    })
    .join(pool.dataset(stream, { format: 'csv' }), { on: 'city' })
    .limit(2);
  const plan = await rows.explain();
  expect(
    plan
      .split('\n')
      .filter((line) => !line.startsWith('   '))
      .map((line) => line.replace(/ at \/.*|\/\S*\//, '')),
  ).toEqual([
    'Pipeline 1',
    '  read orders.csv',
    '  filter function never',
    '  join inner, on city: into sorted runs',
    'Pipeline 2',
    '  read a stream',
    '  join inner, on city: into sorted runs',
    'Pipeline 3',
    '  join: merge the runs of pipeline 1 and 2',
    '  limit 2: into new splits',
    'Pipeline 4',
    '  limit: take the rows of pipeline 3',
    '  collect',
  ]);
  expect([stream.readableDidRead, stream.destroyed, existsSync(box.path('bad.jsonl'))]).toEqual([
    false,
    false,
    false,
  ]);
  expect(await rows.count()).toBe(0);
});

test('a wrong name in the last step is found before any function is called', async () => {
  const box = memorySandbox();
  const mark = task(async (_, { data }) => (await import('node:fs')).writeFileSync(data, ''), {
    data: box.path('called'),
  });
  const rows = pool
    .dataset(box.write('orders.csv', ORDERS))
    .filter(mark)
    .sort('id')
    .group('city')
    .sort('cuont');
  await expect(rows.toArray()).rejects.toThrow(/no column 'cuont'/);
  await expect(rows.explain()).rejects.toThrow(/no column 'cuont'/);
  expect(existsSync(box.path('called'))).toBe(false);
});

test('a dataset prints its steps', () => {
  const rows = pool
    .dataset('a.csv')
    .select(['k', 'n'])
    .join(pool.dataset({ values: [] }).limit(1), { on: 'k', type: 'left' })
    .sort('n:number:desc');
  expect(inspect(rows)).toBe(
    'Dataset\n  read a.csv\n  select k, n\n  join left, on k\n    read values\n    limit 1\n  sort by n:number:desc',
  );
});

test('stats.steps has the rows of each step, in order', async () => {
  const box = memorySandbox();
  const [orders, cities] = [box.write('orders.csv', ORDERS), box.write('cities.csv', CITIES)];
  const kept = range(600).filter((id) => id % 7 === 1 || id % 7 === 2).length;
  const rowsOfSteps = (plan) =>
    everyWay(box, async (open) => {
      const { steps, spilledBytes } = await plan(open).write(box.path('out.csv'));
      expect(steps.reduce((total, step) => total + step.spilledBytes, 0)).toBe(spilledBytes);
      expect(steps.reduce((total, step) => total + step.ms, 0)).toBeGreaterThan(0);
      return steps.map(({ name, rows }) => `${name} ${rows}`).join(', ');
    });
  expect(
    await rowsOfSteps((open) =>
      open(orders)
        .flatMap((row) => [row, row])
        .distinct()
        .join(open(cities), { on: 'city' })
        .mapBatches((rows) => rows)
        .group('land'),
    ),
  ).toBe(`read 600, flatMap 1200, distinct 600, read 3, join ${kept}, mapBatches ${kept}, group 2, write 2`);
  expect(await rowsOfSteps((open) => open(orders).group('city'))).toBe('read 600, group 7, write 7');
  expect(await rowsOfSteps((open) => open(orders).sort('city', { unique: true }))).toBe(
    'read 600, sort 7, write 7',
  );
});

const fail = () => {
  throw new RangeError('no');
};

test.each([
  ['map', (rows) => rows.map(fail)],
  ['sort', (rows) => rows.sort(fail)],
  ['mapBatches', (rows) => rows.mapBatches(fail)],
  ['mapGroups', (rows) => rows.mapGroups('city', fail)],
])('an error of the function of %s names the step, and where it was given', async (step, plan) => {
  const box = memorySandbox();
  const rows = plan(pool.dataset(box.write('orders.csv', ORDERS)).filter(() => true)).map((row) => row);
  const error = await rows.count().catch((thrown) => thrown);
  expect(error).toMatchObject({ name: 'RangeError', step, line: 2 });
  const [, line] = new RegExp(`^${step} at /.*/explain.test.js:(\\d+):\\d+: .*orders.csv, line 2: no$`).exec(
    error.message,
  );
  const source = (await import('node:fs')).readFileSync(new URL(import.meta.url), 'utf8').split('\n');
  expect(source[line - 1]).toContain(`rows.${step}(`);
});
