export const JOIN_TYPES = ['inner', 'left', 'right', 'full', 'semi', 'anti'] as const;

/** Which rows a join keeps. `semi` and `anti` keep the left rows with and without a match, and add no fields. */
export type JoinType = (typeof JOIN_TYPES)[number];
