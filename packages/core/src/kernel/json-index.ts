// The index of lines of JSON, which kernel/formats/json-index.ts writes and ../rows/json/json-index.ts reads. All words are i32.
//
// The wanted paths form a tree of steps, numbered from its root, which is the whole line. Each line has an entry, and a
// slot for each step.

export const MOST_STEPS = 256;
/** Room for one step in the kernel's memory. */
export const STEP_SIZE = 48;

/** Words before the first entry: where the wanted texts are gathered in Latin-1 and in UTF-16, and their characters. */
export const TEXTS_WORDS = 4;
export const NARROW_TEXTS = 0;
export const WIDE_TEXTS = 1;
export const NARROW_LENGTH = 2;
export const WIDE_LENGTH = 3;

export const LINE_WORDS = 6;
export const LINE_START = 0;
/** After its terminator. */
export const LINE_END = 1;
/** The number of lines before it. */
export const LINE_NUMBER = 2;
/** Not zero if the kernel cannot read the line. Its slots then mean nothing. */
export const LINE_IS_ODD = 3;
/** From the first to the last number that a double may not hold. The start is zero if there is none. */
export const LINE_LONG_START = 4;
export const LINE_LONG_END = 5;

export const SLOT_WORDS = 6;
export const SLOT_KIND = 0;
/** Where the value's JSON stands. */
export const SLOT_START = 1;
export const SLOT_END = 2;
/** An f64 for VALUE_NUMBER, and an i32 for VALUE_INTEGER. */
export const SLOT_NUMBER = 4;
/** Where the value is among the gathered texts: a string's characters, or else its JSON. That is empty if it was left out. */
export const SLOT_TEXT_START = 4;
export const SLOT_TEXT_END = 5;
/** The most characters that are gathered, in Latin-1 and again in UTF-16. */
export const TEXT_ROOM = 512 * 1024;

export const VALUE_ABSENT = 0;
/** Strings that have been gathered in Latin-1, and in UTF-16. */
export const VALUE_NARROW = 1;
export const VALUE_WIDE = 2;
export const VALUE_INTEGER = 3;
export const VALUE_NUMBER = 4;
export const VALUE_NULL = 5;
export const VALUE_TRUE = 6;
export const VALUE_FALSE = 7;
/** A number with an exponent or with many digits. */
export const VALUE_DIGITS = 8;
/** An array, or a string that has not been gathered. */
export const VALUE_OTHER = 9;
export const VALUE_OBJECT = 10;
/** An object in which each name has a step, and stands once and in the order of the steps. */
export const VALUE_KNOWN_OBJECT = 11;
