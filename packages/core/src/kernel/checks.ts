/**
 * The filter of a table's key of numbers that only checks its cells, and adds nothing to the record. It also reports as
 * unreadable a number that a double may have to round. Both compilers read this file.
 */
export const ONLY_CHECKS = 0x100;
