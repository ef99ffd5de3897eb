// Messages about a step say which step, or which side of a join, they mean.

import { readFileSync } from 'node:fs';
import { inspect } from 'node:util';
import { expect, test } from 'vitest';
import { pool } from '../support/datasets.js';

const least = 5;
const isLarge = (row) => row.n > least;

test.each([
  ['map', (rows) => rows.map(isLarge)],
  ['filter', (rows) => rows.filter(isLarge)],
  ['flatMap', (rows) => rows.flatMap(isLarge)],
  ['mapBatches', (rows) => rows.mapBatches(isLarge)],
  ['sort', (rows) => rows.sort(isLarge)],
  ['distinct', (rows) => rows.distinct(isLarge)],
  ['group', (rows) => rows.group(isLarge)],
  ['mapGroups', (rows) => rows.mapGroups('n', isLarge)],
  ['join', (rows) => rows.join(rows, { on: isLarge })],
])('a function of %s that uses an outer variable is refused with its step and place', async (step, plan) => {
  const error = await (async () => plan(pool.dataset({ values: [] })))().catch((thrown) => thrown);
  expect(error).toMatchObject({ code: 'SPILLWAY_OPTION', step });
  const pattern = `^${step} at /.*/named-places.test.js:(\\d+):\\d+: The function isLarge cannot cross threads: it uses least`;
  const [, line] = new RegExp(pattern).exec(error.message);
  expect(readFileSync(new URL(import.meta.url), 'utf8').split('\n')[line - 1]).toContain(`rows.${step}(`);
});

const orders = pool.dataset({ values: [{ customer: 1 }] });
const customers = pool.dataset({ values: [{ id: 1 }] });

test.each([
  ['right', 'customer'],
  ['left', 'id'],
])('a key that the %s side of a join lacks names that side', async (side, on) => {
  await expect(orders.join(customers, { on }).count()).rejects.toThrow(
    `The ${side} side of the join: No row has the field '${on}'. Check its spelling.`,
  );
});

test('a join prints the keys of both sides, where they differ', () => {
  expect(inspect(orders.join(customers, { on: { left: 'customer', right: 'id' } }))).toContain(
    '\n  join inner, on customer = id\n',
  );
});
