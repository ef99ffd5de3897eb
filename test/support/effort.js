/** The settings of a property that `npm run fuzz` tries more often. */
export const runs = (count) => ({ numRuns: count * Number(process.env.EFFORT ?? 1) });
