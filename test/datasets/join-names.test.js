import { expect, test } from 'vitest';
import { everyWay, jsonLines } from '../support/datasets.js';
import { sandbox } from '../support/sandbox.js';

const range = (length, make) => Array.from({ length }, (_, index) => make(index));

test.each(['inner', 'left', 'right', 'full'])(
  'a field has one name for all rows of a join: %s',
  async (type) => {
    const box = sandbox();
    // The names that clash come late, in one row, and are spelt with an escape or hidden among brackets and quotes.
    const left = range(300, (user) => ({ user, deep: [{ note: '"}],{\\' }] }));
    Object.assign(left[299], { status: 'refunded', status_right: 1, pad: 'x'.repeat(70_000) });
    const right = range(300, (user) => ({ user, status: `s${user}`, note: user }));
    const path = box.write('left.jsonl', jsonLines(left).replace('"status"', '"st\\u0061tus"'));
    const expected = left.map((row) => ({ ...row, status_right_right: `s${row.user}`, note: row.user }));
    const rightPath = box.write('right.jsonl', jsonLines(right));
    for (const side of [
      (open) => open(path),
      (open) => open({ values: left }),
      (open) => open(path).map((row) => row),
    ])
      expect(
        await everyWay(box, (open) => side(open).join(open(rightPath), { on: 'user', type }).toArray()),
      ).toEqual(expected);
  },
);

test('a name that only some right rows have is not given to another field', async () => {
  const box = sandbox();
  const left = box.write('left.jsonl', '{"k":1,"a":1}\n{"k":2,"a":2}\n');
  const right = box.write('right.jsonl', '{"k":1,"a":3}\n{"k":2,"a_right":4}\n');
  expect(await everyWay(box, (open) => open(left).join(open(right), { on: 'k' }).toArray())).toEqual([
    { k: 1, a: 1, a_right_right: 3 },
    { k: 2, a: 2, a_right: 4 },
  ]);
});
