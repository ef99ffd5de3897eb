// The first byte of each part of a key. It orders values of different types, and keeps missing values
// last: a descending part is inverted, no tag inverts to ABSENT, and ABSENT itself is never inverted.
// No part is a prefix of another, so parts can simply follow each other. Both compilers read this file.

/** Below every other tag, so a list comes before a longer one that starts like it. */
export const TAG_LIST_END = 0x01;
export const TAG_FALSE = 0x02;
export const TAG_TRUE = 0x03;
/** Numbers take the tags within 0x5f of this one. */
export const TAG_ZERO = 0x70;
export const TAG_DATE = 0xd8;
/** The length of a date's part, with its tag. */
export const DATE_PART = 11;
/** Is added to a date's seconds since 1970, so that they are positive and fit in 6 bytes. */
export const SECONDS_BIAS = 0x800000000000;
export const TAG_IPV4 = 0xdc;
export const TAG_IPV6 = 0xdd;
export const TAG_TEXT = 0xe0;
export const TAG_LIST = 0xe8;
/** A value that is missing, blank or not of its key's type. */
export const TAG_ABSENT = 0xff;

/** A number's tag is TAG_ZERO plus or minus a rank. The ranks between TINY and HUGE tell its magnitude. */
export const RANK_TINY = 0x01;
export const RANK_OF_MAGNITUDE_ZERO = 0x20;
export const RANK_HUGE = 0x5d;
export const RANK_INFINITE = 0x5e;
