// What the kernel finds in the cells of a column that is being profiled. Both compilers read this file.
//
// Each cell gets an entry of the i32 words below. One more entry, before the first, has the indexes of the cells that
// come first and last in the order of their bytes, or -1.

/** An f64: the cell's number, or its milliseconds since 1970. */
export const FOUND_NUMBER = 0;
/** Two words. */
export const FOUND_HASH = 2;
export const FOUND_KIND = 4;
/** Set if the cell is too long for the kernel to have compared it. */
export const FOUND_LONG = 5;
export const FOUND_WORDS = 6;

// The kinds of cell, as bits. An empty cell has none. Numbers have no leading zero, and dates are in ISO 8601.
export const KIND_INTEGER = 1;
export const KIND_FRACTION = 2;
export const KIND_DAY = 4;
export const KIND_ZONED = 8;
export const KIND_UNZONED = 16;
/** The host may still find a rarer kind in it. */
export const KIND_TEXT = 32;
