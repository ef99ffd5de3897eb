import { test } from 'vitest';

/** `npm test` runs a short form of the slow tests. With EFFORT set, as in CI, each runs whole. */
const IS_LONG = 'EFFORT' in process.env;
/** The short form draws one in so many cases. */
const SHORT_SHARE = IS_LONG ? 1 : 4;

/** How many times its whole count of cases a test draws. `npm run fuzz` sets ten. */
export const EFFORT = Number(process.env.EFFORT ?? 1);

/** The settings of a property. Its `examples` are tried first, beside the `count` cases that are drawn. */
export const runs = (count, examples = []) => ({
  numRuns: Math.ceil((count * EFFORT) / SHORT_SHARE) + examples.length,
  examples,
});

/** The cases to try. Tests that give different `turn`s try different ones in the short form. */
export const casesOf = (cases, turn = 0) => cases.filter((_, index) => (index + turn) % SHORT_SHARE === 0);

/** A test that has no short form. */
export const longTest = test.runIf(IS_LONG);

/** `npm run test:long` sets this, so that a sweep of faults leaves out no operation. */
export const IS_FULL_SWEEP = process.env.SWEEP === 'full';
