import fc from 'fast-check';
import { tasks } from 'spillway';
import { beforeEach, expect } from 'vitest';
import { sharedSite } from '../support/cluster.js';
import { longTest, runs } from '../support/effort.js';
import { ANY_PLAN, checkPlan, EVERY_STEP, muteWarnings } from '../support/plans/property.js';

const given = tasks(new URL('../tasks/plans.js', import.meta.url));
const siteFor = sharedSite([1]);

beforeEach(muteWarnings);

longTest('any plan gives the rows of plain array code, in their order', async (context) => {
  const site = await siteFor(context);
  const host = site.cluster();
  let turn = 0;
  const check = async (plan) => {
    // Each piece is a request, so a small budget is for small inputs.
    const memory = plan[1].count > 300 ? '1MiB' : '16KiB';
    const options = turn++ % 2 ? { memory, compression: 'lz4' } : {};
    await checkPlan(plan, { ways: [{ host, options }], given, folder: site.sharedDir });
  };
  await fc.assert(
    fc.asyncProperty(ANY_PLAN, check),
    runs(
      2,
      EVERY_STEP.map((plan) => [plan]),
    ),
  );
  expect(site.leftovers()).toEqual([]);
});
