/** How many times more `npm run fuzz` tries than `npm test` does. */
export const EFFORT = Number(process.env.EFFORT ?? 1);

/** The settings of a property. Its `examples` are tried first, beside the `count` cases that are drawn. */
export const runs = (count, examples = []) => ({ numRuns: count * EFFORT + examples.length, examples });

/** `npm run test:long` sets this, so that a sweep of faults leaves out no operation. */
export const IS_FULL_SWEEP = process.env.SWEEP === 'full';
