import { task } from 'spillway';
import { expect, test } from 'vitest';
import { pool } from '../support/datasets.js';
import { memorySandbox as sandbox } from '../support/sandbox.js';

async function filtered(type, keep) {
  const box = sandbox();
  const path = box.write('in.csv', 'at\n2024-03-08\n2024-03-10\n');
  const rows = pool.dataset(path, { types: type ? { at: type } : {} }).filter(keep);
  const { records, warnings } = await rows.write(box.path('out.csv'));
  return [records, ...warnings.map(({ message }) => message)];
}

test.each([undefined, 'day', 'timestamp'])(
  'a Date against the text of the type %s gives a warning',
  async (type) => {
    const functions = [
      (row) => row.at >= new Date('2024-03-09'),
      ({ at }) => new Date(2024, 2, 9) < at,
      task((row, job) => row.at > job.data.since, { data: { since: new Date(0) } }),
    ];
    for (const keep of functions)
      expect(await filtered(type, keep)).toEqual([
        0,
        expect.stringMatching(/'at' with a Date.* holds text.*at=date/),
      ]);
    expect(await filtered(type, (row) => row.at >= '2024-03-09')).toEqual([1]);
    expect(await filtered(type, (row) => new Date(row.at) >= new Date('2024-03-09'))).toEqual([1]);
  },
);

test('text against a field of Dates gives a warning', async () => {
  for (const keep of [(row) => row.at >= '2024-03-09', (row) => row.at === '2024-03-10'])
    expect(await filtered('date', keep)).toEqual([
      0,
      expect.stringMatching(/holds Dates.*new Date\('2024-03-/),
    ]);
  expect(await filtered('date', (row) => row.at >= new Date('2024-03-09'))).toEqual([1]);
  expect(await filtered('date', (row) => row.at !== null && row.at > 0)).toEqual([2]);
});
