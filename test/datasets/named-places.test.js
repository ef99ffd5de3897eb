// Messages about a step say which step, or which side of a join, they mean.

import { readFileSync } from 'node:fs';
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
