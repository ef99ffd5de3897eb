import fc from 'fast-check';
import { test } from 'vitest';
import { everyWay } from '../support/datasets.js';
import { runs } from '../support/effort.js';
import { EVERY_STEP, planProperty } from '../support/plans.js';
import { memorySandbox } from '../support/sandbox.js';
import * as functions from '../tasks/plans.js';

test('any plan gives the rows of plain array code, in their order, whatever the threads and memory', async () => {
  const box = memorySandbox();
  const rowsOf = (build) => everyWay(box, (open) => build(open).toArray());
  await fc.assert(planProperty(box, functions, rowsOf), runs(25, EVERY_STEP));
});
