import { expect, test } from 'vitest';
import { jsonLines, pool } from '../support/datasets.js';
import { sandbox } from '../support/sandbox.js';
import { range } from '../support/threads.js';

const COUNT = 10_500;
const LAST = COUNT - 1;
/** Each row has a field of its own. Only the last has the names that bear on those of the other side. */
const sparse = range(COUNT).map((id) => ({
  id,
  [`f${id}`]: 1,
  ...(id === LAST && { v: 'a', v_right: 'b' }),
}));

function sides(isOpen) {
  const box = sandbox();
  const plain = isOpen
    ? box.write('plain.jsonl', `{"id":0,"v":"x"}\n{"id":${LAST},"v":"y"}\n{"id":-1,"v":"z"}\n`)
    : box.write('plain.csv', `id,v\n0,x\n${LAST},y\n-1,z\n`);
  return [
    pool.dataset(box.write('sparse.jsonl', jsonLines(sparse))).map((row) => row),
    pool.dataset(plain, { types: { id: 'number' } }),
  ];
}

test.each([true, false])(
  'a field has one name in a join with ever new names, beside JSON: %s',
  async (isOpen) => {
    const [many, plain] = sides(isOpen);
    expect(await many.join(plain, { on: 'id' }).toArray()).toEqual([
      { id: 0, f0: 1, v_right_right: 'x' },
      { id: LAST, [`f${LAST}`]: 1, v: 'a', v_right: 'b', v_right_right: 'y' },
    ]);
    expect(await plain.join(many, { on: 'id' }).toArray()).toEqual([
      { id: 0, v: 'x', f0: 1 },
      { id: LAST, v: 'y', [`f${LAST}`]: 1, v_right_right: 'a', v_right: 'b' },
    ]);
  },
);

test('an absent side has null for every one of its many names', async () => {
  const [many, plain] = sides(false);
  const nulls = Object.fromEntries(range(COUNT).map((id) => [`f${id}`, null]));
  const [noLeft] = await many.join(plain, { on: 'id', type: 'right' }).toArray();
  expect(noLeft).toEqual({ id: -1, ...nulls, v: null, v_right: null, v_right_right: 'z' });
  const [noRight] = await plain.join(many, { on: 'id', type: 'left' }).toArray();
  expect(noRight).toEqual({ id: -1, v: 'z', ...nulls, v_right: null, v_right_right: null });
});
