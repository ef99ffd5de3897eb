// The numbers that tell the kernel what to make of a vector. Both compilers read this file.

// How its values compare.
export const ORDER_BYTES = 0;
export const ORDER_UNSIGNED = 1;
export const ORDER_SIGNED = 2;
export const ORDER_FLOAT = 3;
/** Is added to the order of a key. */
export const ORDER_DESCENDING = 4;

// How its values are written one after another.
/** As they are. */
export const PLAIN_BARE = 0;
/** Each after its length, as a u32. */
export const PLAIN_SIZED = 1;
/** One bit for each, the lowest first. */
export const PLAIN_BITS = 2;
/** As signed numbers of another width, in little-endian or in big-endian order. */
export const PLAIN_LITTLE = 3;
export const PLAIN_BIG = 4;
