import fc from 'fast-check';
import { afterAll, beforeEach, test } from 'vitest';
import { WAYS } from '../support/datasets.js';
import { runs } from '../support/effort.js';
import { piscinaPool } from '../support/executor.js';
import { ANY_PLAN, checkPlan, muteWarnings } from '../support/plans/property.js';
import * as given from '../tasks/plans.js';

const host = piscinaPool(2);
const ways = WAYS.slice(0, 2).map((options) => ({ host, options }));

beforeEach(muteWarnings);
afterAll(() => host.close());

test('any plan gives the rows of plain array code on a Piscina, in memory and spilled', async () => {
  const check = async (plan) => void (await checkPlan(plan, { ways, given }));
  await fc.assert(fc.asyncProperty(ANY_PLAN, check), runs(3));
});
