import fc from 'fast-check';
import { beforeEach, expect, test } from 'vitest';
import { pool, WAYS } from '../support/datasets.js';
import { runs } from '../support/effort.js';
import { ANY_PLAN, checkPlan, EVERY_STEP, muteWarnings } from '../support/plans/property.js';
import * as given from '../tasks/plans.js';

const ways = [
  ...WAYS.map((options) => ({ host: pool, options })),
  { host: pool, options: WAYS[2], env: { SPILLWAY_OPTIMIZE: '0' } },
];

beforeEach(muteWarnings);

test.each(EVERY_STEP)('%s, %j, seed %i, %j and %s give the rows of plain array code', async (...plan) => {
  expect(await checkPlan(plan, { ways, given })).toBe(plan[3].length);
});

test('any plan gives the rows of plain array code, in their order, whatever the threads, the memory and the rules', async () => {
  const check = async (plan) => void (await checkPlan(plan, { ways, given }));
  await fc.assert(fc.asyncProperty(ANY_PLAN, check), runs(10));
});
