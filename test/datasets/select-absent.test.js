import { expect, test } from 'vitest';
import { everyWay, failEveryWay, jsonLines } from '../support/datasets.js';
import { memorySandbox } from '../support/sandbox.js';
import { range } from '../support/threads.js';

const TYPO = "No row has the field 'nmae', which select names. Check its spelling.";

/** Only the last row has `rare`, and `none` is always null. */
function files() {
  const box = memorySandbox();
  const rows = [...range(3000).map((id) => ({ id, name: 'a', none: null })), { id: -1, rare: { is: 1 } }];
  return { box, people: box.write('people.jsonl', jsonLines(rows)), ids: box.write('ids.csv', 'id\n1\n2\n') };
}

test('select warns of a field that no row has, and fails under strict', async () => {
  const { box, people, ids } = files();
  const write = (open, options) =>
    open(ids, options)
      .join(open(people), { on: 'id:number' })
      .select(['id', 'nmae'])
      .write(box.path('out.csv'));
  expect(await everyWay(box, async (open) => (await write(open)).warnings)).toEqual([
    { message: TYPO, key: 'nmae', count: 0 },
  ]);
  box.write('out.csv', 'precious');
  expect(await failEveryWay(box, (open) => write(open, { strict: true }))).toMatchObject({
    code: 'SPILLWAY_INPUT',
    message: TYPO,
  });
  expect(box.read('out.csv')).toBe('precious');
});

test.each([
  ['a field that is rare or null', (rows) => rows.select(['none', 'rare.is']), 3001],
  ['a field past a limit', (rows) => rows.select(['id', 'rare']).limit(2), 2],
  ['no rows', (rows) => rows.filter(() => false).select(['nmae']), 0],
])('strict has nothing against a select of %s', async (_, plan, count) => {
  const { box, people } = files();
  expect(
    await everyWay(box, async (open) => (await plan(open(people, { strict: true })).toArray()).length),
  ).toBe(count);
});
